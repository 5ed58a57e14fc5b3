"""Arguments and options that several commands share."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..data import InputError, InputWarning, Instance, Solution, read_instance, read_solution
from ..data.common.errors import counted, figure, quoted
from ..data.common.notes import Notes
from ..data.plans.files import read_plan
from ..data.plans.saved import SavedPlan
from ..data.tables.mapping import save_mapping
from ..data.tables.options import TableOptions, split_column_option
from .console import inform, progress_bar_on_demand, warn

_PROBLEM = "Problem"
_TABLE = "Tables of stops"


def file_to_write(help: str, metavar: str = "FILE") -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Files to write")


InstanceFile = Annotated[
    Path,
    typer.Argument(
        metavar="INSTANCE",
        help="A VRPLIB, Solomon or Li & Lim file, a table of stops in CSV, an .xlsx workbook, "
        "or a request in VROOM's JSON.",
    ),
]
SolutionFile = Annotated[
    Path,
    typer.Argument(
        metavar="SOLUTION",
        help="A .sol file, an answer in VROOM's JSON, or a JSON, CSV or workbook that solve wrote.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of text.")]
Outputs = Annotated[
    list[Path] | None,
    file_to_write("Save the plan as .xlsx, .csv, .json, .geojson or .sol. Repeatable."),
]
Plot = Annotated[Path | None, file_to_write("A picture of the routes: .png, .svg, .pdf or .jpg.")]
Report = Annotated[
    Path | None, file_to_write("One .html page: totals, map, timeline and a sheet per driver.")
]
DriverPages = Annotated[
    Path | None,
    file_to_write("A folder with a page for each driver's phone, which works offline.", "DIR"),
]
Rounding = Annotated[
    Literal["auto", "nearest", "exact", "truncate1", "ceil"],
    typer.Option(
        metavar="RULE",
        help="How distances are rounded: nearest, exact, truncate1 (cut after one decimal), "
        "ceil, or auto for the convention of the file's format or fetched set.",
        rich_help_panel=_PROBLEM,
    ),
]
Capacity = Annotated[
    list[float] | None,
    typer.Option(
        metavar="Q",
        help="What one vehicle carries. It replaces the capacity in the file, if there is one.",
        rich_help_panel=_PROBLEM,
    ),
]
Vehicles = Annotated[
    int | None,
    typer.Option(metavar="K", help="Use at most this many vehicles.", rich_help_panel=_PROBLEM),
]
Objective = Annotated[
    Literal["distance", "vehicles-first", "cumulative"] | None,
    typer.Option(
        metavar="NAME",
        help="What to minimise: distance, vehicles-first, or cumulative (the sum of the times at "
        "which service starts, which needs a limit on the number of vehicles). The default is "
        "vehicles-first for Li & Lim files, cumulative for CCVRP files, and otherwise distance.",
        rich_help_panel=_PROBLEM,
    ),
]
Speed = Annotated[
    str | None,
    typer.Option(
        metavar="V",
        help="The average speed, such as 30km/h or 20mph. If you give a bare number, the "
        "command says which unit it assumed.",
        rich_help_panel=_PROBLEM,
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=HEADING",
        help="Say what a column holds, as in demand=Crates. Roles include id, lat, lon, demand, "
        "pickup, earliest, latest, window and service. Those of the other tables have a prefix: "
        "fleet.count, depots.lat, legs.from. Repeatable.",
        rich_help_panel=_TABLE,
    ),
]
Ignore = Annotated[
    list[str] | None,
    typer.Option(
        metavar="HEADING",
        help="Solve without this column or sheet. Repeatable.",
        rich_help_panel=_TABLE,
    ),
]
MappingFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Read --column and --ignore from this file. Any that you also give on the command "
        "line are saved in it for the next run.",
        rich_help_panel=_TABLE,
    ),
]
Depot = Annotated[
    str | None,
    typer.Option(
        metavar="ID|LAT,LON",
        help="Name the depot's row or its place in the matrix, or add a depot at these "
        "coordinates (X,Y on a plane).",
        rich_help_panel=_TABLE,
    ),
]
DepotsFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A table of depots, with their places, opening hours and loading times.",
        rich_help_panel=_TABLE,
    ),
]
Fleet = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A table of vehicles or of their types, with capacities, costs, hours and so on.",
        rich_help_panel=_PROBLEM,
    ),
]
FleetRows = Annotated[
    Literal["vehicles", "types"] | None,
    typer.Option(
        metavar="WHAT",
        help="What a row of the fleet without a count stands for: one vehicle (vehicles), or any "
        "number of them (types). The default is vehicles if a column holds an id, a plate or a "
        "driver.",
        rich_help_panel=_PROBLEM,
    ),
]
Open = Annotated[
    bool, typer.Option("--open", help="End each route at its last stop.", rich_help_panel=_PROBLEM)
]
MaxShift = Annotated[
    str | None,
    typer.Option(
        metavar="TIME",
        help="The longest time from a vehicle's departure to its end, such as 8h or 7:30.",
        rich_help_panel=_PROBLEM,
    ),
]
AllowUnserved = Annotated[
    bool,
    typer.Option(
        "--allow-unserved",
        help="Serve as many stops as possible, the highest priority first, and name the rest.",
        rich_help_panel=_PROBLEM,
    ),
]
Matrix = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Distances, as a square table or with a row for each leg: from, to, distance, time.",
        rich_help_panel=_TABLE,
    ),
]
Durations = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Travel times, in either of the forms that --matrix takes.",
        rich_help_panel=_TABLE,
    ),
]
Osrm = Annotated[
    str | None,
    typer.Option(
        metavar="URL",
        help="Take kilometres and travel times from your OSRM server, such as "
        "http://127.0.0.1:5000, and draw its roads. Waiting for the server does not count "
        "towards the time limit.",
        rich_help_panel=_TABLE,
    ),
]


@dataclass(frozen=True)
class ProblemOptions:
    """The options that complete or override an instance file."""

    rounding: Rounding = "auto"
    capacity: Capacity = None
    vehicles: Vehicles = None
    objective: Objective = None
    speed: Speed = None
    fleet: Fleet = None
    fleet_rows: FleetRows = None
    open: Open = False
    max_shift: MaxShift = None
    allow_unserved: AllowUnserved = False
    matrix: Matrix = None
    durations: Durations = None
    osrm: Osrm = None
    column: Columns = None
    ignore: Ignore = None
    mapping: MappingFile = None
    depot: Depot = None
    depots: DepotsFile = None

    @property
    def files(self) -> list[Path]:
        """Those that are read beside the instance."""
        paths = (self.fleet, self.depots, self.matrix, self.durations, self.mapping)
        return [path for path in paths if path]

    def read(self, instance_file: Path) -> Instance:
        """Read the instance, and say how it was understood and what is doubtful."""
        with printed_warnings():
            with progress_bar_on_demand("Fetching roads") as on_progress:
                instance = read_instance(
                    instance_file,
                    rounding=self.rounding,
                    capacity=self._last_capacity(),
                    vehicles=self.vehicles,
                    objective=self.objective,
                    speed=self.speed,
                    columns=self._headings_by_role(),
                    ignore=self.ignore,
                    depot=self.depot,
                    fleet=self.fleet,
                    matrix=self.matrix,
                    durations=self.durations,
                    open=self.open,
                    max_shift=self.max_shift,
                    allow_unserved=self.allow_unserved,
                    osrm=self.osrm,
                    on_progress=on_progress,
                    depots=self.depots,
                    mapping=self.mapping if self.mapping and self.mapping.exists() else None,
                    fleet_rows=self.fleet_rows,
                )
            self._save_mapping()
            for line in instance.how_read:
                inform(line)
        return instance

    def _save_mapping(self) -> None:
        if self.mapping is None:
            return
        choices = TableOptions(self._headings_by_role(), self.ignore).choices
        if not (choices or self.mapping.exists()):
            raise InputError(
                f"{self.mapping}: no such file. To create it, give --column or --ignore beside it"
            )
        if saved := save_mapping(self.mapping, choices):
            inform(f"Mapping: saved {counted(saved, 'choice')} in {self.mapping}.")

    def _last_capacity(self) -> float | None:
        if self.capacity and len(self.capacity) > 1:
            warnings.warn(
                f"--capacity is given {len(self.capacity)} times, and only the last counts: "
                f"every vehicle carries {figure(self.capacity[-1])}",
                InputWarning,
                stacklevel=1,
            )
        return self.capacity[-1] if self.capacity else None

    def _headings_by_role(self) -> dict[str, str]:
        headings: dict[str, str] = {}
        for text in self.column or ():
            role, heading = split_column_option(text)
            if headings.setdefault(role, heading) != heading:
                raise InputError(f"--column gives the role {quoted(role)} twice")
        return headings


def read_saved(solution_file: Path, instance: Instance) -> Solution:
    with printed_warnings():
        return read_solution(solution_file, instance)


def read_initial(plan_file: Path, instance: Instance) -> SavedPlan:
    """Read a plan that may be older than the instance."""
    notes = Notes()
    plan = read_plan(plan_file, instance, notes, outdated=True)
    for warning in notes.warnings:
        warn(warning)
    return plan


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Print the block's warnings when it ends. A refusal stays the only message."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield
    for warning in caught:
        warn(str(warning.message))


@contextmanager
def warnings_at_once() -> Iterator[None]:
    """Print each warning of a long task as it arises, while the user can still act on it."""
    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        yield


def with_problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of `ProblemOptions` in place of a command's parameter `problem`."""
    options = inspect.signature(ProblemOptions).parameters

    @wraps(command)
    def gather(**arguments: Any) -> None:
        problem = ProblemOptions(**{name: arguments.pop(name) for name in options})
        command(problem=problem, **arguments)

    parameters = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name, parameter in inspect.signature(command).parameters.items()
        for each in (options.values() if name == "problem" else [parameter])
    ]
    gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return gather
