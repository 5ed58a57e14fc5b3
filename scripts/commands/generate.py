"""`routelens generate`"""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from ...data import InputError, generate, write_day, write_instance
from ...data.common.errors import counted
from ...data.common.files import check_writable
from ...data.sets import days, generator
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
    as_days: Annotated[
        bool,
        typer.Option(
            "--days",
            help="Make days with time windows and a fleet, to learn pairs of stops from. Some "
            "have several depots, skills, pickups, reloads, prizes or roads.",
        ),
    ] = False,
    company: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            help="With --days, make days of one made-up company. They share its depots, its "
            "fleet and its list of customers.",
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
    """Make random instances in the style of the XML100 set, or days with time windows.

    Example: `routelens generate --customers 200 --count 10 --layout clustered --to instances`
    """
    if up_to is not None and up_to < customers:
        raise InputError(f"--up-to {up_to} is below --customers {customers}")
    if as_days and any((depot, layout, demand, route_size)):
        raise InputError("--days draws its own attributes, so it takes none of XML100's")
    if company is not None and (not as_days or up_to):
        raise InputError("--company needs --days, and its days all have the size --customers")
    if as_days and (up_to or customers) > days.MOST_CUSTOMERS:
        raise InputError(f"a day has at most {days.MOST_CUSTOMERS:,} customers")
    span = (up_to or customers) / customers
    sizes = customers * span ** np.random.default_rng(seed).random(count)
    check_writable(to / "instance.vrp")
    with progress_bar("Generating", count) as update:
        for index in range(count):
            # Two seeds never share an instance.
            size, own_seed = round(sizes[index]), seed * MOST_INSTANCES + index
            if as_days:
                path = to / f"{days.day_name(size, own_seed, company)}.vrp"
                write_day(path, size, seed=own_seed, company=company)
            else:
                instance = generate(
                    size,
                    seed=own_seed,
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
