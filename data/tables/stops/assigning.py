"""Giving the columns of a table of stops the roles that their headings name."""

from ...common.errors import quoted
from ..columns.choices import Choices
from ..columns.contents import (
    holds_amounts,
    holds_dates,
    holds_figures,
    holds_flags,
    holds_windows,
)
from ..columns.roles import Roles, without
from ..headings.stops import (
    COORDINATE_PAIRS,
    LABEL_ROLES,
    NAME_ROLES,
    ONLY_ALONE,
    PAIR_ROLES,
    ROLE_OF,
    WINDOW_ROLES,
    prefixed_role_of,
    role_of,
    worded_role_of,
)
from ..headings.words import has_word, without_unit, words_of
from ..sheets.sheet import Column, Unread

NUMERIC_ROLES = (
    "demand",
    "pickup",
    *WINDOW_ROLES,
    "service",
    "release",
    "done at",
    "capacity",
    "vehicles",
)


def assign_roles(
    columns: list[Column], stated: Roles, choices: Choices, *, expects_loads: bool
) -> tuple[Roles, list[Column]]:
    """Return the roles, those that are `stated` too, and the columns that are not recognised."""
    roles, unknown = dict(stated), []
    for column in sorted(columns, key=lambda c: role_of(c.heading) == "demand" and _is_vague(c)):
        role = role_of(column.heading)
        if _is_replaced(role, set(stated)):
            continue
        if role is None or not _may_have_role(column, role) or (role == "demand" and role in roles):
            unknown.append(column)
        elif role not in roles or (role == "id" and words_of(column.heading) == ("id",)):
            roles[role] = column
        elif role not in (*LABEL_ROLES, *PAIR_ROLES):
            choices.ask_which(role, roles[role], column)
    rivals = _add_prefixed_roles(roles, unknown, choices)
    unknown = without(unknown, [*roles.values(), *rivals])
    _add_worded_roles(roles, unknown, expects_loads=expects_loads)
    if any(roles.keys() >= set(pair) for pair in COORDINATE_PAIRS):
        roles = {role: column for role, column in roles.items() if role not in PAIR_ROLES}
    if all(roles.keys() >= set(pair) for pair in COORDINATE_PAIRS):
        answers = [choices.ignoring(roles[axis]) for axis in "xy"]
        choices.ask(
            "the table has both x and y, and latitude and longitude: keep one pair, as with "
            f"{answers[0]} {answers[1]}",
            *answers,
        )
    if "window" in roles and (ends := [roles[end] for end in WINDOW_ROLES[:2] if end in roles]):
        fault = f"gives time windows twice, beside {quoted(ends[0].heading)}"
        choices.ask_to_ignore(roles["window"], fault)
    return roles, without(unknown, roles.values())


def fits_contents(column: Column, role: str) -> bool:
    """Whether the cells bear out a role that is only inferred from the heading."""
    if role == "window":
        return holds_windows(column)
    if role in ("demand", "pickup"):
        return holds_amounts(column)
    if role in NUMERIC_ROLES:
        return holds_figures(column) and not (holds_dates(column) or holds_windows(column))
    return role != "skills" or not holds_flags(column)


def _ranks_in_words(column: Column) -> bool:
    """Whether words stand under a heading such as `service level` or `Priority flag`."""
    is_level = has_word(column.heading, {"service"}) and has_word(column.heading, {"level", "tier"})
    is_worded = is_level or has_word(column.heading, {"priority", "urgent"})
    return is_worded and not holds_figures(column)


def _is_vague(column: Column) -> bool:
    return "".join(without_unit(column.heading, ROLE_OF)) in ONLY_ALONE | {"pickup"}


def _may_have_role(column: Column, role: str) -> bool:
    """A vague heading such as `delivery` or `from` stands above words as often as numbers."""
    if role == "depot":
        return holds_flags(column)
    if role not in NUMERIC_ROLES or not _is_vague(column):
        return True
    cells = set(column.cells)
    return any(
        isinstance(cell, Unread) or not cell.lstrip("-")[:1].isalpha() for cell in cells - {""}
    )


def _is_replaced(role: str | None, by_user: set[str]) -> bool:
    """Labels and coordinates that the user chose replace others. A second demand stays."""
    if by_user & PAIR_ROLES.keys() and any(role in pair for pair in COORDINATE_PAIRS):
        return True
    for pair, other in (COORDINATE_PAIRS, COORDINATE_PAIRS[::-1]):
        if role in pair:
            return role in by_user or by_user.issuperset(other)
    return role in LABEL_ROLES and role in by_user


def _add_prefixed_roles(roles: Roles, columns: list[Column], choices: Choices) -> list[Column]:
    """Give the roles that are still free. Return the columns that compete for one."""
    closed, rivals = set(roles), []
    if closed & set(NAME_ROLES):
        closed.add("id")
    if closed & {"name", "address"}:
        closed.add("name")
    if any(closed.issuperset(pair) for pair in COORDINATE_PAIRS):
        closed.update(*COORDINATE_PAIRS)
    for column in columns:
        role = prefixed_role_of(column.heading)
        if (
            role is None
            or role in closed
            or (role in NAME_ROLES and len(set(column.cells)) < len(column.cells))
        ):
            continue
        if role not in roles:
            roles[role] = column
        elif role not in (*LABEL_ROLES, "demand"):
            choices.ask_which(role, roles[role], column)
            rivals.append(column)
    return rivals


def _add_worded_roles(roles: Roles, columns: list[Column], *, expects_loads: bool) -> None:
    """Give a free role to a column whose words and cells both fit it, if only one does."""
    found: dict[str, list[Column]] = {}
    for column in columns:
        if (role := worded_role_of(column.heading)) and fits_contents(column, role):
            found.setdefault(role, []).append(column)
        elif _ranks_in_words(column):
            found.setdefault("priority", []).append(column)
    for role, fitting in found.items():
        others = WINDOW_ROLES if role == "window" else ("window",) if role in WINDOW_ROLES else ()
        is_idle = role in ("demand", "pickup") and not expects_loads
        if len(fitting) == 1 and roles.keys().isdisjoint((role, *others)) and not is_idle:
            roles[role] = fitting[0]
