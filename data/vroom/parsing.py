"""From JSON text to a typed request. Unknown keys are skipped, since VROOM's users rely on that."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Any

import msgspec
from msgspec.inspect import DictType, ListType, StructType, type_info

from ..common.errors import InputError, quoted
from ..common.notes import Notes
from .request import VroomJob, VroomRequest, VroomVehicle

BYTE_ORDER_MARK = b"\xef\xbb\xbf"
MOST_KEYS_COMPARED = 200
LEAST_LIKENESS = 0.8
#: Users put these on any object for their own purposes, so they are no sign of a mistake.
LABELS = {"id", "description", "type", "location", "location_index", "start", "end"}
CONSTRAINTS = {*VroomJob.__struct_fields__, *VroomVehicle.__struct_fields__} - LABELS


def parse_request(text: bytes | str, notes: Notes) -> VroomRequest:
    """Check the types and ranges of a request, and warn of keys that look like mistakes."""
    content = parse_json(text)
    unknown: dict[tuple[type, str], str] = {}
    for kind, key, path in _tidy(content, _described(VroomRequest), "$"):
        unknown.setdefault((kind, key), path)
    for (kind, key), path in islice(unknown.items(), MOST_KEYS_COMPARED):
        if advice := _advice(kind, key):
            notes.warnings.append(f"the key {quoted(key)} of {path} is skipped. {advice}")
    try:
        return msgspec.convert(content, VroomRequest)
    except msgspec.ValidationError as error:
        raise InputError(f"the request is not valid: {error}") from None


def parse_json(text: bytes | str) -> Any:
    try:
        encoded = text.encode() if isinstance(text, str) else text
        return msgspec.json.decode(encoded.removeprefix(BYTE_ORDER_MARK))
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"the input is not valid JSON: {error}") from None
    except RecursionError:
        raise InputError("the input is nested too deeply") from None


def _tidy(value: Any, expected: Any, path: str) -> Iterator[tuple[type, str, str]]:
    """Delete the keys whose value is null, and yield each unknown key with its class and path."""
    match expected, value:
        case StructType(), dict():
            fields = _fields_of(expected.cls)
            for key, item in list(value.items()):
                if item is None:
                    del value[key]
                elif key not in fields:
                    yield expected.cls, key, path
                elif isinstance(item, dict | list):
                    yield from _tidy(item, fields[key], f"{path}.{key}")
        case ListType(item_type=StructType()), list():
            for index, item in enumerate(value):
                yield from _tidy(item, expected.item_type, f"{path}[{index}]")
        case DictType(value_type=StructType()), dict():
            for key, item in value.items():
                yield from _tidy(item, expected.value_type, f"{path}[{quoted(key)}]")


@cache
def _described(kind: type) -> Any:
    return type_info(kind)


@cache
def _fields_of(kind: type) -> dict[str, Any]:
    return {field.name: field.type for field in _described(kind).fields}


def _advice(kind: type, key: str) -> str | None:
    known = _fields_of(kind).keys() - {"id", "description", "type"}
    if alike := get_close_matches(key[:40].lower(), known, 1, LEAST_LIKENESS):
        return f"Did you mean '{alike[0]}'?"
    return "It has no effect in that place" if key in CONSTRAINTS else None
