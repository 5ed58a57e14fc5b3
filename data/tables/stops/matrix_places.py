"""The column that gives each stop its place in a matrix, where that is not the stop's id."""

from collections.abc import Collection, Sequence

from ...common.ids import loose_id
from ..columns.choices import Choices
from ..columns.contents import is_distinct, values_of
from ..columns.roles import Roles, without
from ..headings.places import PLACE_WORDS, end_named_by
from ..headings.words import DEPOT_WORDS, has_word, main_words, word_set
from ..sheets.sheet import Column
from .shipments import ORIGIN

WHERE_WORDS = PLACE_WORDS | word_set("index idx stop customer")


def find_matrix_places(
    columns: Sequence[Column], ids: Sequence[Column], labels: Collection[str], choices: Choices
) -> Roles:
    """`ids` are the columns that name the stops. `labels` are empty if the matrix has none."""
    if not labels:
        numbered = [c for c in columns if _holds_numbers(c) and has_word(c.heading, PLACE_WORDS)]
        is_index = [c for c in numbered if has_word(c.heading, word_set("matrix index idx"))]
        shared = [column for column in numbered if not is_distinct(column, len(column.cells))]
        return {"place": (is_index or shared)[0]} if is_index or shared else {}
    known = {*map(loose_id, labels)}
    columns = [c for c in columns if not has_word(c.heading, DEPOT_WORDS)]
    fitting = [column for column in (*ids, *columns) if _share_known(column, known) == 1]
    ends = {end_named_by(main_words(column.heading)): column for column in fitting[::-1]}
    if "origin" in ends and (other := ends.get("destination") or ends.get(None)):
        return {"place": other, f"{ORIGIN}place": ends["origin"]}
    worded = [column for column in fitting if has_word(column.heading, WHERE_WORDS)]
    own = next((c for c in fitting if not without([c], ids) and is_distinct(c)), None)
    if own:
        rivals = [c for c in without(worded, ids) if _differ(c, own) and _holds_numbers(own)]
        return _confirmed(rivals[0], choices) if rivals else {}
    if not fitting:  # then the refusal names the places that the matrix lacks
        partly = [column for column in (*ids, *columns) if _share_known(column, known) > 0.5]
        is_by_id = any(is_distinct(column) for column in ids if not without([column], partly))
        return {"place": partly[0]} if partly and not is_by_id else {}
    first, *others = worded or fitting
    is_unsure = any(_differ(first, other) for other in others) or (
        not worded and _holds_numbers(first)
    )
    return _confirmed(first, choices) if is_unsure else {"place": first}


def _share_known(column: Column, known: set[str]) -> float:
    """A depot's row may be empty, so that its id stands in."""
    values = values_of(column)
    if 2 * column.cells.count("") > len(column.cells):
        return 0.0
    return sum(loose_id(value) in known for value in values) / len(values)


def _holds_numbers(column: Column) -> bool:
    """Whole numbers may fit the labels of a matrix by chance."""
    return all(map(str.isdecimal, values_of(column)))


def _differ(one: Column, other: Column) -> bool:
    pairs = zip(one.cells, other.cells, strict=True)
    return any(a and b and loose_id(a) != loose_id(b) for a, b in pairs)


def _confirmed(column: Column, choices: Choices) -> Roles:
    choices.ask_to_confirm(column, "place", "give each stop's place in the matrix")
    return {"place": column}
