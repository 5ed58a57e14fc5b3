"""What the user says about a problem's tables."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..common.errors import InputError, quoted
from ..common.files import PathLike
from ..roads.legs import OnProgress
from .columns.questions import Answer
from .depots.rows import DepotChoice
from .headings.words import words_of

#: What may stand before a role in `--column`, and the tables to which it then belongs
SCOPES = {
    "stops": ["stops"],
    "fleet": ["fleet"],
    "vehicles": ["fleet"],
    "depots": ["depots"],
    "legs": ["matrix", "durations"],
    "matrix": ["matrix"],
    "durations": ["durations"],
}


class TableOptions(NamedTuple):
    """The options of `read_instance` that concern tables."""

    columns: Mapping[str, str] | None = None
    ignore: Iterable[str] | None = None
    depot: DepotChoice | None = None
    fleet: Any = None
    matrix: Any = None
    durations: Any = None
    open: bool | None = None
    max_shift: float | str | None = None
    osrm: str | None = None
    on_progress: OnProgress | None = None
    depots: Any = None
    mapping: PathLike | None = None
    fleet_rows: str | None = None
    #: The roles and ignored headings that come from the mapping. Today's tables may lack them.
    from_mapping: frozenset[str] | None = None

    @property
    def ignored(self) -> list[str]:
        return [self.ignore] if isinstance(self.ignore, str) else [*map(str, self.ignore or ())]

    @property
    def choices(self) -> list[Answer]:
        """The roles and the ignored columns, as options of the command line."""
        stated = (self.columns or {}).items()
        return [
            *(Answer("--column", f"{role}={heading}") for role, heading in stated),
            *(Answer("--ignore", heading) for heading in self.ignored),
        ]

    def stated_for(self, table: str) -> dict[str, str]:
        """Return the headings of one table by role, with nothing before the roles."""
        split = ((*scope_of(role), heading) for role, heading in (self.columns or {}).items())
        return {role: str(heading) for scope, role, heading in split if table in SCOPES[scope]}

    def kept_for(self, table: str) -> set[str]:
        split = map(scope_of, self.from_mapping or ())
        return {role for scope, role in split if table in SCOPES[scope]}

    def with_choices(self, choices: Iterable[Answer]) -> TableOptions:
        """Add options `--column` and `--ignore`. Each replaces those that it contradicts."""
        columns, ignored = dict(self.columns or {}), self.ignored
        for flag, value, _ in choices:
            if flag == "--ignore":
                columns = {r: h for r, h in columns.items() if not _ignores(value, r, h)}
                ignored.append(value)
                continue
            role, heading = split_column_option(value)
            columns = {r: h for r, h in columns.items() if _key(r, h) != _key(role, heading)}
            columns[role] = heading
            ignored = [name for name in ignored if not _ignores(name, role, heading)]
        return self._replace(columns=columns, ignore=ignored)


def scope_of(role: str) -> tuple[str, str]:
    """Split `fleet.count` into its table and its role. Most plain roles belong to the stops."""
    scope, dot, rest = role.partition(".")
    if dot and scope.strip().casefold() in SCOPES:
        return scope.strip().casefold(), rest
    is_of_legs = words_of(role.partition("(")[0]) in (("distance",), ("time",))
    return "legs" if is_of_legs else "stops", role


def split_column_option(text: str) -> tuple[str, str]:
    role, _, heading = (part.strip() for part in text.partition("="))
    if not (role and heading):
        raise InputError(f"--column takes ROLE=HEADING, as in demand=Crates, not {quoted(text)}")
    return role, heading


def _key(role: str, heading: str) -> tuple[str, ...]:
    """Any number of columns may skip rows, but other roles go to one."""
    words = words_of(role.partition("(")[0])
    return (*words, heading) if "skip" in words else words


def _ignores(ignored: str, role: str, heading: str) -> bool:
    return ignored in (heading, f"{scope_of(role)[0]}.{heading}")
