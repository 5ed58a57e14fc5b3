"""`routelens generate`"""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from ...data import InputError, generate, write_instance
from ...data.common.errors import counted
from ...data.common.files import check_writable
from ...data.sets import generator
from ..console import out, printable, progress_bar

MOST_INSTANCES = 1_000_000


def _attribute(meaning: str, names: tuple[str, ...]) -> Any:
    choices = ", ".join(f"{name} ({digit})" for digit, name in enumerate(names, start=1))
    return typer.Option(
        metavar="NAME",
        help=f"{meaning}: {choices}.",
        rich_help_panel="Attributes: give a name or its digit, or leave it out for a random choice",
    )


def command(
    customers: Annotated[int, typer.Option(metavar="N", min=1, help="Customers per instance.")],
    to: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the .vrp files.")],
    count: Annotated[
        int, typer.Option(metavar="K", min=1, max=MOST_INSTANCES, help="How many instances.")
    ] = 1,
    seed: Annotated[
        int, typer.Option(metavar="N", min=0, help="The same seed gives the same files.")
    ] = 0,
    up_to: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            help="Give each instance a random size between --customers and N. Sizes are spread "
            "evenly on a logarithmic scale.",
        ),
    ] = None,
    depot: Annotated[str | None, _attribute("Where the depot is", generator.DEPOTS)] = None,
    layout: Annotated[
        str | None, _attribute("How the customers are spread", generator.LAYOUTS)
    ] = None,
    demand: Annotated[str | None, _attribute("The customers' demands", generator.DEMANDS)] = None,
    route_size: Annotated[
        str | None,
        _attribute(
            "The mean number of stops on a route. A random choice includes the last two only if "
            "you give `any`",
            generator.ROUTE_SIZES,
        ),
    ] = None,
) -> None:
    """Make random instances in the style of the XML100 set.

    Example: `routelens generate --customers 200 --count 10 --layout clustered --to instances`
    """
    if up_to is not None and up_to < customers:
        raise InputError(f"--up-to {up_to} is below --customers {customers}")
    span = (up_to or customers) / customers
    sizes = customers * span ** np.random.default_rng(seed).random(count)
    check_writable(to / "instance.vrp")
    with progress_bar("Generating", count) as update:
        for index in range(count):
            instance = generate(
                round(sizes[index]),
                seed=seed * MOST_INSTANCES + index,  # two seeds never share an instance
                depot=depot,
                layout=layout,
                demand=demand,
                route_size=route_size,
            )
            path = to / f"{instance.name}.vrp"
            write_instance(path, instance)
            update(index + 1)
    where = path if count == 1 else to
    out.print(printable(f"Wrote {counted(count, 'instance')} to {where}"), soft_wrap=True)
