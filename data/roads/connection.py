"""HTTP requests to one server, each of which ends within a known time."""

from __future__ import annotations

import json
import logging
import os
from concurrent.futures import Future
from contextlib import suppress
from threading import Thread
from typing import TYPE_CHECKING, Any, NamedTuple, Self
from urllib.parse import SplitResult, parse_qs, urlsplit

from ..common.addresses import ServerAddress
from ..common.errors import InputError, figure, quoted
from ..common.values import positive_number

if TYPE_CHECKING:
    from requests import Session

TIMEOUT_VARIABLE = "ROUTELENS_OSRM_TIMEOUT"
TIMEOUT_SECONDS = 30
ATTEMPTS = 3
LONGEST_PAUSE = 30  # seconds that a server may ask for
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
MAX_ANSWER_BYTES = 2**27
OWN_MACHINE = ("localhost", "127.0.0.1", "::1")
#: In an address, these would change what the legs mean or break each request.
OSRM_OPTIONS = {
    *("annotations", "approaches", "bearings", "destinations", "exclude", "fallback_coordinate"),
    *("fallback_speed", "generate_hints", "geometries", "hints", "overview", "radiuses"),
    *("scale_factor", "skip_waypoints", "snapping", "sources", "steps"),
}
URL_LOGGERS = ("urllib3.connectionpool", "urllib3.connection")  # they log whole addresses
EXAMPLE = "http://127.0.0.1:5000"


class NoAnswer(InputError):
    """The server is down, or too slow."""


class ServerAnswer(NamedTuple):
    status: int
    headers: Any
    body: bytes

    def json(self) -> dict[str, Any]:
        """The body's JSON object, or an empty one if it holds anything else."""
        try:
            content = json.loads(self.body, parse_constant=str)  # NaN must not pass for null
        except ValueError, RecursionError:
            return {}
        return content if isinstance(content, dict) else {}


class Connection:
    """Asks the given address and no other: a redirect is not followed."""

    def __init__(self, url: str) -> None:
        self.url = ServerAddress(url)
        self._address = _checked_address(self.url)
        seconds = os.environ.get(TIMEOUT_VARIABLE) or TIMEOUT_SECONDS
        self._timeout = min(positive_number(TIMEOUT_VARIABLE, seconds), 24 * 3600)

    def __enter__(self) -> Self:
        import requests  # slow to load, and of no use to a solve without roads

        self._session: Session = requests.Session()
        self._session.headers["User-Agent"] = "routelens"
        if self._address.hostname in OWN_MACHINE:  # to a proxy, that would be its own machine
            self._session.trust_env = False
        for name in URL_LOGGERS:
            logging.getLogger(name).addFilter(self._hide_secrets)
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()
        for name in URL_LOGGERS:
            logging.getLogger(name).removeFilter(self._hide_secrets)

    def __str__(self) -> str:
        return f"the OSRM server at {self.url}"

    def quote(self, text: str, longest: int) -> str:
        """Quote what the server said, which may repeat the request with its key."""
        return quoted(self.url.without_secrets(text), longest)

    def get(self, path: str) -> ServerAnswer:
        """Return the answer to a path with a query, and try again after a failure that may pass.

        A session's own `Retry` would end with the headers, and miss a body that breaks off.
        """
        from urllib3.exceptions import HTTPError, InvalidHeader
        from urllib3.util import Retry

        retry = Retry(
            ATTEMPTS,
            backoff_factor=1,
            status_forcelist=PASSING_STATUSES,
            retry_after_max=LONGEST_PAUSE,
        )
        while True:
            answer: Any = None
            try:
                answer = self._get_in_time(path)
            except (OSError, HTTPError) as error:  # all errors of requests are OSErrors
                failure = self._describe(error)
            else:
                if not retry.is_retry("GET", answer.status):
                    return answer
                failure = f"it answers with HTTP status {answer.status}. See its log"
            if not (retry := retry.increment()).total:
                raise NoAnswer(f"{self} failed {ATTEMPTS} times: {failure}")
            with suppress(InvalidHeader):
                retry.sleep(answer)

    def _get_in_time(self, path: str) -> ServerAnswer:
        """A socket's time-out starts anew with each byte, so a thread bounds the whole answer."""
        answer: Future[ServerAnswer] = Future()

        def receive() -> None:
            try:
                answer.set_result(self._get_once(path))
            except Exception as error:
                answer.set_exception(error)

        Thread(target=receive, daemon=True).start()
        return answer.result(self._timeout)

    def _get_once(self, path: str) -> ServerAnswer:
        server = self._address._replace(query="").geturl().rstrip("/")
        url = "&".join(filter(None, [server + path, self._address.query]))
        with self._session.get(
            url, timeout=2 * self._timeout, stream=True, allow_redirects=False
        ) as response:
            body = bytearray()
            for chunk in response.iter_content(2**16):
                body += chunk
                if len(body) > MAX_ANSWER_BYTES:
                    raise InputError(
                        f"{self} sends over {MAX_ANSWER_BYTES >> 20} MB in one answer: "
                        "check the address"
                    )
            return ServerAnswer(response.status_code, response.headers, bytes(body))

    def _hide_secrets(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = self.url.without_secrets(record.getMessage()), ()
        return True

    def _describe(self, error: Exception) -> str:
        from requests.exceptions import SSLError

        if isinstance(error, TimeoutError):
            return (
                f"no answer came within {figure(self._timeout)} s. "
                f"To wait longer, set {TIMEOUT_VARIABLE}"
            )
        if isinstance(error, SSLError):
            return "no secure connection could be made. Check its certificate, or try http://"
        return "it cannot be reached, or breaks off. Check the address, and that it is running"


def _checked_address(url: ServerAddress) -> SplitResult:
    try:
        address = urlsplit(url.in_full)
        host = (address.hostname or "").encode("idna")
        is_valid = address.scheme in ("http", "https") and host and address.port != 0
    except ValueError:
        is_valid = False
    wanted = f"--osrm takes a server's address, such as {EXAMPLE}"
    if not is_valid or "/v1/" in address.path + "/":
        raise InputError(f"{wanted}, not {quoted(url, 80)}")
    if address.fragment:
        raise InputError(f"{wanted}, without a #. In a key or a password, write it as %23")
    if options := sorted(OSRM_OPTIONS.intersection(parse_qs(address.query))):
        raise InputError(f"{wanted}, without options of OSRM such as {options[0]}")
    return address
