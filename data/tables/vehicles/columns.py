"""Which column of a table of vehicles has which role."""

from typing import NamedTuple

from ...common.errors import InputError, in_file, listed
from ...common.limits import MAX_VEHICLE_TYPES, check_count
from ...common.notes import Notes
from ...model.declarations import Unit
from ..columns.choices import Choices
from ..columns.contents import (
    holds_amounts,
    holds_clock_times,
    holds_dates,
    holds_figures,
    holds_flags,
    holds_windows,
    is_distinct,
    values_of,
)
from ..columns.coordinates import coordinate_pairs, has_places, split_pairs
from ..columns.roles import Roles, with_rows, without
from ..columns.skipping import without_skipped_rows
from ..headings.places import LAST_PLACE_WORDS, PLACE_WORDS, SOURCE_WORDS, axis_of, end_named_by
from ..headings.stops import role_of
from ..headings.vehicles import (
    COSTS,
    DRIVER_WORDS,
    HEADINGS,
    NUMBERS,
    PLATE_WORDS,
    ROLE_OF,
    STATED_ROLE_OF,
    TYPE_WORDS,
    joined_unit,
    may_be_count,
    vehicle_role_of,
)
from ..headings.words import (
    CONSTRAINT_WORDS,
    CONTACT_WORDS,
    ID_WORDS,
    VEHICLE_WORDS,
    has_word,
    is_switched_off,
    main_words,
    usual_role,
    word_set,
    words_of,
)
from ..loads.names import NO_LOAD_WORDS, load_name
from ..loads.unit_columns import with_units_beside_amounts
from ..sheets.sheet import (
    TOTAL,
    Column,
    Sheet,
    Source,
    best_header,
    header_above_numbers,
    is_number,
    sheet_below,
    sheet_from_dataframe,
)
from ..times.clock import CLOCK

MOMENT_ROLES = ("earliest", "latest", "break earliest", "break latest")
# An id beside one of these words is that of something other than the vehicle.
OTHER_OWNERS = (
    (SOURCE_WORDS | LAST_PLACE_WORDS | PLACE_WORDS | CONTACT_WORDS | TYPE_WORDS)
    | (CONSTRAINT_WORDS - VEHICLE_WORDS - DRIVER_WORDS)
    | word_set("home carrier supplier owner company contract profile territory")
)


class VehicleColumns(NamedTuple):
    sheet: Sheet
    choices: Choices
    roles: Roles  # a further cost of one kind has a number after its role: `distance cost 2`
    names: list[Column]  # ids, plates, names and types
    others: list[Column]  # capacities, unless they turn out to be unknown


def sheet_of_vehicles(source: Source, choices: Choices) -> Sheet:
    with in_file(source.title):
        sheet = _below_header(source, choices) if source.is_file else None
        sheet = sheet or sheet_from_dataframe(source.content)
        last = next((column.cells[-1] for column in sheet.columns if any(column.cells[-1:])), "")
        if TOTAL.fullmatch(last):
            sheet = with_rows(sheet, range(len(sheet.lines) - 1))
        if not sheet.lines:
            raise InputError("there are no vehicles below the headings")
    return sheet


def vehicle_columns(sheet: Sheet, choices: Choices, notes: Notes) -> VehicleColumns:
    sheet, choices, settled = without_skipped_rows(sheet, choices, notes)
    check_count("vehicle types", len(sheet.lines), MAX_VEHICLE_TYPES)
    sheet, unit_columns = with_units_beside_amounts(sheet, choices)
    roles = choices.roles(sheet.columns, STATED_ROLE_OF)
    left_out = [*choices.ignored(sheet.columns), *roles.values(), *settled, *unit_columns]
    free = [column for column in without(sheet.columns, left_out) if any(column.cells)]
    roles |= _places(free, roles, choices)
    names = [roles.pop("name")] if "name" in roles else []
    others = [roles.pop(role) for role in list(roles) if role.startswith("capacity")]
    usual_first = sorted(free, key=lambda column: not usual_role(column.heading, ROLE_OF))
    for column in without(usual_first, roles.values()):
        role = _role(column)
        if role == "name":
            names.append(column)
        elif role is None or role == "capacity":
            others += [] if is_switched_off(column.heading) else [column]
        elif role not in roles:
            roles[role] = _with_joined_unit(column, role)
        elif role == "driver":
            names.append(roles[role] if has_word(column.heading, {"name"}) else column)
            roles[role] = column if has_word(column.heading, {"name"}) else roles[role]
        elif _are_parts_of_a_cost(role, roles[role], column):
            roles[f"{role} {sum(other.startswith(role) for other in roles) + 1}"] = column
        else:
            choices.ask_which(role, roles[role], column)
    sheet.refuse_unread(roles.values())
    for prefix in ("start ", "end "):
        roles = split_pairs(sheet, roles, prefix)
    return VehicleColumns(sheet, choices, roles, names, others)


def _below_header(source: Source, choices: Choices) -> Sheet:
    stated = {words_of(heading): role for role, heading in choices.stated.items()}

    def role(heading: str) -> str | None:
        load, axis = load_name(Column(heading, [])), axis_of(heading)
        other = axis[0] if axis else load if role_of(load) == "demand" else None
        return stated.get(words_of(heading)) or vehicle_role_of(heading) or other

    def rank(headings: list[str], separator: str) -> tuple[int, bool]:
        known = len({*map(role, headings)} - {None})
        is_sentence = separator == " " and known < len(headings)
        return min(known, 1) if is_sentence else known, separator != " "

    header, (known, _) = best_header(source.content, rank)
    is_doubtful = not known or any(map(is_number, header.headings))
    if is_doubtful and (by_shape := header_above_numbers(source.content)):
        return sheet_below(source.content, by_shape)
    if not known:
        raise InputError(
            f"expected a header with some of {listed(list(HEADINGS), 20)}. For other headings, "
            "add --column fleet.name=HEADING --column fleet.capacity=HEADING"
        )
    return sheet_below(source.content, header)


def _places(columns: list[Column], stated: Roles, choices: Choices) -> Roles:
    """A place is where the vehicle starts, unless its heading speaks of an end."""
    roles: Roles = {}
    for owner, pair in coordinate_pairs(columns).items():
        prefix = "end " if end_named_by(owner) == "destination" else "start "
        if has_places(stated, prefix):
            continue
        for axis, column in pair.items():
            if earlier := roles.get(prefix + axis):
                choices.ask_which(prefix + axis, earlier, column)
            roles[f"{prefix}{axis}{' again' * len(roles) if earlier else ''}"] = column
    return roles


def _role(column: Column) -> str | None:
    """The cells decide between the meanings that a heading can have."""
    role = vehicle_role_of(column.heading)
    if role in ("start", "end") and all(map(CLOCK.fullmatch, values_of(column))):
        return "earliest" if role == "start" else "latest"
    is_about_hours = role is None and has_word(column.heading, word_set("shift hours"))
    if (role in ("max shift", "break", "break earliest") or is_about_hours) and holds_windows(
        column
    ):
        return "break window" if role and "break" in role else "window"
    if usual_role(column.heading, ROLE_OF) and role != "driver":
        return None if role == "break" and _is_time_of_day(column) else role
    if role is None and _is_other_id(column):
        return "name"
    if role in ("name", "driver") and holds_amounts(column) and _may_count(column):
        return None
    if role == "break" and _is_time_of_day(column):
        return None
    is_number = role in (*NUMBERS, *MOMENT_ROLES, "break", "speed", "speed factor")
    has_digits = any(map(str.isdigit, "".join(column.cells)))
    return None if is_number and not has_digits else role


def _is_other_id(column: Column) -> bool:
    """Whether distinct cells stand under a heading such as `chassis_no` or `Registration mark`."""
    words = main_words(column.heading)
    is_id = (ID_WORDS - {"code", "codes"}).intersection(words[-1:]) and len(column.cells) > 1
    return (
        bool(is_id or PLATE_WORDS.intersection(words))
        and is_distinct(column)
        and not (is_switched_off(column.heading) or holds_dates(column))
        and not has_word(column.heading, OTHER_OWNERS, NO_LOAD_WORDS - DRIVER_WORDS)
        and not (holds_amounts(column) and min(map(len, column.cells)) < 3)
    )


def _may_count(column: Column) -> bool:
    """Small numbers under `vehicle_number` or `drivers` may be counts, unless they count up."""
    if not (may_be_count(column.heading) or words_of(column.heading) == ("drivers",)):
        return False
    cells = column.cells
    first = int(cells[0]) if len(cells) > 2 and cells[0].isdecimal() else 1
    counting_up = [str(number) for number in range(first, first + len(cells))]
    return cells != counting_up and all(len(cell) < 3 for cell in cells)


def _is_time_of_day(column: Column) -> bool:
    """A break of 12:30 begins then, and one of 0:30 lasts so long. A yes gives neither."""
    if holds_flags(column) and not holds_figures(column):
        return True
    return holds_clock_times(column) and any(
        int(c.partition(":")[0]) > 3 for c in values_of(column)
    )


def _with_joined_unit(column: Column, role: str) -> Column:
    has_unit = role in NUMBERS and NUMBERS[role].unit not in (Unit.COUNT, Unit.MONEY)
    unit = joined_unit(column.heading) if has_unit else ""
    is_apart = unit in words_of(column.heading)[1:]
    return column if is_apart else column._replace(unit_below=f"{unit} {column.unit_below}".strip())


def _are_parts_of_a_cost(role: str, *columns: Column) -> bool:
    """`fuel_cost_per_km` and `toll_cost_per_km` add up, but a plain `cost_per_km` may hold both."""
    whole = word_set("total overall variable operating running")
    return (
        role in NUMBERS
        and NUMBERS[role].unit in COSTS
        and not any(usual_role(c.heading, ROLE_OF) or has_word(c.heading, whole) for c in columns)
        and len({words_of(column.heading)[0] for column in columns}) > 1
    )
