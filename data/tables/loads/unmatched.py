"""Asking about loads that have no capacity, and about capacities that have no load.

No answer leaves a capacity out, since the plan could then overload a vehicle.
"""

from collections.abc import Sequence

from ...common.errors import quoted
from ...common.notes import Notes
from ..columns.choices import Choices
from ..columns.contents import holds_amounts, values_of
from ..columns.questions import Answer
from ..columns.roles import headings_of, without
from ..headings.vehicles import may_be_count
from ..headings.words import has_word
from ..sheets.sheet import Column
from .matching import Capacities, LoadColumns, columns_of
from .names import CAPACITY_WORDS, load_kind, load_name, looks_like_load, may_be_load

ANY_CAPACITY = Answer("--capacity", "1e15")


def ask_about_loads(
    loads: list[LoadColumns],
    unknown: Sequence[Column],
    capacities: Capacities,
    choices: Choices,
    notes: Notes,
) -> list[Column]:
    """`unknown` are the stops' columns with no role. Return those, of either table, dealt with."""
    amounts = _possible_loads(unknown)
    limits = _possible_loads(without(capacities.columns, [x.capacity for x in loads if x.capacity]))
    unmatched = [c for c in limits if looks_like_load(c) and not may_be_count(c.heading)]
    if not loads and (capacities.is_given or unmatched):
        _ask_for_demand(amounts, unmatched, capacities, choices)
        return [*amounts, *unmatched]
    for load in loads:
        if unmatched and load.capacity and may_be_count(load.capacity.heading):
            capacities.choices.ask_to_confirm(load.capacity, "count", "count the vehicles")
            return [*amounts, *limits]
    settled: list[Column] = []
    for place, load in enumerate(loads):
        if load.capacity or (place == 0 and (capacities.is_given or capacities.is_in_python)):
            continue
        column = columns_of([load])[0]
        fitting = [c for c in without(limits, settled) if _may_match(column, c)]
        if not (fitting or any(other.capacity for other in loads)):  # a tanker's `fuel capacity`
            fitting = [c for c in capacities.columns if has_word(c.heading, CAPACITY_WORDS)]
            fitting = [c for c in fitting if holds_amounts(c) and _may_match(column, c)]
        if fitting:
            role = f"capacity.{load.name}" if place else "capacity"
            _ask_for_capacity(
                column, capacities.choices.stating(role, fitting[0]), fitting, choices
            )
            settled += fitting
        elif place or any(other.capacity for other in loads):
            fault = (
                f"is a further load, which needs a column {quoted(load.name)} in a --fleet table"
            )
            choices.ask_to_ignore(column, fault)
        elif not any(_may_match(one, other) for one in amounts for other in unmatched):
            _ask_for_any_capacity(column, unmatched, choices)
    for limit in without(unmatched, settled):
        fitting = [c for c in without(amounts, settled) if _may_match(c, limit)]
        if fitting and not limit.stated_as:
            _ask_to_pair(fitting[0], limit, capacities, choices)
        else:
            notes.warnings.append(
                f"the vehicles' column {quoted(limit.heading)} is a capacity, but the stops have "
                "no such load, so it limits nothing"
            )
        settled += [limit, *fitting[:1]]
    for limit in [c for c in without(limits, settled) if not may_be_count(c.heading)]:
        if fitting := [c for c in without(amounts, settled) if _fits_into(c, limit)]:
            _ask_to_pair(fitting[0], limit, capacities, choices)
            settled += [limit, fitting[0]]
    return settled


def _possible_loads(columns: Sequence[Column]) -> list[Column]:
    """The likeliest come first."""
    found = [c for c in columns if c.heading and may_be_load(c) and holds_amounts(c)]
    return sorted(found, key=lambda column: not looks_like_load(column))


def _may_match(one: Column, other: Column) -> bool:
    return len({load_kind(one), load_kind(other)} - {None}) < 2


def _fits_into(load: Column, limit: Column) -> bool:
    """Where neither heading is known, only the sizes can suggest a load and its capacity."""
    loads, limits = (
        [float(cell) for cell in values_of(column) if cell.isdecimal()] or [0.0]
        for column in (load, limit)
    )
    return _may_match(load, limit) and max(loads) <= max(limits) <= 1000 * max(loads) > 0


def _ask_for_demand(
    amounts: list[Column], limits: list[Column], capacities: Capacities, choices: Choices
) -> None:
    likely = [*filter(looks_like_load, amounts)] or amounts
    answer = choices.stating("demand", likely[0] if len(likely) == 1 else None)
    text = "with a capacity the table needs a column demand"
    if likely:
        stand_in = choices.stating("demand", likely[0])
        text += f". If it is {' or '.join(quoted(c.heading) for c in likely[:5])}, add {answer}"
        choices.ask(text, answer, stand_ins=[stand_in])
    elif limits:
        counting = capacities.choices.stating("max stops", limits[0])
        choices.ask(
            f"{text}, and has no numbers for one: add it. If {headings_of(limits[:1])} of the "
            f"vehicles counts orders, add {counting}",
            stand_ins=[*map(capacities.choices.ignoring, limits)],
        )
    else:
        choices.ask(f"{text}, and has none: add {answer}, or give no capacity")


def _ask_for_capacity(
    load: Column, answer: Answer, fitting: list[Column], choices: Choices
) -> None:
    others = f", or name {headings_of(fitting[1:])} in its place" if fitting[1:] else ""
    choices.ask(
        f"the column {quoted(load.heading)} is a load, but it is unclear which column of the "
        f"vehicles limits it. If {headings_of(fitting[:1])} does, add {answer}{others}",
        answer,
    )


def _ask_for_any_capacity(load: Column, limits: list[Column], choices: Choices) -> None:
    text = "the vehicle capacity is not given: set it with --capacity"
    if limits:
        text = (
            f"the column {quoted(load.heading)} counts {load_kind(load)}, but the vehicles' "
            f"{headings_of(limits[:1])} counts {load_kind(limits[0])}: give both tables a column "
            "for the same load"
        )
    answers = [] if limits else [Answer("--capacity", "Q", is_placeholder=True)]
    choices.ask(text, *answers, stand_ins=[ANY_CAPACITY])


def _ask_to_pair(load: Column, limit: Column, capacities: Capacities, choices: Choices) -> None:
    name = load_kind(limit) or load_name(limit) or load_name(load) or "load"
    answers = (
        choices.stating(f"demand.{name}", load),
        capacities.choices.stating(f"capacity.{name}", limit),
    )
    choices.ask(
        f"the vehicles' column {quoted(limit.heading)} may be a capacity, but no load is named "
        f"like it. If it limits {quoted(load.heading)}, add {answers[0]} {answers[1]}. If the "
        f"stops have no such load, add {choices.ignoring(load)}",
        *answers,
    )
