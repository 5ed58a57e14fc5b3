"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..data import Instance, read_instance

_PROBLEM = "Problem"

InstanceFile = Annotated[
    Path,
    typer.Argument(
        metavar="INSTANCE",
        help="A VRPLIB, Solomon or Li & Lim file, or a table of stops in CSV or TSV.",
    ),
]
SolutionFile = Annotated[
    Path, typer.Argument(metavar="SOLUTION", help="A .sol file, or the JSON that solve writes.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of text.")]
Rounding = Annotated[
    Literal["auto", "nearest", "exact", "truncate1"],
    typer.Option(
        metavar="RULE",
        help="How distances are rounded: nearest, exact, truncate1 (cut after one decimal), "
        "or auto for the convention of the file's format.",
        rich_help_panel=_PROBLEM,
    ),
]
Capacity = Annotated[
    float | None,
    typer.Option(
        metavar="Q",
        help="What one vehicle carries. A table of stops needs it; it overrides a file's own.",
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
        help="What to minimise: distance, vehicles-first, or cumulative (the sum of arrival "
        "times, for a given fleet). Default: vehicles-first for Li & Lim files, else distance.",
        rich_help_panel=_PROBLEM,
    ),
]
Speed = Annotated[
    float | None,
    typer.Option(
        metavar="V",
        help="Distance per unit of time. Clock times such as 08:30 need it, as distance per "
        "hour: km/h for latitude and longitude.",
        rich_help_panel=_PROBLEM,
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

    def read(self, instance_file: Path) -> Instance:
        return read_instance(instance_file, **asdict(self))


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
