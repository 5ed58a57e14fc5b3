"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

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
