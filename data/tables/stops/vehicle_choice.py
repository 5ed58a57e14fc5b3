"""A column that says which vehicles may serve each stop, or which may not."""

from collections.abc import Mapping, Sequence

from ...common.errors import quoted
from ...common.notes import Notes
from ..columns.choices import Choices
from ..columns.contents import values_of
from ..columns.references import may_be_chance, read_references, share_known
from ..columns.roles import Roles, without_cells
from ..headings.words import RECORD_WORDS, REMARK_WORDS, VEHICLE_WORDS, has_word, word_set
from ..sheets.sheet import Column, Sheet

#: The names of the vehicle types that each id, type, plate or driver stands for, by `loose_id`
VehicleNames = Mapping[str, Sequence[str]]

ASSIGNING_WORDS = VEHICLE_WORDS | word_set("driver courier technician allowed assigned eligible")
EXCLUDING_WORDS = word_set(
    "not non cannot excluded exclude except forbidden banned prohibited disallowed incompatible "
    "blocked barred"
)
UNSURE_WORDS = RECORD_WORDS | word_set(
    "preferred prefer usual suggested default max maximum min minimum largest smallest restricted "
    "restriction avoid"
)


def find_vehicle_choice(
    columns: Sequence[Column], taken: Roles, vehicles: VehicleNames, choices: Choices
) -> Roles:
    roles: Roles = {}
    for column in columns:
        share, is_about_vehicles = (
            share_known(column, vehicles),
            has_word(column.heading, ASSIGNING_WORDS),
        )
        if not (share == 1 or (share >= 0.5 and is_about_vehicles)):
            continue
        if not is_about_vehicles and may_be_chance(column):
            continue
        words = column.heading.casefold().replace("_", " ").split()
        is_ban = has_word(column.heading, EXCLUDING_WORDS) or words[:1] == ["no"]
        role = "excluded vehicles" if is_ban else "allowed vehicles"
        if earlier := roles.get(role) or taken.get(role):
            choices.ask_which(role, earlier, column)
            role = f"{role} {len(roles)}"
        elif has_word(column.heading, UNSURE_WORDS, REMARK_WORDS):
            choices.ask_to_confirm(column, role, "name the only vehicles that may serve each stop")
        roles[role] = column
    return roles


def check_types(types: Column, vehicles: VehicleNames, choices: Choices, notes: Notes) -> None:
    """The stops' types may be those of the vehicles by design, or by chance."""
    of_stops = types._replace(
        cells=[cell for cell in values_of(types) if cell.casefold() != "depot"]
    )
    if len(vehicles) > 1 and share_known(of_stops, vehicles) == 1 and not may_be_chance(of_stops):
        notes.warnings.append(
            f"the column {quoted(types.heading)} holds names of vehicles, but any vehicle may "
            f"serve any stop. To bind them, add {choices.stating('allowed vehicles', types)}"
        )


def allowed_vehicles(
    sheet: Sheet, roles: Roles, vehicles: VehicleNames, depots: Sequence[int]
) -> list[frozenset[str]]:
    """Return the names of the types that may serve each stop, or none if any may."""
    what = "a vehicle of the fleet" if vehicles else "a vehicle, as no --fleet names any"
    allowed, excluded = (
        read_references(sheet, without_cells(roles[role], depots), vehicles, what)
        if role in roles
        else [frozenset[str]()] * len(sheet.lines)
        for role in ("allowed vehicles", "excluded vehicles")
    )
    fleet = frozenset(name for names in vehicles.values() for name in names)
    for row, banned in enumerate(excluded):
        if banned:
            allowed[row] = (allowed[row] or fleet) - banned
            if not allowed[row]:
                raise sheet.error(row, "every vehicle is excluded from this stop")
    return allowed
