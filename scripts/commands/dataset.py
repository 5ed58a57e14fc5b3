"""`routelens dataset`: a table of features from a folder of instances."""

from pathlib import Path
from typing import Annotated

import typer

from ... import learning
from ...data.common.errors import counted
from ...learning.formats import SOLUTIONS
from ..console import inform, out, printable, progress_bar, warn
from ..monitor import announce_compiling
from ..options import printed_warnings

SKIPS_SHOWN = 5


def command(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="DIR",
            help="A folder with .vrp files, and any .sol files beside them or in ../Solutions.",
        ),
    ],
    output: Annotated[Path, typer.Option(metavar="FILE.parquet", help="The table to write.")],
    rows: Annotated[
        str,
        typer.Option(metavar="KIND", help="What the rows describe: solutions, edges or settings."),
    ] = SOLUTIONS,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The solver of the short runs: sisr, guided, guided-ms, ms, mns-ts or alns.",
            show_default="sisr for solutions, otherwise guided",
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
            "iterations, each of which is a fixed amount of work (about 20 microseconds).",
            show_default="600000",
        ),
    ] = None,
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
    with different settings.

    If the command is stopped or killed, run it again to continue where it stopped.
    """
    try:
        with printed_warnings(), progress_bar("Solving instances", None) as update:
            built = learning.build_dataset(
                folder,
                output,
                rows=rows,
                method=method,
                seed=seed,
                limit=limit,
                iterations=iterations,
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
