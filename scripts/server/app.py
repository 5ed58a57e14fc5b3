"""The service's routes: who may ask, reading a request within the limits, and answering it."""

import asyncio
import logging
import secrets
import time
from contextlib import suppress
from http import HTTPStatus
from importlib import metadata
from tempfile import SpooledTemporaryFile
from typing import IO

from fastapi import FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import JSONResponse
from starlette.requests import ClientDisconnect

from ..vroom_solving import VroomCode, VroomSettings
from .openapi import SOLVE_OPERATION, add_schemas, description
from .pool import WorkerPool
from .scanner import RequestScanner
from .settings import MEGABYTE, RequestRefused, ServiceSettings
from .upload import EarlyResponse, Upload

#: vroom-express has the first path. Clients of openrouteservice use one of the other two.
SOLVE_PATHS = ("/", "/optimization", "/vroom/v0")
STATUS_OF = {VroomCode.DONE: HTTPStatus.OK, VroomCode.INPUT_ERROR: HTTPStatus.BAD_REQUEST}
CLIENT_HUNG_UP = 499  # as nginx logs it
LISTENING_SECONDS = 0.5

log = logging.getLogger(__name__)


def create_app(settings: ServiceSettings, pool: WorkerPool) -> FastAPI:
    app = FastAPI(
        title="routelens",
        version=metadata.version("routelens"),
        description=description(settings.limits),
        lifespan=lambda _: pool.running(),
        redoc_url=None,
    )

    async def solve(request: Request) -> Response:
        """Plan the routes of a request in VROOM's JSON."""
        started, scanner = time.monotonic(), RequestScanner(settings.limits)
        upload = Upload(request)
        try:
            response = await _respond(request, upload, scanner, settings, pool)
        except RequestRefused as error:
            response = EarlyResponse(error, upload)
        except ClientDisconnect:
            response = Response(status_code=CLIENT_HUNG_UP)
        # Only counts are logged: never the client's address, nor anything that it sent.
        log.info(
            "status=%d tasks=%d vehicles=%d bytes=%d ms=%d",
            *(response.status_code, scanner.tasks, scanner.vehicles, scanner.size),
            1000 * (time.monotonic() - started),
        )
        return response

    async def health() -> Response:
        """Answer 200 once the solver is ready, and 503 until then. No token is needed."""
        if pool.is_ready:
            return JSONResponse({"status": "ready"})
        return JSONResponse({"status": "starting"}, HTTPStatus.SERVICE_UNAVAILABLE)

    for path in SOLVE_PATHS:
        app.post(path, openapi_extra=SOLVE_OPERATION)(solve)
    app.get("/health")(health)
    app.head("/health", include_in_schema=False)(health)
    add_schemas(app.openapi())
    if settings.origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=[origin.rstrip("/") for origin in settings.origins],
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "Content-Type"],
            expose_headers=["Retry-After"],
        )
    return app


async def _respond(
    request: Request,
    upload: Upload,
    scanner: RequestScanner,
    settings: ServiceSettings,
    pool: WorkerPool,
) -> Response:
    _check_token(request, settings.token)
    upload.check_headers(scanner)
    # A large body waits for its worker in a file without a name, not in memory.
    with pool.admission(), SpooledTemporaryFile(MEGABYTE) as body:
        await upload.read(scanner, body, settings.limits.upload_seconds)
        chosen = settings.for_request(scanner.options)
        code, answer = await _solve_while_connected(request, pool, body, chosen)
    status = STATUS_OF.get(code, HTTPStatus.INTERNAL_SERVER_ERROR)
    return Response(answer, status, media_type="application/json")


def _check_token(request: Request, token: str | None) -> None:
    """Clients of openrouteservice send the token alone, and most others after the word Bearer."""
    given = request.headers.get("Authorization", "")
    scheme, _, rest = given.partition(" ")
    offered = (rest.strip() if scheme.lower() == "bearer" else given).encode("latin-1")
    if token is not None and not secrets.compare_digest(offered, token.encode()):
        raise RequestRefused(
            HTTPStatus.UNAUTHORIZED,
            VroomCode.INPUT_ERROR,
            "the Authorization header must hold this service's token",
            {"WWW-Authenticate": "Bearer"},
        )


async def _solve_while_connected(
    request: Request, pool: WorkerPool, body: IO[bytes], settings: VroomSettings
) -> tuple[VroomCode, bytes]:
    solving = asyncio.ensure_future(pool.solve(body, settings))
    hanging_up = asyncio.ensure_future(_hang_up(request))
    try:
        await asyncio.wait([solving, hanging_up], return_when=asyncio.FIRST_COMPLETED)
        if not solving.done():
            raise ClientDisconnect
        return solving.result()
    finally:
        solving.cancel()
        hanging_up.cancel()


async def _hang_up(request: Request) -> None:
    """Wait until the client has gone, which is all that can follow the body.

    uvicorn stops listening if further bytes arrive, and listens again only when it is asked anew.
    """
    while True:
        with suppress(TimeoutError):
            async with asyncio.timeout(LISTENING_SECONDS):
                await request.receive()
            return
