"""VROOM's flags for routing servers, which `vroom` and `serve` share."""

from typing import Annotated, Any

import typer


def _routing(*names: str, metavar: str, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Routing servers")


def hosts_option(*names: str) -> Any:
    return _routing(
        *names,
        metavar="PROFILE:HOST",
        help="The host of a profile's OSRM server, or its whole URL. Repeat it for each profile.",
    )


def ports_option(*names: str) -> Any:
    return _routing(
        *names,
        metavar="PROFILE:PORT",
        help="The port of a profile's OSRM server. It is 5000 unless given, and 443 means HTTPS.",
    )


Router = Annotated[
    str, _routing("-r", "--router", metavar="NAME", help="The kind of server. Only osrm works.")
]
