"""Holding a request to the limits while it arrives, without parsing it or keeping it."""

import re
from contextlib import suppress

import msgspec

from .settings import MEGABYTE, ServiceLimits, bad_request, too_large

#: A bracket, or a string. A string that the chunk cuts off has an `end` other than a quote.
TOKEN = re.compile(rb'[\[\]{}]|"(?:[^"\\]++|\\.)*+(?P<end>"|\\?\Z)', re.DOTALL)
LONGEST_KEY = 64  # bytes; enough for any key that matters, even if each letter is escaped
LONGEST_OPTIONS = 4096
#: Each bracket and string takes time here and memory in a worker, however few bytes it has.
MOST_TOKENS = 5_000_000
TASKS_OF = {"jobs": 1, "shipments": 2}


class RequestScanner:
    """Follows the brackets of a JSON text. Whether that text is valid is for a worker to find."""

    def __init__(self, limits: ServiceLimits) -> None:
        self.size = self.tasks = self.vehicles = 0
        self.options = b""  # the text of the first list or object under that key
        self._limits = limits
        self._depth = self._tokens = 0
        self._string = b""  # the latest at the top level, which before a bracket is its key
        self._section = ""  # the top-level key under which the text now is
        self._cut_off = b""  # the start of a string that goes on in the next chunk

    def check_size(self, size: int) -> None:
        if size > self._limits.body_bytes:
            raise too_large(f"{self._limits.body_bytes / MEGABYTE:g} MB")

    def feed(self, chunk: bytes) -> None:
        self.size += len(chunk)
        self.check_size(self.size)
        text, copied = self._cut_off + chunk, len(self._cut_off)
        self._cut_off = b""
        for token in TOKEN.finditer(text):
            self._tokens += 1
            if token["end"] == b'"':
                if self._depth == 1:
                    self._string = token[0][:LONGEST_KEY]
            elif token["end"] is not None:
                self._cut_off = _shortened(text[token.start() : token.start("end")]) + token["end"]
            elif token[0] in b"[{":
                if self._open() and self._section == "options":
                    self._section, copied = "" if self.options else "options", token.start()
            else:
                self._depth -= 1
                if self._depth == 1:
                    self._keep_options(text[copied : token.end()])
                    self._section = ""
        self._keep_options(text[copied:])
        if self._tokens > MOST_TOKENS:
            raise too_large(f"{MOST_TOKENS:,} strings and brackets")

    def _open(self) -> bool:
        """Enter a list or an object, and return whether it is the value of a top-level key."""
        self._depth += 1
        if self._depth > self._limits.nesting:
            raise bad_request(f"the request is nested more than {self._limits.nesting} levels deep")
        if self._depth == 2:
            with suppress(msgspec.DecodeError, UnicodeError):
                self._section = msgspec.json.decode(self._string, type=str)
        elif self._depth == 3:
            self.tasks += TASKS_OF.get(self._section, 0)
            self.vehicles += self._section == "vehicles"
            if self.tasks > self._limits.tasks:
                raise too_large(f"{self._limits.tasks:,} tasks")
            if self.vehicles > self._limits.vehicles:
                raise too_large(f"{self._limits.vehicles:,} vehicles")
        return self._depth == 2

    def _keep_options(self, text: bytes) -> None:
        if self._section == "options":
            self.options += text
            if len(self.options) > LONGEST_OPTIONS:
                raise too_large(f"{LONGEST_OPTIONS:,} bytes of options")


def _shortened(string: bytes) -> bytes:
    """A long string is no key that matters, so a stand-in for it is all that is kept."""
    return string if len(string) <= LONGEST_KEY else b'"...'
