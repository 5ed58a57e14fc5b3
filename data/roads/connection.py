"""HTTP requests to one server, each of which ends within a known time."""

from __future__ import annotations

import json
import os
from concurrent.futures import Future
from threading import Thread
from time import sleep
from typing import TYPE_CHECKING, Any, NamedTuple, Self
from urllib.parse import SplitResult, urlsplit

from ..common.errors import InputError, figure, quoted
from ..common.values import positive_number

if TYPE_CHECKING:
    from requests import Session

TIMEOUT_VARIABLE = "ROUTELENS_OSRM_TIMEOUT"
TIMEOUT_SECONDS = 30
RETRY_PAUSES = (0.5, 2)  # seconds
LONGEST_PAUSE = 30  # that a server may ask for
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
MAX_ANSWER_BYTES = 2**27
OWN_MACHINE = ("localhost", "127.0.0.1", "::1")
EXAMPLE = "http://127.0.0.1:5000"


class NoAnswer(InputError):
    """The server is down, or too slow."""


class Answer(NamedTuple):
    status: int
    headers: Any
    body: bytes

    def json(self) -> dict[str, Any]:
        """The body's JSON object, or an empty one if it holds anything else."""
        try:
            content = json.loads(self.body, parse_constant=str)  # NaN must not pass for null
        except (ValueError, RecursionError):
            return {}
        return content if isinstance(content, dict) else {}


class Connection:
    """Asks the given address and no other: a redirect is not followed."""

    def __init__(self, url: str) -> None:
        self._address = _checked_address(url)
        self.url = self._address.geturl().rstrip("/")
        self.public_url = _without_password(self.url)
        seconds = os.environ.get(TIMEOUT_VARIABLE) or TIMEOUT_SECONDS
        self._timeout = min(positive_number(TIMEOUT_VARIABLE, seconds), 24 * 3600)

    def __enter__(self) -> Self:
        import requests  # slow to load, and of no use to a solve without roads

        self._session: Session = requests.Session()
        self._session.headers["User-Agent"] = "routelens"
        if self._address.hostname in OWN_MACHINE:  # to a proxy, that would be its own machine
            self._session.trust_env = False
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def __str__(self) -> str:
        return f"the OSRM server at {self.public_url}"

    def get(self, path: str) -> Answer:
        """Return the answer, and try again after a failure that may pass."""
        for pause in (*RETRY_PAUSES, None):
            asked_pause = 0
            try:
                answer = self._get_in_time(path)
            except OSError as error:  # as all errors of requests are
                failure = self._describe(error)
            else:
                if answer.status not in PASSING_STATUSES:
                    return answer
                failure = f"it answers with HTTP status {answer.status}. See its log"
                if (seconds := answer.headers.get("Retry-After", "")).isdecimal():
                    asked_pause = int(seconds[:9])
            if pause is not None:
                sleep(max(pause, min(asked_pause, LONGEST_PAUSE)))
        raise NoAnswer(f"{self} failed {len(RETRY_PAUSES) + 1} times: {failure}")

    def _get_in_time(self, path: str) -> Answer:
        """A socket's time-out starts anew with each byte, so a thread bounds the whole answer."""
        answer: Future[Answer] = Future()

        def receive() -> None:
            try:
                answer.set_result(self._get_once(path))
            except Exception as error:
                answer.set_exception(error)

        Thread(target=receive, daemon=True).start()
        return answer.result(self._timeout)

    def _get_once(self, path: str) -> Answer:
        with self._session.get(
            self.url + path, timeout=2 * self._timeout, stream=True, allow_redirects=False
        ) as response:
            body = bytearray()
            for chunk in response.iter_content(2**16):
                body += chunk
                if len(body) > MAX_ANSWER_BYTES:
                    raise InputError(
                        f"{self} sends over {MAX_ANSWER_BYTES >> 20} MB in one answer: "
                        "check the address"
                    )
            return Answer(response.status_code, response.headers, bytes(body))

    def _describe(self, error: OSError) -> str:
        from requests.exceptions import SSLError

        if isinstance(error, TimeoutError):
            return (
                f"no answer came within {figure(self._timeout)} s. "
                f"To wait longer, set {TIMEOUT_VARIABLE}"
            )
        if isinstance(error, SSLError):
            return "no secure connection could be made. Check its certificate, or try http://"
        return "it cannot be reached, or breaks off. Check the address, and that it is running"


def _checked_address(url: str) -> SplitResult:
    try:
        address = urlsplit(str(url).strip())
        host = (address.hostname or "").encode("idna")
        is_valid = address.scheme in ("http", "https") and host and address.port != 0
    except ValueError:
        is_valid = False
    if not is_valid or address.query or address.fragment or "/v1/" in address.path + "/":
        given = quoted(_without_password(str(url)), 80)
        raise InputError(f"--osrm takes a server's address, such as {EXAMPLE}, not {given}")
    return address


def _without_password(url: str) -> str:
    scheme, slashes, rest = url.rpartition("://")
    return scheme + slashes + rest.rpartition("@")[2]
