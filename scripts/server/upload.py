"""Reading a request's body within the limits, and refusing one that is still on its way."""

import asyncio
from contextlib import suppress
from http import HTTPStatus
from typing import IO

from fastapi import Request
from fastapi.responses import JSONResponse
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from ..vroom_solving import VroomCode, failure
from .scanner import RequestScanner
from .settings import MEGABYTE, RequestRefused

DISCARDING_SECONDS = 10


class Upload:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._has_ended = False

    def check_headers(self, scanner: RequestScanner) -> None:
        headers = self._request.headers
        scanner.check_size(int(headers.get("Content-Length", 0)))
        if headers.get("Content-Encoding", "").lower() in ("gzip", "deflate", "br", "zstd"):
            raise RequestRefused(
                HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
                VroomCode.INPUT_ERROR,
                "the request is compressed: send it as plain JSON",
            )

    async def read(self, scanner: RequestScanner, body: IO[bytes], seconds: float) -> None:
        """Write what arrives to `body`. Each megabyte may take `seconds`."""
        try:
            async with asyncio.timeout(seconds) as deadline:
                while not self._has_ended:
                    chunk, megabytes = await self._next_chunk(), scanner.size // MEGABYTE
                    scanner.feed(chunk)
                    body.write(chunk)
                    if scanner.size // MEGABYTE > megabytes:
                        deadline.reschedule(asyncio.get_running_loop().time() + seconds)
            body.flush()
        except TimeoutError:
            self._has_ended = True
            raise RequestRefused(
                HTTPStatus.REQUEST_TIMEOUT,
                VroomCode.INPUT_ERROR,
                f"the request arrives too slowly: each megabyte may take {seconds:g} seconds",
                {"Connection": "close"},
            ) from None
        except OSError as error:
            with suppress(OSError):  # closing tries once more to write what is left
                body.close()
            raise RequestRefused(
                HTTPStatus.INTERNAL_SERVER_ERROR,
                VroomCode.INTERNAL_ERROR,
                f"the service cannot keep the request in a temporary file: {error.strerror}",
            ) from None

    async def discard(self) -> None:
        with suppress(TimeoutError, ClientDisconnect):
            async with asyncio.timeout(DISCARDING_SECONDS):
                while not self._has_ended:
                    await self._next_chunk()

    async def _next_chunk(self) -> bytes:
        message = await self._request.receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        self._has_ended = not message.get("more_body")
        return message.get("body", b"")


class EarlyResponse(JSONResponse):
    """A refusal that is sent at once, and keeps the connection open until the body has ended.

    Many clients read only when they have sent everything, and would else see a broken pipe.
    """

    def __init__(self, error: RequestRefused, upload: Upload) -> None:
        super().__init__(failure(error.code, str(error)), error.status, error.headers)
        self._upload = upload

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        head = {"status": self.status_code, "headers": self.raw_headers}
        await send({"type": "http.response.start"} | head)
        await send({"type": "http.response.body", "body": self.body, "more_body": True})
        await self._upload.discard()
        await send({"type": "http.response.body"})
