"""`routelens dataset`: features of an optimal and a near-optimal solution of each instance."""

from pathlib import Path
from typing import Annotated

import typer

from ... import learning
from ..console import inform, out, printable, progress_bar, warn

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
    edges: Annotated[
        bool,
        typer.Option(
            "--edges", help="Write a row for each edge of the short run: is it in the optimum?"
        ),
    ] = False,
    method: Annotated[
        str | None,
        typer.Option(
            help="The solver whose short runs give the near-optimal rows.",
            show_default="sisr, or guided with --edges",
        ),
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=1, help="Use a fixed sample of this many instances.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same table.")] = 0,
    jobs: Annotated[int, typer.Option(min=1, help="The number of processes.")] = 1,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, such as tcp://host:8786."),
    ] = None,
) -> None:
    """Build a table of features to learn from: two solutions of each instance.

    One is the optimum from its .sol file, or else the best of a long run. The other comes from a
    short run. If the command is stopped or killed, run it again and it goes on.
    """
    try:
        with progress_bar("Solving instances", None) as update:
            built = learning.build_dataset(
                folder,
                output,
                edges=edges,
                method=method,
                seed=seed,
                limit=limit,
                jobs=jobs,
                scheduler=scheduler,
                on_progress=update,
                on_compile=lambda: inform("Compiling the solver. This happens only once."),
            )
    except KeyboardInterrupt:
        inform("Interrupted. Run the same command to go on from here.")
        raise

    if built.resumed:
        inform(f"Resumed: {built.resumed:,} instances were done already.")
    for name, reason in list(built.skipped.items())[:SKIPS_SHOWN]:
        warn(f"skipped {name}: {reason}")
    if len(built.skipped) > SKIPS_SHOWN:
        warn(f"and {len(built.skipped) - SKIPS_SHOWN:,} more; the table's metadata names them all")

    gaps = built.table.groupby("instance")["gap"].max()
    labels = (
        built.table["wrong"].map({False: "right edges", True: "wrong edges"})
        if edges
        else built.table["label"]
    )
    counts = ", ".join(f"{count:,} {label}" for label, count in labels.value_counts().items())
    out.print(printable(f"Wrote {len(labels):,} rows to {output}: {counts}."), soft_wrap=True)
    out.print(f"Instances: {len(gaps):,} used, {len(built.skipped):,} skipped.")
    out.print(
        f"Near-optimal gaps: mean {gaps.mean():.2f}%, median {gaps.median():.2f}%, "
        f"largest {gaps.max():.2f}%."
    )
