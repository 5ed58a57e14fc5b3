"""From JSON text to a typed request. Unknown keys are skipped, since VROOM's users rely on that."""

import json
import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Any

import msgspec
from msgspec.inspect import DictType, ListType, StructType, type_info

from ..common.errors import InputError, quoted
from ..common.notes import Notes
from .request import (
    VroomBreak,
    VroomCosts,
    VroomJob,
    VroomMatrices,
    VroomRequest,
    VroomStep,
    VroomVehicle,
)

BYTE_ORDER_MARK = b"\xef\xbb\xbf"
MOST_KEYS_COMPARED = 200
LEAST_LIKENESS = 0.8
#: Users put these on any object for their own purposes, so they are no sign of a mistake.
LABELS = {"id", "description", "type", "location", "location_index", "start", "end"}
CONSTRAINTS = {
    key
    for kind in (VroomJob, VroomVehicle, VroomBreak, VroomCosts, VroomStep, VroomMatrices)
    for key in kind.__struct_fields__
} - LABELS
#: Numbers under a key with one of these parts, such as `service_time`, were meant as a constraint.
CONSTRAINT_PARTS = re.compile(
    "^max|amount|break|capacit|cost|demand|priorit|service|setup|skill|speed|window", re.IGNORECASE
)


def parse_request(text: bytes | str, notes: Notes) -> VroomRequest:
    """Check the types and ranges of a request, and warn of keys that look like mistakes."""
    content = _parse_json(text, notes)
    unknown: dict[tuple[type, str], tuple[Any, str]] = {}
    for kind, key, value, path in _tidy(content, _described(VroomRequest), "$"):
        unknown.setdefault((kind, key), (value, path))
    for (kind, key), (value, path) in islice(unknown.items(), MOST_KEYS_COMPARED):
        if advice := _advice(kind, key, value):
            notes.warnings.append(f"the key {quoted(key)} of {path} is skipped. {advice}")
    try:
        return msgspec.convert(content, VroomRequest)
    except msgspec.ValidationError as error:
        raise InputError(f"the request is not valid: {error}") from None


def _parse_json(text: bytes | str, notes: Notes) -> Any:
    try:
        encoded = text.encode() if isinstance(text, str) else text
        content = msgspec.json.decode(encoded.removeprefix(BYTE_ORDER_MARK))
        # msgspec keeps the last of two equal keys without a word. The lost colon shows it.
        if encoded.count(b":") != _colons(content):
            return _with_first_values(encoded, notes)
        return content
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"the input is not valid JSON: {error}") from None
    except RecursionError:
        raise InputError("the input is nested too deeply") from None


def _colons(value: Any) -> int:
    """Count the colons of a value's text. Lists that begin with a number are skipped, for speed."""
    if isinstance(value, dict):
        return sum(1 + key.count(":") + _colons(item) for key, item in value.items())
    if isinstance(value, list) and value and not isinstance(value[0], int | float):
        return sum(map(_colons, value))
    return value.count(":") if isinstance(value, str) else 0


def _with_first_values(text: bytes, notes: Notes) -> Any:
    """Parse valid JSON, and keep the first value of a repeated key, as VROOM does."""
    repeated = []

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in pairs:
            if key in values:
                repeated.append(key)
            values.setdefault(key, value)
        return values

    content = json.loads(text, object_pairs_hook=as_object)
    if repeated:
        notes.warnings.append(
            f"an object has the key {quoted(repeated[0])} twice. Only the first value of a "
            "repeated key is read"
        )
    return content


def _tidy(value: Any, expected: Any, path: str) -> Iterator[tuple[type, str, Any, str]]:
    """Delete the keys whose value is null. Yield each unknown key's class, name, value and path."""
    match expected, value:
        case StructType(), dict():
            fields = _fields_of(expected.cls)
            for key, item in list(value.items()):
                if item is None:
                    del value[key]
                elif key not in fields:
                    yield expected.cls, key, item, path
                elif isinstance(item, dict | list):
                    yield from _tidy(item, fields[key], f"{path}.{key}")
        case ListType(item_type=StructType()), list():
            for index, item in enumerate(value):
                yield from _tidy(item, expected.item_type, f"{path}[{index}]")
        case DictType(), dict():
            for key, item in list(value.items()):
                if item is None:
                    del value[key]
                yield from _tidy(item, expected.value_type, f"{path}[{quoted(key)}]")


@cache
def _described(kind: type) -> Any:
    return type_info(kind)


@cache
def _fields_of(kind: type) -> dict[str, Any]:
    return {field.name: field.type for field in _described(kind).fields}


def _advice(kind: type, key: str, value: Any) -> str | None:
    known = _fields_of(kind).keys() - {"id", "description", "options"}
    if alike := get_close_matches(key[:40].lower(), known - {"type"}, 1, LEAST_LIKENESS):
        return f"Did you mean '{alike[0]}'?"
    if key in CONSTRAINTS:
        return "It has no effect in that place"
    if type(value) in (int, float, list) and CONSTRAINT_PARTS.search(key):
        return "It looks like a constraint, but VROOM's JSON has no such key"
    return None
