"""What the operator chooses, what a request may choose, and the refusal of anything beyond."""

from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from ...data.vroom.routing import Servers
from ..vroom_solving import HIGHEST_EFFORT, VroomCode, VroomSettings

MEGABYTE = 2**20


class RequestRefused(Exception):
    """Ends a request with an HTTP status and an error in VROOM's form."""

    def __init__(
        self,
        status: HTTPStatus,
        code: VroomCode,
        message: str,
        headers: dict[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.headers = status, code, headers


def bad_request(message: str) -> RequestRefused:
    return RequestRefused(HTTPStatus.BAD_REQUEST, VroomCode.INPUT_ERROR, message)


def too_large(limit: str) -> RequestRefused:
    message = f"the request is too large: this service takes at most {limit}"
    return RequestRefused(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, VroomCode.TOO_LARGE, message)


@dataclass(frozen=True)
class ServiceLimits:
    workers: int = 1
    queue: int = 32
    body_bytes: int = 100 * MEGABYTE
    nesting: int = 32
    tasks: int = 5000
    vehicles: int = 1000
    threads: int = 32
    seconds: int = 300
    #: A client has this long to send each further megabyte, so a stalled one loses its place.
    upload_seconds: float = 30
    #: Reading and routing may add this much to a solve before its worker is stopped.
    grace_seconds: float = 120


class VroomOptions(Struct):
    """VROOM's flags: geometry, plan mode, threads, effort, and the time limit in seconds."""

    g: bool | None = None
    c: bool | None = None
    t: Annotated[int, Meta(ge=1)] | None = None
    x: Annotated[int, Meta(ge=0)] | None = None
    limit: Annotated[float, Meta(ge=0)] | None = msgspec.field(default=None, name="l")


@dataclass(frozen=True)
class ServiceSettings:
    limits: ServiceLimits = field(default_factory=ServiceLimits)
    servers: Servers = field(default_factory=dict)
    token: str | None = None
    origins: tuple[str, ...] = ()

    def for_request(self, options_text: bytes) -> VroomSettings:
        """Apply a request's `options`. Other keys there, such as a routing server, are skipped."""
        is_empty = not options_text.strip(b"[] \t\r\n")  # PHP writes an empty object as a list
        try:
            options = msgspec.json.decode(
                b"{}" if is_empty else options_text, type=VroomOptions, strict=False
            )
        except (msgspec.DecodeError, UnicodeError) as error:
            raise bad_request(f"the options are not valid: {error}") from None
        limits = self.limits
        if (options.t or 1) > limits.threads:
            raise bad_request(f"the option t exceeds this service's {limits.threads} threads")
        if (options.limit or 0) > limits.seconds:
            raise bad_request(f"the option l exceeds this service's {limits.seconds} seconds")
        return VroomSettings(
            geometry=bool(options.g),
            plan_mode=bool(options.c),
            threads=options.t or 1,
            effort=HIGHEST_EFFORT if options.x is None else min(options.x, HIGHEST_EFFORT),
            limit=options.limit,
            longest=limits.seconds,
            servers=self.servers,
        )
