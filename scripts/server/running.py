"""Listening on a socket until a signal ends the service."""

import logging
import socket
from contextlib import suppress

import uvicorn

from ...data import InputError
from .app import create_app
from .pool import WorkerPool
from .settings import ServiceSettings

log = logging.getLogger(__package__)


def run_service(settings: ServiceSettings, host: str, port: int) -> None:
    """Serve until Ctrl-C or SIGTERM, and then finish the requests that were let in."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    log.setLevel(logging.INFO)
    with _listening(host, port) as listener:
        shown = f"[{host}]" if ":" in host else host
        log.info("Listening on http://%s:%d", shown, listener.getsockname()[1])
        # uvicorn raises the signal again once it has shut down, which here is the normal end.
        with suppress(KeyboardInterrupt):
            new_server(settings, WorkerPool(settings.limits)).run([listener])


def new_server(settings: ServiceSettings, pool: WorkerPool) -> uvicorn.Server:
    # uvicorn's own log of requests would hold the clients' addresses.
    app = create_app(settings, pool)
    return uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, ws="none"))


def _listening(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(f"cannot listen on port {port} of {host}: {error.strerror}") from None
    # Connections inherit this. Without it, a short answer can wait 40 ms to be sent.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
