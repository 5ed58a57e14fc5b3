"""Solutions as CVRPLIB's `.sol` files, and as the JSON, CSV and workbook that `solve` writes."""

import re
from decimal import Decimal
from pathlib import Path

from ..common.errors import InputError, in_file, quoted
from ..common.files import PathLike, write_atomically
from ..common.notes import Notes
from ..common.text import half_width
from ..formats.vehicle_routes import RouteLine, fleet_solution
from ..instance import Instance
from ..model.fleet import VehicleType
from ..model.solution import Solution
from ..outputs.records import JSON_FORMAT_VERSION, sol_text, to_json
from ..outputs.saving import OUTPUT_SUFFIXES, save
from ..outputs.view import SolutionView
from ..tables.sheets.workbook import Workbook, read_file
from .json_plans import parse_json
from .logs import former_vehicles
from .saved import SavedPlan, SavedSolution, customer_number, plan_for
from .table_plans import read_routes, sheet_of_routes
from .workbook_plans import is_plan, parse_workbook

OTHER_SUFFIXES = (".xls", ".tsv", ".html", ".htm", ".png", ".svg", ".pdf", ".jpg", ".jpeg")
STATED_COST = re.compile(
    r"^[^\S\n]*+cost\b[ \t:=]*+(\d{1,30}(\.\d{0,30})?(e[+-]?\d\d?)?)(?!\d)", re.I | re.M
)
ROUTE_LINE = re.compile(r"\s*+route\s*+#?\s*+(\d{1,18}+)?\s*+:(.*)", re.IGNORECASE)
BROKEN_ROUTE_LINE = re.compile(r"\s*+(route\s*+[#\d]|\d++(\s++\d++)*+\s*+$)", re.IGNORECASE)


def read_solution(
    path: PathLike, instance: Instance | None = None, *, outdated: bool = False
) -> Solution:
    """Read a `.sol` file, or the JSON, CSV or workbook of a solve. The content tells which it is.

    Parameters
    ----------
    path : path-like
    instance : Instance, optional
        With it, stops are matched by their ids where the file has any, so the table may have been
        sorted anew. Without it, the file's row numbers are taken on trust. Tables need it.
    outdated : bool
        Take out, with a warning, the stops and vehicle types that the instance no longer has.
        The result is then for `solve(initial=...)` to mend.

    Warns
    -----
    InputWarning
        If the file's numbers and ids disagree, or its stated cost is not that of the routes.

    Raises
    ------
    InputError
        If the file is unreadable or malformed, holds no routes, or has an id that is no stop's.
    """
    notes = Notes()
    if instance is not None:
        plan = read_plan(path, instance, notes, outdated=outdated)
        notes.warnings += plan.losses()
        notes.raise_warnings(stacklevel=2)
        return plan.solution
    with in_file(path):
        if (solution := _parse(read_file(path), None, notes).numbers) is None:
            raise InputError("the routes name their stops by id: read_solution needs the instance")
    notes.raise_warnings(stacklevel=2)
    return solution


def read_plan(path: PathLike, instance: Instance, notes: Notes, *, outdated: bool) -> SavedPlan:
    with in_file(path):
        saved = _parse(read_file(path), instance, notes)
        return plan_for(instance, saved, notes, outdated=outdated)


def read_former_vehicles(
    path: PathLike, instance: Instance, now: float | None
) -> list[VehicleType]:
    """Return the vehicles of a plan that had set out by `now`, and that the fleet no longer has."""
    with in_file(path):
        return former_vehicles(instance, _parse(read_file(path), instance, Notes()).log, now)


def write_solution(
    path: PathLike,
    solution: Solution,
    cost: float | None = None,
    *,
    instance: Instance | None = None,
) -> None:
    """Write a solution in the format that the suffix names, atomically.

    Parameters
    ----------
    path : path-like
        Ending in `.sol`, `.json`, `.csv`, `.xlsx` or `.geojson`. A suffix of no known format
        means `.sol`.
    solution : Solution
    cost : float, optional
        To state in the file, if there is no instance to work it out from.
    instance : Instance, optional
        With it, the file is as `solve --output` writes it. Without it, JSON and CSV hold only the
        routes, by the customers' numbers, and a workbook or GeoJSON is refused.
    """
    suffix = Path(path).suffix.lower()
    if suffix in OTHER_SUFFIXES:
        raise InputError(f"{path}: the name must end in {', '.join(OUTPUT_SUFFIXES)}")
    if instance is not None:
        view = SolutionView(instance, solution)
        if suffix in OUTPUT_SUFFIXES:
            save(path, view)
        else:
            write_atomically(path, sol_text(solution, view.evaluation.cost, instance))
    elif solution.reloads or any(solution.vehicle_types or ()):
        raise InputError(f"{path}: vehicle types and reloads need the instance: add instance=...")
    elif suffix == ".csv":
        write_atomically(path, _numbers_as_csv(solution))
    elif cost is None or suffix in set(OUTPUT_SUFFIXES) - {".sol", ".json"}:
        raise InputError(f"{path}: write_solution needs the instance for this: add instance=...")
    elif suffix == ".json":
        record = {"format_version": JSON_FORMAT_VERSION, "cost": float(cost)}
        write_atomically(path, to_json(record | {"routes": solution.routes}))
    else:
        write_atomically(path, sol_text(solution, cost))


def stated_cost(text: str) -> Decimal | None:
    """Return the figure in a `.sol` file's line `Cost 527`, if it has one."""
    found = STATED_COST.search(text)
    return Decimal(found[1]) if found else None


def solution_file_of(instance_file: Path) -> Path | None:
    """Find the `.sol` file beside an instance or, as CVRPLIB keeps them, in `../Solutions`."""
    beside = instance_file.with_suffix(".sol")
    apart = instance_file.parent / ".." / "Solutions" / beside.name
    return next((path for path in (beside, apart) if path.is_file()), None)


def _numbers_as_csv(solution: Solution) -> str:
    rows = (
        f"{number},{position},{customer}\n"
        for number, route in enumerate(solution.routes, 1)
        for position, customer in enumerate(route, 1)
    )
    return "route,position,number\n" + "".join(rows)


def _parse(content: str | Workbook, instance: Instance | None, notes: Notes) -> SavedSolution:
    if isinstance(content, Workbook):
        if not is_plan(content):  # perhaps the CSV, saved by a spreadsheet
            for name in content.names:
                if sheet := sheet_of_routes(content.sheet(name, notes).content):
                    return read_routes(sheet, notes)
        return parse_workbook(content, notes)
    if content.lstrip().startswith("{"):
        return parse_json(content)
    if sheet := sheet_of_routes(content):
        return read_routes(sheet, notes)
    text = half_width(content)
    return SavedSolution(_parse_sol(text, instance), cost=stated_cost(text))


def _parse_sol(text: str, instance: Instance | None) -> Solution:
    routes = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := ROUTE_LINE.match(line):
            vehicle = int(match[1]) if match[1] else None
            routes.append(RouteLine(number, vehicle, _parse_route(match[2], number)))
        elif BROKEN_ROUTE_LINE.match(line):
            raise InputError(f"line {number}: expected 'Route #1: 3 1 2', not {quoted(line)}")
    if not routes:
        raise InputError(
            "no routes found: expected lines such as 'Route #1: 3 1 2', the JSON of a solve, "
            "or a table with the columns route, position and id"
        )
    if instance is not None and instance.fleet is not None:
        return fleet_solution(instance, routes)
    # Some solvers write the depot.
    return Solution(
        nodes[1:-1] if len(nodes) > 1 and nodes[0] == nodes[-1] == 0 else nodes
        for *_, nodes in routes
    )


def _parse_route(text: str, line: int) -> list[int]:
    words = text.partition("#")[0].replace(",", " ").split()
    return [customer_number(word, f"line {line}: ") for word in words]
