"""`routelens dataset`: a table of features from a folder of instances."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ... import learning
from ...data.common.errors import counted
from ...learning.formats import SOLUTIONS
from ..console import inform, out, printable, progress_bar, warn
from ..monitor import announce_compiling
from ..options import warnings_at_once

SKIPS_SHOWN = 5


def _reading(metavar: str, meaning: str) -> Any:
    panel = "How every file is read, as in routelens solve"
    return typer.Option(metavar=metavar, help=meaning, rich_help_panel=panel)


def command(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="DIR",
            help="A folder with .vrp files, and any .sol files beside them or in ../Solutions. "
            "For pairs, it can also hold tables and VROOM requests, each with a plan such as "
            "monday-plan.xlsx for monday.xlsx.",
        ),
    ],
    output: Annotated[Path, typer.Option(metavar="FILE.parquet", help="The table to write.")],
    rows: Annotated[
        str,
        typer.Option(
            metavar="KIND", help="What the rows describe: solutions, edges, settings or pairs."
        ),
    ] = SOLUTIONS,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The solver of the short runs: sisr, guided, guided-ms, ms, mns-ts or alns.",
            show_default="sisr for solutions, alns for pairs, otherwise guided",
        ),
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Use a fixed sample of this many instances."),
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="With --rows settings, the budget of the longest runs. It counts standard "
            "iterations, each of which is a fixed amount of work (about 20 microseconds). "
            "With --rows pairs, the iterations of the run on a day that has no plan.",
            show_default="600000 for settings, 700 a customer for pairs",
        ),
    ] = None,
    speed: Annotated[str | None, _reading("V", "The average speed, such as 30km/h.")] = None,
    capacity: Annotated[float | None, _reading("Q", "What one vehicle carries.")] = None,
    fleet: Annotated[Path | None, _reading("FILE", "A table of the vehicles.")] = None,
    mapping: Annotated[Path | None, _reading("FILE", "Which columns hold what.")] = None,
    osrm: Annotated[str | None, _reading("URL", "An OSRM server for the roads.")] = None,
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="The same seed gives the same table.")
    ] = 0,
    jobs: Annotated[int, typer.Option(min=1, metavar="N", help="The number of processes.")] = 1,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, such as tcp://host:8786."),
    ] = None,
) -> None:
    """Build a table of features to learn from.

    By default, each instance gives two rows. One describes the optimum from its .sol file, or the
    best solution of a long run if there is no file. The other describes the result of a short run.

    With `--rows edges`, each edge of the short run's solution is a row, which says whether the
    optimum has that edge too. With `--rows settings`, each instance gives eight runs of `guided`
    with different settings. With `--rows pairs`, a row is a stop and one of its neighbours, and
    says whether the day's plan drives from the one to the other.

    If the command is stopped or killed, run it again to continue where it stopped.
    """
    reading = {
        "speed": speed,
        "capacity": capacity,
        "fleet": fleet,
        "mapping": mapping,
        "osrm": osrm,
    }
    try:
        with warnings_at_once(), progress_bar("Solving instances", None) as update:
            built = learning.build_dataset(
                folder,
                output,
                rows=rows,
                method=method,
                seed=seed,
                limit=limit,
                iterations=iterations,
                read_options={name: given for name, given in reading.items() if given is not None},
                jobs=jobs,
                scheduler=scheduler,
                on_progress=update,
                on_compile=lambda: announce_compiling("the solver"),
            )
    except KeyboardInterrupt:
        inform("Interrupted. Run the same command to go on from here.")
        raise

    if built.resumed:
        inform(f"Resumed: {counted(built.resumed, 'instance was', 'instances were')} done already.")
    for name, reason in list(built.skipped.items())[:SKIPS_SHOWN]:
        warn(f"skipped {name}: {reason}")
    if len(built.skipped) > SKIPS_SHOWN:
        warn(f"and {len(built.skipped) - SKIPS_SHOWN:,} more; the table's metadata names them all")
    out.print(printable(f"Wrote {len(built.table):,} rows to {output}."), soft_wrap=True)
    out.print(str(built), soft_wrap=True)
