"""Tables of stops."""

from typing import Any

from .draft import Draft
from .errors import InputError
from .instance import Instance


def parse_table(text: str, name: str) -> Draft:
    raise InputError("tables of stops are not read yet")


def instance_from_dataframe(stops: Any, options: dict[str, Any]) -> Instance:
    raise InputError("tables of stops are not read yet")
