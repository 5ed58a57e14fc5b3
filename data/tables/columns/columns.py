"""Which column of a table of stops has which role, and what becomes of the others."""

import re
import shlex
from collections.abc import Iterable, Mapping

from ...common.errors import InputError, listed, quoted
from ...common.notes import Notes
from ...common.units import LOAD_UNITS
from ..headings.stops import (
    HEADINGS,
    LABEL_ROLES,
    NAME_ROLES,
    PAIR_ROLES,
    ROLE_OF,
    prefixed_role_of,
    role_of,
)
from ..headings.words import is_switched_off, words_of
from ..sheets.sheet import Column, is_number

COORDINATE_PAIRS = (("x", "y"), ("latitude", "longitude"))
YES = {"1", "1.0", "true", "t", "yes", "y", "x", "depot", "ja", "oui", "si", "wahr", "vrai"}
NO = {"", "0", "0.0", "false", "f", "no", "n", "-", "nein", "non", "falsch", "faux"}

CONSTRAINT_ROLES = list(HEADINGS)[list(HEADINGS).index("demand") :]

REMARK_WORD = re.compile("(note|comment|remark|description|instruction|info)s?")
CONTACT_WORD = re.compile("(tele)?phone|tel|mobile|fax|zip(code)?|post(al|code)|plz|id|code|index")
CONSTRAINT_WORD = re.compile(
    r"(time|window|tw|earliest|latest|deadline|due|ready|open|close|hour|before|after|release|"
    r"start|end|duration|shift|break|slot|wait|service|priority|urgent|optional|mandatory|must|only|"
    r"require(d|ment)?|allowed|forbidden|restrict(ed|ion)|constraint|prize|profit|penalty|skill|"
    r"vehicle|truck|van|driver|fleet|depot|pick|pickup|collect(ion)?|backhaul|linehaul|return|"
    r"pair(ed)?|precedence|predecessor|successor|sequence|capacity|max(imum)?|min(imum)?|limit|"
    r"demand|weight|volume|load|quantity|qty|pallet|height|refrigerat(ed|ion)|chilled|frozen|"
    r"temperature|hazmat|hazardous|(in)?compatib(le|ility)|frequency|z|speed|minute|deliverto)s?"
)
CALENDAR_WORD = re.compile("(date|day|weekday)s?")
UNIT_HEADING = re.compile("units?|uom|measure")
CANCELLED = re.compile("cancell?ed")
CLOCK_CELL = re.compile(r"\d\d?:\d\d\b")
MEASURE_CELL = re.compile(r"[\d.,]++\s*+(-\s*+[\d.,]++|[a-z]{1,7})|.*\d:\d\d.*")

Roles = dict[str, Column]


def assign_roles(columns: list[Column], stated: Roles, notes: Notes) -> Roles:
    """Add the columns that matter to those that the user `stated`. No other is a constraint.

    Known headings come before prefixed ones.
    """
    roles, by_user = dict(stated), set(stated)
    unknown = []
    for column in columns:
        role = role_of(column.heading)
        if not any(column.cells) or _is_replaced(role, by_user):
            continue
        if role is None or (role == "depot" and not _is_flag(column)):
            unknown.append(column)
        elif role not in roles or (role == "id" and words_of(column.heading) == ("id",)):
            roles[role] = column
        elif role not in (*LABEL_ROLES, *PAIR_ROLES):
            raise given_twice(role, roles[role], column)
    roles |= _prefixed_roles(unknown, roles)
    for column in without(unknown, roles.values()):
        _check_unknown(column, notes)
    if any(roles.keys() >= set(pair) for pair in COORDINATE_PAIRS):
        return {role: column for role, column in roles.items() if role not in PAIR_ROLES}
    return roles


def how_to_ignore(column: Column) -> str:
    if not column.heading:
        return "to solve without it, remove it"
    return f"to solve without it, add --ignore {as_argument(column.heading)}"


def stated_roles(
    columns: list[Column],
    stated: Mapping[str, str],
    ignored: list[Column],
    known: Mapping[str, str] = ROLE_OF,
) -> Roles:
    roles: Roles = {}
    for name, heading in stated.items():
        if (role := role_of(name, known)) is None:
            choices = ", ".join(dict.fromkeys(role.replace(",", "") for role in known.values()))
            raise InputError(f"--column: {quoted(name)} is not a role; these are: {choices}")
        column, *namesakes = named(columns, heading, "--column")
        if namesakes:
            raise InputError(f"--column: several columns are called {quoted(heading)}: rename one")
        if role in roles:
            raise InputError(f"--column gives the role {role} twice")
        if not without([column], ignored):
            raise InputError(f"the column {quoted(heading)} is named by both --column and --ignore")
        if not any(column.cells):
            raise InputError(f"--column: the column {quoted(heading)} is empty")
        if role == "depot" and not _is_flag(column):
            raise InputError(f"--column: {quoted(heading)} must hold yes or no to mark the depot")
        roles[role] = column._replace(stated_as=name)
    return roles


def called(columns: list[Column], *headings: str) -> list[Column]:
    """Find columns by their heading, or else by its words."""
    found = []
    for heading in (str(heading).strip() for heading in headings):
        found += [column for column in columns if column.heading == heading] or [
            column for column in columns if words_of(column.heading) == words_of(heading) != ()
        ]
    return found


def named(columns: list[Column], heading: str, option: str) -> list[Column]:
    if not (found := called(columns, heading)):
        headings = listed([quoted(column.heading) for column in columns if column.heading], 30)
        raise InputError(f"{option}: there is no column {quoted(heading)}, only {headings}")
    return found


def without(columns: Iterable[Column], others: Iterable[Column]) -> list[Column]:
    taken = {id(column.cells) for column in others}  # two columns may be equal
    return [column for column in columns if id(column.cells) not in taken]


def _is_replaced(role: str | None, by_user: set[str]) -> bool:
    """Labels and coordinates that the user chose replace others. A second demand does not go."""
    if by_user & PAIR_ROLES.keys() and any(role in pair for pair in COORDINATE_PAIRS):
        return True
    for pair, other in (COORDINATE_PAIRS, COORDINATE_PAIRS[::-1]):
        if role in pair:
            return role in by_user or by_user.issuperset(other)
    return role in LABEL_ROLES and role in by_user


def _is_flag(column: Column) -> bool:
    return {cell.casefold() for cell in set(column.cells)} <= YES | NO


def _prefixed_roles(columns: list[Column], taken: Roles) -> Roles:
    """Give the roles that are still free."""
    closed = set(taken)
    if closed & {"id", "name", "address"}:
        closed.add("id")
    if closed & {"name", "address"}:
        closed.add("name")
    if any(closed.issuperset(pair) for pair in COORDINATE_PAIRS):
        closed.update(*COORDINATE_PAIRS)
    roles: Roles = {}
    for column in columns:
        role = prefixed_role_of(column.heading)
        if role is None or role in closed:
            continue
        if role in NAME_ROLES and len(set(column.cells)) < len(column.cells):
            continue  # it might become the id, and does not tell the stops apart
        if role not in roles:
            roles[role] = column
        elif role not in LABEL_ROLES:
            raise given_twice(role, roles[role], column)
    return roles


def given_twice(role: str, first: Column, second: Column) -> InputError:
    limit = "and only one is supported"
    if role == "demand":
        limit = "and a further load needs a column of the same heading in a --fleet table"
    return InputError(
        f"the columns {quoted(first.heading)} and {quoted(second.heading)} both give the {role}, "
        f"{limit}; {how_to_ignore(second)}"
    )


def _check_unknown(column: Column, notes: Notes) -> None:
    """Refuse a column that looks like a constraint, and warn of one that could be."""
    words = words_of(column.heading)
    if is_switched_off(column.heading) or any(map(REMARK_WORD.fullmatch, words)):
        return
    values = set(column.cells) - {""}
    _check_meaning_of_rows(column, words, {value.casefold() for value in values}, notes)
    way_out = f"say what it is with --column {as_argument('ROLE=' + column.heading)}"
    if (
        any(map(CONSTRAINT_WORD.fullmatch, (*words, "".join(words))))
        or (len(values) > 1 and any(map(CALENDAR_WORD.fullmatch, words)))
        or all(map(CLOCK_CELL.match, values))
    ):
        raise InputError(
            f"the column {quoted(column.heading)} looks like a constraint, but is not one of those "
            f"supported ({', '.join(CONSTRAINT_ROLES)}). If it is, {way_out}; "
            f"{how_to_ignore(column)}"
        )
    is_harmless = words[:1] in ((), ("unnamed",)) or any(map(CONTACT_WORD.fullmatch, words))
    measures = sum(is_number(cell) or bool(MEASURE_CELL.fullmatch(cell)) for cell in values)
    if not is_harmless and 2 * measures > len(values):
        notes.warnings.append(
            f"the column {quoted(column.heading)} holds numbers or times, but is not recognised "
            f"and has no effect: {way_out}, or confirm with --ignore {as_argument(column.heading)}"
        )


def _check_meaning_of_rows(
    column: Column, words: tuple[str, ...], values: set[str], notes: Notes
) -> None:
    """Some columns of plain words change what the other cells of their rows mean."""
    units = sorted({LOAD_UNITS[value] for value in values if value in LOAD_UNITS})
    if len(units) > 1 and UNIT_HEADING.fullmatch(words[-1] if words else ""):
        raise InputError(
            f"the column {quoted(column.heading)} has several units ({listed(units)}): write each "
            f"beside its amount, as in '5 {units[0]}'; {how_to_ignore(column)}"
        )
    is_ticked = any(map(CANCELLED.fullmatch, words)) and not values.isdisjoint(YES)
    if is_ticked or any(map(CANCELLED.fullmatch, values)):
        notes.warnings.append(
            f"the column {quoted(column.heading)} marks stops as cancelled, but they are planned: "
            f"delete their rows, or confirm with --ignore {as_argument(column.heading)}"
        )


def as_argument(text: str) -> str:
    return shlex.quote(" ".join(text[:100].split()))
