"""Columns of the stops that have no role: harmless, worth a warning, or to be asked about."""

from collections.abc import Iterable

from ...common.errors import listed, quoted
from ...common.notes import Notes
from ..columns.choices import Choices
from ..columns.contents import (
    YES,
    holds_amounts,
    holds_clock_times,
    holds_figures,
    holds_windows,
    values_of,
)
from ..columns.roles import Roles
from ..headings.places import FIRST_PLACE_WORDS, PLACE_WORDS, axis_of
from ..headings.stops import (
    ORDER_WORDS,
    PICKUP_WORDS,
    RULE_ROLES,
    WINDOW_ROLES,
    WORDINGS,
    any_role_of,
    is_rate,
    role_of,
)
from ..headings.words import (
    CONSTRAINT_WORDS,
    CONTACT_WORDS,
    ID_WORDS,
    RECORD_WORDS,
    REMARK_WORDS,
    has_word,
    main_words,
    word_set,
    words_of,
)
from ..loads.unit_columns import UNIT_HEADING_WORDS, units_in
from ..sheets.sheet import Column
from .assigning import fits_contents

CALENDAR_WORDS = word_set("date day weekday")
LENGTH_OF_TIME_WORDS = word_set("duration min minute sec second")
TRAVEL_WORDS = word_set("travel drive driving trip transit delay wait waiting lead max distance")
CANCELLED = {"canceled", "cancelled"}


def check_unknown(columns: Iterable[Column], roles: Roles, choices: Choices, notes: Notes) -> None:
    """Ask about each column that looks like a rule, and warn of each that could be one."""
    columns = [column for column in columns if not has_word(column.heading, REMARK_WORDS)]
    likely = _likely_roles(columns, roles)
    for column in columns:
        _warn_of_cancelled(column, choices, notes)
        if role := likely.get(id(column.cells)):
            choices.ask_to_confirm(column, role, f"give each stop's {_in_words(role)}")
        elif fault := _fault(column, roles, choices):
            choices.ask_to_ignore(column, fault)
        elif holds_figures(column) and not _is_harmless(column):
            notes.warnings.append(
                f"the column {quoted(column.heading)} holds numbers or times, but is not "
                "recognised, so it is only carried along to the outputs. If the plan should heed "
                f"it, say what it is with {choices.stating('ROLE', column)}; if not, confirm with "
                f"{choices.ignoring(column)}"
            )


def looks_like_rule(column: Column) -> bool:
    words = words_of(column.heading)
    return (
        not CONSTRAINT_WORDS.isdisjoint((*words, "".join(words)))
        or role_of(column.heading) in RULE_ROLES
        or (len(values_of(column)) > 1 and not CALENDAR_WORDS.isdisjoint(words))
        or holds_clock_times(column)
    )


def _fault(column: Column, roles: Roles, choices: Choices) -> str | None:
    words = main_words(column.heading)
    is_load = any_role_of(column.heading) == "demand" and holds_amounts(column)
    if is_load and "demand" in roles and looks_like_rule(column):
        return (
            f"and {quoted(roles['demand'].heading)} both give the demand, and a further load needs "
            "a column of the same heading in a --fleet table"
        )
    is_about_units = not UNIT_HEADING_WORDS.isdisjoint(words[-1:])
    if is_about_units and len(units := sorted({*filter(None, units_in(column))})) > 1:
        return (
            f"has several units ({listed(units)}): write each beside its amount, as in "
            f"'5 {units[0]}'"
        )
    if _names_origins(column):
        return (
            "may say where each order is collected, but no coordinates or matrix give those "
            "places: add the columns 'origin lat' and 'origin lon', or give depots with --depots"
        )
    days = values_of(column)
    is_a_day = CALENDAR_WORDS.intersection(words[-1:]) and "per" not in words
    if is_a_day and len(days) > 1 and ":" not in "".join(days):
        skipping = choices.stating(
            f"skip ({', '.join(days[1:])})" if len(days) < 8 else "skip (WORD)", column
        )
        return (
            f"holds several days ({listed([*map(quoted, days)], 3)}), but all rows would be "
            f"planned together. To plan one day, leave out the others, as with {skipping}"
        )
    if looks_like_rule(column):
        return (
            "looks like a constraint, but is not recognised. If it is one that is supported, say "
            f"which with {choices.stating('ROLE', column)}"
        )
    return None


def _names_origins(column: Column) -> bool:
    words = set(main_words(column.heading)) - PLACE_WORDS - ID_WORDS - {"ship", "city", "name"}
    is_no_place = "".join(main_words(column.heading)).removesuffix("name") in (
        "source",
        "sender",
        "shipper",
    )
    is_origin = bool(words) and words <= FIRST_PLACE_WORDS and not is_no_place
    is_half_a_place = (axis := axis_of(column.heading)) and not FIRST_PLACE_WORDS.isdisjoint(
        axis[1]
    )
    return bool(is_half_a_place) or (
        is_origin and len(values_of(column)) > 1 and not holds_clock_times(column)
    )


def _is_harmless(column: Column) -> bool:
    words = words_of(column.heading)
    is_label = has_word(column.heading, CONTACT_WORDS, word_set("id code index"))
    return words[:1] in ((), ("unnamed",)) or is_label or not ID_WORDS.isdisjoint(words[-1:])


def _likely_roles(columns: list[Column], roles: Roles) -> dict[int, str]:
    """Suggest free roles for the columns that will be asked about, by their words or cells."""
    columns = [c for c in columns if c.heading and not has_word(c.heading, RECORD_WORDS)]
    columns = [column for column in columns if not is_rate(column.heading)]
    found: Roles = {}
    for column in filter(looks_like_rule, columns):
        words = words_of(column.heading)
        similar = (wording.role for wording in WORDINGS if wording.resembles(words))
        timed = [role for role in similar if role in (*WINDOW_ROLES, "service")]
        if has_word(column.heading, LENGTH_OF_TIME_WORDS) and not has_word(
            column.heading, TRAVEL_WORDS
        ):
            timed += ["service"] if holds_amounts(column) else []
        timed += ["window"] if holds_clock_times(column) else []
        if role := next((role for role in timed if fits_contents(column, role)), None):
            found.setdefault(role, column)
    clocks = [c for c in columns if holds_clock_times(c) and not holds_windows(c)]
    clocks = [c for c in clocks if not has_word(c.heading, ORDER_WORDS, PICKUP_WORDS)]
    if len(clocks) == 2 and found.keys().isdisjoint(WINDOW_ROLES):
        ends = sorted(clocks, key=lambda column: sorted(c.zfill(5) for c in values_of(column)))
        found |= dict(zip(WINDOW_ROLES[:2], ends, strict=True))
    taken = set(roles) | (set(WINDOW_ROLES) if "window" in roles else set())
    if not (taken | found.keys()).isdisjoint(WINDOW_ROLES[:2]):
        taken.add("window")
    return {id(column.cells): role for role, column in found.items() if role not in taken}


def _in_words(role: str) -> str:
    return "time window" if role == "window" else f"{role} time"


def _warn_of_cancelled(column: Column, choices: Choices, notes: Notes) -> None:
    words = [value for value in values_of(column) if value.casefold() in CANCELLED]
    is_ticked = has_word(column.heading, frozenset(CANCELLED)) and any(
        value.casefold() in YES for value in values_of(column)
    )
    if words or is_ticked:
        skipping = choices.stating(f"skip ({words[0]})" if words else "skip", column)
        notes.warnings.append(
            f"the column {quoted(column.heading)} marks stops as cancelled, but they are planned: "
            f"leave them out with {skipping}, or confirm with {choices.ignoring(column)}"
        )
