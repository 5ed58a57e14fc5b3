"""A program written against a pinned release keeps working."""

import json
from pathlib import Path

import pytest
from public_interface import describe_interface

RELEASES = sorted(Path(__file__).parent.glob("*/interface.json"))

#: Defaults changed on purpose, as `("solver.SisrParameters", "blink_rate"): "the reason"`.
NEW_DEFAULTS = {}


def breaks(name, old, new):
    """Yield each way in which `new` would fail a caller of `old`."""
    if new is None:
        yield f"{name} is gone"
        return
    for part in ("members", "named"):
        yield from (f"{name} lost {x}" for x in old.get(part, ()) if x not in new.get(part, ()))
    if "positional" not in old:
        return
    if new["positional"][: len(old["positional"])] != old["positional"]:
        yield f"{name} took {old['positional']} in that order, and now takes {new['positional']}"
    yield from (f"{name} now requires {x}" for x in new["required"] if x not in old["required"])
    for argument, was in old["defaults"].items():
        now = new["defaults"].get(argument)
        if now != was and (name, argument) not in NEW_DEFAULTS:
            yield f"{name}: the default of {argument} was {was}, and is {now}"


@pytest.mark.parametrize("pinned", RELEASES, ids=lambda path: path.parent.name)
def test_the_released_interface_is_still_there(pinned):
    today, released = describe_interface(), json.loads(pinned.read_text())
    found = [each for name, old in released.items() for each in breaks(name, old, today.get(name))]
    assert not found, "\n".join(found)


CALL = {"positional": ["a", "b"], "named": ["a", "b"], "required": ["a"], "defaults": {"b": "1"}}


@pytest.mark.parametrize(
    ("change", "is_break"),
    [
        ({"positional": ["a", "b", "c"], "named": ["a", "b", "c"]}, False),
        ({"required": [], "defaults": {"a": "None", "b": "1"}}, False),
        ({"positional": ["a", "c", "b"]}, True),
        ({"positional": ["a"]}, True),
        ({"named": ["a"]}, True),
        ({"required": ["a", "c"]}, True),
        ({"defaults": {"b": "2"}}, True),
    ],
)
def test_additions_pass_and_other_changes_do_not(change, is_break):
    assert bool(list(breaks("call", CALL, CALL | change))) == is_break
