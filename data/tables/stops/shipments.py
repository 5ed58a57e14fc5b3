"""Rows with two places: a shipment from an origin to a destination, or an order with its depot."""

from ...common.errors import InputError, quoted
from ...common.units import LENGTH_UNITS, TIME_UNITS
from ..columns.choices import Choices
from ..columns.coordinates import coordinate_pairs, has_places
from ..columns.roles import Roles, headings_of
from ..headings.places import DESTINATION_WORDS, ORIGIN_WORDS, end_named_by
from ..headings.stops import AXES, END_ROLES, WINDOW_ROLES, any_role_of
from ..headings.words import has_word, in_brackets, main_words
from ..sheets.sheet import Column
from .assigning import fits_contents

ORIGIN = "origin "  # before the role of a column that belongs to the origin
PREFIXES = {"origin": ORIGIN, "depot": "depot ", "destination": ""}


def find_places(columns: list[Column], stated: Roles, choices: Choices) -> Roles:
    """Return the roles of the coordinates, where a row has those of more than one place."""
    pairs = coordinate_pairs(columns)
    ends = {owner: end_named_by(owner) for owner in pairs}
    named = [end for end in ends.values() if end]
    others = [owner for owner, end in ends.items() if end is None]
    if len(set(named)) < len(named):
        return {}
    if not has_places(stated) and "destination" not in named:
        if not named or (len(others) != 1 and () not in others):
            return {}
        ends[() if () in others else others[0]] = "destination"
    elif (
        named == ["destination"] and len(others) == 1 and others != [()] and not has_places(stated)
    ):
        if not has_places(stated, ORIGIN):
            _ask_about_origin(pairs[others[0]], choices)
            ends[others[0]] = "origin"
    elif named == ["destination"] and not has_places(stated, ORIGIN):
        return {}
    return {
        PREFIXES[end] + axis: column
        for owner, end in ends.items()
        if end and not has_places(stated, PREFIXES[end])
        for axis, column in pairs[owner].items()
    }


def has_origins(roles: Roles) -> bool:
    return has_places(roles, ORIGIN) or f"{ORIGIN}place" in roles


def find_times_of_ends(columns: list[Column], taken: Roles) -> Roles:
    """Return the roles of headings such as `pickup_earliest` and `dropoff_service`."""
    roles: Roles = {}
    for column in columns:
        words = main_words(column.heading)
        for prefix, end in ((ORIGIN, ORIGIN_WORDS), ("", DESTINATION_WORDS)):
            rest = " ".join(word for word in words if word not in end)
            role = any_role_of(f"{rest} ({in_brackets(column.heading)})")
            is_time = role in (*WINDOW_ROLES, "service") and not end.isdisjoint(words)
            if role and is_time and fits_contents(column, role) and prefix + role not in taken:
                roles.setdefault(prefix + role, column)
                break
    return roles


def describes_an_end(column: Column) -> bool:
    """Whether a column only names an end or its contact, as `pickup_address` does."""
    words = main_words(column.heading)
    rest = [word for word in words if word not in ORIGIN_WORDS | DESTINATION_WORDS]
    labels = {"address", "name", "city", "location", "id", "phone", "contact", "postcode", "zip"}
    is_label = labels.issuperset(rest) and any(cell[:1].isalpha() for cell in column.cells)
    return has_word(column.heading, ORIGIN_WORDS, DESTINATION_WORDS) and (
        is_label or bool(rest and labels.issuperset(rest))
    )


def ends_in_rows(roles: Roles, size: int) -> list[tuple[int, bool]]:
    """Return each stop as its row, and whether it is that row's origin."""
    places = [role for role in (*AXES, "place") if ORIGIN + role in roles]
    if missing := [ORIGIN + role for role in places if role not in roles]:
        raise InputError(
            f"the column {quoted(roles[missing[0]].heading)} gives the origins in another way than "
            "the destinations are given: use the same for both"
        )
    ends = []
    for row in range(size):
        has_origin, has_destination = (
            any(roles[prefix + role].cells[row] for role in places) for prefix in (ORIGIN, "")
        )
        ends += [(row, True)] * has_origin + [(row, False)] * (has_destination or not has_origin)
    return ends


def merge_ends(roles: Roles, are_origins: list[bool]) -> Roles:
    """Each stop has a row now. Give it the cells of its own end, under the plain roles.

    A window belongs to the destination unless its heading says otherwise, and a service time to
    both ends. A prize stays at the destination, so that it counts once.
    """
    merged = {role: column for role, column in roles.items() if not role.startswith(ORIGIN)}
    for role in (*END_ROLES, "prize"):
        origin, destination = roles.get(ORIGIN + role), roles.get(role)
        if (
            role == "service"
            and destination
            and not has_word(destination.heading, DESTINATION_WORDS)
        ):
            origin = origin or destination
        if origin and destination:
            _check_units(origin, destination, role)
        if column := destination or origin:
            sources = (origin if is_origin else destination for is_origin in are_origins)
            cells = [source.cells[row] if source else "" for row, source in enumerate(sources)]
            merged[role] = column._replace(cells=cells)
    return merged


def _check_units(origin: Column, destination: Column, role: str) -> None:
    spellings = LENGTH_UNITS if role in AXES else TIME_UNITS
    if role != "place" and origin.unit(spellings) != destination.unit(spellings):
        raise InputError(
            f"the columns {headings_of([origin, destination])} must state the same unit"
        )


def _ask_about_origin(pair: Roles, choices: Choices) -> None:
    as_origin = [choices.stating(ORIGIN + axis, column) for axis, column in pair.items()]
    ignoring = map(choices.ignoring, pair.values())
    choices.ask(
        f"each row has a second place, in {headings_of(pair.values())}. If a vehicle collects the "
        f"order there, add {' '.join(map(str, as_origin))}. If it is the order's depot, write "
        f"'depot' for 'origin'. To solve without it, add {' '.join(map(str, ignoring))}",
        *as_origin,
    )
