"""`routelens fetch`"""

from pathlib import Path
from typing import Annotated

import typer

from ...data import SETS, fetch
from ...data.sets.catalogue import FLEET_SETS
from ..console import inform, out, printable, progress_bar


def command(
    name: Annotated[
        str,
        typer.Argument(
            metavar="SET",
            help=f"One of {', '.join(SETS)}. The name fleets stands for {', '.join(FLEET_SETS)}.",
        ),
    ],
    to: Annotated[
        Path,
        typer.Option(metavar="DIR", help="Where to create SET/Instances and SET/Solutions."),
    ],
    source: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="ARCHIVE|URL", help="Your own copy of the archive, tar or ZIP."
        ),
    ] = None,
) -> None:
    """Download a benchmark set with its best known solutions.

    The archive is cached and the set's content is verified. A failed download never leaves a
    partial set behind.

    X has 100 instances of 100 to 1,000 customers, and XL has 100 larger ones without solutions.
    XML has 10,000 instances of 100 customers with their optima, for `routelens dataset`. VRPTW
    has 60 instances of 1,000 customers with time windows.

    Example: `routelens fetch X --to sets`
    """
    for each in FLEET_SETS if name.lower() == "fleets" else [name]:
        with progress_bar(f"Fetching {each}", None) as update:
            folder = fetch(each, to, source=source, on_progress=update)
            update(1, total=1)
        known = SETS[folder.name]
        inform(
            f"{known.instances} instances. Their published costs use --rounding {known.rounding}."
        )
        out.print(printable(str(folder)), soft_wrap=True)
