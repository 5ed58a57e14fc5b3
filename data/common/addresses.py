"""A server's address, whose password and query may be secret."""

import re
from base64 import b64encode
from typing import Any, Self
from urllib.parse import quote, quote_plus, unquote, unquote_plus, urlsplit

HIDDEN = "***"
SHORTEST_SECRET = 3  # hiding every 1 or every a would garble a message


def public_address(url: str) -> str:
    """Return an address without its user, password and query. It need not be a valid one."""
    rest = re.sub(r"^\w+://", "", url.strip())
    scheme = url.strip().removesuffix(rest)
    if "@" in (before_query := re.split("[?#&]", rest)[0]) or "=" in rest.rpartition("@")[0]:
        return scheme + before_query.rpartition("@")[2]
    return scheme + re.split("[?#&]", rest.rpartition("@")[2])[0]  # the password has one of those


class ServerAddress(str):
    """The public part of an address, which is all that printing or pickling it gives away."""

    in_full: str

    def __new__(cls, url: str) -> Self:
        address = super().__new__(cls, public_address(str(url)).rstrip("/"))
        address.in_full = url.in_full if isinstance(url, ServerAddress) else str(url).strip()
        return address

    def __reduce_ex__(self, _: Any) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)

    def __deepcopy__(self, _: Any) -> Self:
        return self

    def without_secrets(self, text: str) -> str:
        """Hide the password and the query's values in a text, such as a server's complaint."""
        parts = urlsplit(self.in_full)
        secrets = [pair.partition("=")[2] or pair for pair in parts.query.split("&")]
        if parts.password:
            login = unquote(f"{parts.username}:{parts.password}")
            secrets += [parts.password, b64encode(login.encode()).decode()]
        plain = {decode(secret) for secret in secrets for decode in (str, unquote, unquote_plus)}
        spellings = {encode(secret) for secret in plain for encode in (str, quote, quote_plus)}
        for spelling in sorted(spellings, key=len, reverse=True):
            if len(spelling) >= SHORTEST_SECRET:
                text = re.sub(re.escape(spelling), HIDDEN, text, flags=re.IGNORECASE)
        return text
