"""The user's own columns, such as address and phone, under headings that differ from ours."""

from collections.abc import Iterable, Sequence

from ..instance import Instance
from ..tables.headings.words import words_of

OwnColumns = dict[str, Sequence[str]]


def own_columns(instance: Instance, ours: Iterable[str] = ()) -> OwnColumns:
    """Each column's text for each node. A heading that reads like one of `ours` gets a suffix."""
    given = instance.own_columns or {}
    reserved = set(map(words_of, ours))
    columns: OwnColumns = {}
    for heading, cells in given.items():
        name = heading
        if words_of(heading) in reserved:
            while name in given or name in columns:
                name += " (input)"
        columns[name] = cells
    return columns
