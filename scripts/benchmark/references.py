"""Best-known costs: from a table of references, or from a published `.sol` file."""

import csv
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...data import InputError, InputWarning, Instance, evaluate, fleet_constraints, read_solution
from ...data.common.errors import blaming, check_choice
from ...data.common.text import parse_number, read_text
from ...data.common.values import positive_count
from ...data.model.fields import OBJECTIVES, ROUNDINGS
from ...data.plans.files import solution_file_of, stated_cost


@dataclass(frozen=True)
class BestKnown:
    """A best-known cost, and the problem that it holds for. Any part may be unknown."""

    cost: float | None = None
    vehicles: int | None = None  # the best-known fleet for vehicles-first; otherwise a limit
    objective: str | None = None
    rounding: str | None = None


ReferenceTable = dict[Path, list[BestKnown]]  # a file may have a row for each objective


def read_references(path: Path) -> ReferenceTable:
    """Read the columns file and best_known, and optionally objective, rounding and vehicles."""
    table: ReferenceTable = {}
    with blaming(path):
        lines = read_text(path).splitlines()
        separator = max(",;\t", key=lines[0].count)
        rows = csv.DictReader(lines, restval="", delimiter=separator, skipinitialspace=True)
        try:
            rows.fieldnames = ["_".join(name.lower().split()) for name in rows.fieldnames or ()]
            if not {"file", "best_known"} <= set(rows.fieldnames):
                raise InputError("a table of references needs the columns file and best_known")
            for row in rows:
                file = (path.parent / row["file"].strip()).resolve()
                table.setdefault(file, []).append(_parse_row(row, rows.line_num))
        except csv.Error as error:
            raise InputError(f"line {rows.line_num}: {error}") from None
    return table


def _parse_row(row: dict[str, str], line: int) -> BestKnown:
    cost, vehicles, objective, rounding = (
        row.get(column, "").strip().lower() or None
        for column in ("best_known", "vehicles", "objective", "rounding")
    )
    with blaming(f"line {line}"):
        fleet = positive_count("vehicles", vehicles) if vehicles else None
        check_choice("the objective", objective or "distance", OBJECTIVES)
        check_choice("the rounding", rounding or "auto", ROUNDINGS)
    best_known = parse_number(cost, line, "best_known") if cost else None
    if best_known is not None and best_known <= 0:
        raise InputError(f"line {line}: best_known must be positive")
    return BestKnown(best_known, fleet, objective, rounding)


def published_reference(path: Path, instance: Instance, trust_stated_cost: bool) -> BestKnown:
    """Take the reference from the `.sol` file beside the instance, or in `../Solutions`.

    A stated cost may follow another rounding, so unless it is trusted we cost the routes
    ourselves. If the routes are defective, as in some XML100 files, we fall back on the stated
    cost. We never do that for an instance with a fleet, whose files scale costs in several ways.
    """
    if (file := solution_file_of(path)) is None:
        return BestKnown()
    stated = None
    with suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
        if found := stated_cost(read_text(file)):
            stated = float(found)
        if not (stated and trust_stated_cost):
            solution = read_solution(file, instance)
            if (evaluation := evaluate(instance, solution)).feasible:
                counts_fleet = instance.objective == "vehicles-first"
                return BestKnown(evaluation.cost, len(solution.routes) if counts_fleet else None)
    return BestKnown(None if fleet_constraints(instance) else stated)
