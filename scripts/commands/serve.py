"""`routelens serve`"""

from importlib.util import find_spec
from typing import Annotated, Any

import typer

from ...data import InputError
from ...data.common.errors import how_to_install
from ...data.common.limits import MAX_MATRIX_CUSTOMERS, MAX_VEHICLE_TYPES
from ...data.vroom.routing import routing_servers
from ..server.settings import MEGABYTE, ServiceLimits, ServiceSettings
from ..vroom_options import Router, hosts_option, ports_option
from ..vroom_solving import available_cores

DEFAULTS = ServiceLimits()


def _limit(metavar: str, help: str, least: float = 1, most: float | None = None) -> Any:
    return typer.Option(metavar=metavar, help=help, min=least, max=most, rich_help_panel="Limits")


Host = Annotated[
    str,
    typer.Option(metavar="ADDRESS", help="Listen on this address. 0.0.0.0 lets other machines in."),
]
Port = Annotated[
    int,
    typer.Option(metavar="N", min=0, max=65535, help="Listen on this port. 0 picks a free one."),
]
Token = Annotated[
    str | None,
    typer.Option(
        metavar="TEXT",
        envvar="ROUTELENS_TOKEN",
        help="Solve only requests whose Authorization header holds this token.",
    ),
]
Origins = Annotated[
    list[str] | None,
    typer.Option(
        "--allow-origin",
        metavar="URL",
        help="Let web pages from this origin call the service. Repeat it for each origin.",
    ),
]
Workers = Annotated[
    int | None, _limit("N", "Solve this many requests at a time. The default is one for each core.")
]
Queue = Annotated[
    int, _limit("N", "Let this many more requests wait. Any others get the status 503.", least=0)
]
Megabytes = Annotated[int, _limit("N", "The largest size of a request, in megabytes.", most=1024)]
Tasks = Annotated[
    int,
    _limit(
        "N", "The most tasks in a request. A shipment counts as two.", most=MAX_MATRIX_CUSTOMERS
    ),
]
Vehicles = Annotated[int, _limit("N", "The most vehicles in a request.", most=MAX_VEHICLE_TYPES)]
Threads = Annotated[int, _limit("N", "The most threads that a request may ask for.")]
Seconds = Annotated[int, _limit("N", "The longest time that a solve may take.")]
RoutingHosts = Annotated[list[str] | None, hosts_option("-a", "--routing-host")]
RoutingPorts = Annotated[list[str] | None, ports_option("-p", "--routing-port")]


def command(
    host: Host = "127.0.0.1",
    port: Port = 3000,
    token: Token = None,
    origins: Origins = None,
    workers: Workers = None,
    queue: Queue = DEFAULTS.queue,
    max_megabytes: Megabytes = DEFAULTS.body_bytes // MEGABYTE,
    max_tasks: Tasks = DEFAULTS.tasks,
    max_vehicles: Vehicles = DEFAULTS.vehicles,
    max_threads: Threads = DEFAULTS.threads,
    max_seconds: Seconds = DEFAULTS.seconds,
    routing_hosts: RoutingHosts = None,
    routing_ports: RoutingPorts = None,
    router: Router = "osrm",
) -> None:
    """Answer requests in VROOM's JSON over HTTP, as vroom-express does.

    Example: `routelens serve --port 3000 -a car:localhost -p car:5000`

    Post a request to `/` or `/optimization`. `/health` answers 200 once the solver is ready, and
    `/docs` describes the interface. Ctrl-C or SIGTERM stops the service once it has answered
    the requests that are running or waiting.
    """
    if not all(map(find_spec, ("fastapi", "uvicorn"))):
        raise InputError(f"the service needs FastAPI and uvicorn. {how_to_install('server')}")
    if token is not None and not token.strip():
        raise InputError("the token is empty. Give one, or leave out --token")
    from ..server.running import run_service

    limits = ServiceLimits(
        workers=workers or available_cores(),
        queue=queue,
        body_bytes=max_megabytes * MEGABYTE,
        tasks=max_tasks,
        vehicles=max_vehicles,
        threads=max_threads,
        seconds=max_seconds,
    )
    servers = routing_servers(router, routing_hosts or [], routing_ports or [])
    settings = ServiceSettings(limits, servers, token and token.strip(), tuple(origins or ()))
    run_service(settings, host, port)
