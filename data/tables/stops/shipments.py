"""Rows with two places: a shipment from an origin to a destination, or an order with its depot."""

from ...common.errors import InputError, quoted
from ...common.units import LENGTH_UNITS, TIME_UNITS
from ..columns.choices import Choices
from ..columns.coordinates import coordinate_pairs, has_places
from ..columns.roles import Roles, headings_of
from ..headings.places import DESTINATION_WORDS, ORIGIN_WORDS, end_named_by
from ..headings.stops import AXES, END_ROLES, WINDOW_ROLES, any_role_of
from ..headings.words import has_word, in_brackets, main_words, word_set
from ..sheets.sheet import Column
from .assigning import fits_contents

ORIGIN = "origin "  # before the role of a column that belongs to the origin
PREFIXES = {"origin": ORIGIN, "depot": "depot ", "destination": ""}


def find_places(columns: list[Column], stated: Roles, choices: Choices) -> Roles:
    """Return the roles of the coordinates, where a row has those of more than one place."""
    pairs = coordinate_pairs(columns)
    found: dict[str, Roles] = {}
    unnamed = []
    for owner, pair in sorted(pairs.items(), key=lambda item: item[0] != ()):
        end = end_named_by(owner)
        if end in found:
            return {}
        if end:
            found[end] = pair
        else:
            unnamed.append(pair)
    if not has_places(stated):
        has_first = bool(found.keys() - {"destination"}) or has_places(stated, ORIGIN)
        if (
            "destination" not in found
            and unnamed
            and (has_first or (len(unnamed) == 2 and () not in pairs))
        ):
            found["destination"] = unnamed.pop(0 if () in pairs else -1)
        is_second_place = len(unnamed) == 1 and _cells(unnamed[0]) != _cells(
            found.get("destination", {})
        )
        if "destination" in found and is_second_place and not has_first:
            _ask_about_origin(unnamed[0], found["destination"], choices)
            found["origin"] = unnamed[0]
        elif not (has_first and "destination" in found):
            return {}
    return {
        PREFIXES[end] + axis: column
        for end, pair in found.items()
        if not has_places(stated, PREFIXES[end])
        for axis, column in pair.items()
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
            if prefix and has_word(column.heading, word_set("load loading")):
                role = any_role_of(column.heading) if role is None else role
                words = (*words, "loading") if role == "service" else words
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
    both ends. A prize stays at the destination, so that it counts once, and so does `done at`.
    """
    merged = {role: column for role, column in roles.items() if not role.startswith(ORIGIN)}
    for role in (*END_ROLES, "prize", "done at"):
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


def _cells(pair: Roles) -> list[list[str]]:
    return [column.cells for column in pair.values()]


def _ask_about_origin(origin: Roles, destination: Roles, choices: Choices) -> None:
    from_there = [choices.stating(ORIGIN + axis, column) for axis, column in origin.items()]
    to_there = [choices.stating(axis, column) for axis, column in destination.items()]
    choices.ask(
        f"each row has two places. If its order goes from {headings_of(origin.values())} to "
        f"{headings_of(destination.values())}, add {' '.join(map(str, from_there + to_there))}. If "
        "the first is the order's depot, write 'depot' for 'origin'. If only one of them is a "
        f"stop, name it alone, as with {' '.join(map(str, to_there))}",
        *from_there,
        *to_there,
    )
