"""Opening all the tables of a problem, each with what the user says about it."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..common.errors import InputError, in_file, quoted
from ..common.limits import check_size
from .columns.choices import Choices
from .columns.questions import Question
from .columns.roles import called, headings_of
from .legs.columns import LegTable, open_legs
from .options import TableOptions, scope_of
from .sheets.sheet import Column, Sheet, Source, is_dataframe
from .sources import Sources
from .stops.header import sheet_of_stops
from .vehicles.columns import sheet_of_vehicles

LEG_TABLES = {"matrix": "distance", "durations": "time"}


class OpenTables(NamedTuple):
    stops: Sheet
    depots: Sheet | None
    fleet: Sheet | Any | None  # or what a caller in Python gave in place of a table
    legs: dict[str, LegTable]  # for the `distance` and for the `time`
    choices: dict[str, Choices]  # of the stops, the depots and the fleet


def open_tables(sources: Sources, options: TableOptions, questions: list[Question]) -> OpenTables:
    choices = {
        table: choices_for(table, getattr(sources, table), options, questions)
        for table in ("stops", "depots", "fleet", *LEG_TABLES)
    }
    needs_places = not (sources.matrix or sources.durations)
    stops = sheet_of_stops(sources.stops, choices["stops"], needs_places=needs_places)
    depots = None
    if sources.depots:
        depots = sheet_of_stops(sources.depots, choices["depots"], needs_places=False)
    elif choices["depots"].stated.keys() - set(choices["depots"].kept):
        raise InputError("--column depots.ROLE=HEADING needs a table of depots: add --depots FILE")
    fleet = open_fleet(sources.fleet, choices["fleet"])
    legs = _open_legs(sources, stops, choices)

    sheets = {"stops": stops, "depots": depots, "fleet": fleet}
    tables = [
        (sheet, choices[table]) for table, sheet in sheets.items() if isinstance(sheet, Sheet)
    ]
    tables += [(each.sheet, each.choices) for each in legs.values() if each.sheet]
    for _, own in tables:
        own.elsewhere = [
            c for sheet, other in tables if other.table != own.table for c in sheet.columns
        ]
    _check_ignored(options, tables, sources)
    has_depot_row = options.depot is None and not depots and not isinstance(fleet, Sheet)
    check_size(max(len(stops.lines) - has_depot_row, min(len(stops.lines), 1)))
    return OpenTables(stops, depots, fleet, legs, choices)


def choices_for(
    table: str, source: Source | None, options: TableOptions, questions: list[Question]
) -> Choices:
    stated = options.stated_for(table)
    stated.pop("sheet", None)
    name = "legs" if table in LEG_TABLES else table
    title = source.title if source else ""
    return Choices(name, title, stated, options.ignored, options.kept_for(table), questions)


def open_fleet(source: Source | None, choices: Choices) -> Sheet | Any | None:
    if source and (source.is_file or is_dataframe(source.content)):
        return sheet_of_vehicles(source, choices)
    return source.content if source else None


def _open_legs(sources: Sources, stops: Sheet, choices: dict[str, Choices]) -> dict[str, LegTable]:
    """A plain `from` or `to` is meant for the legs if the stops have no such heading."""
    given = {table: source for table in LEG_TABLES if (source := getattr(sources, table))}
    of_stops = choices["stops"].stated
    ends = {
        r: h
        for r, h in of_stops.items()
        if given and r in ("from", "to") and not called(stops.columns, h)
    }
    choices["stops"].stated = {role: of_stops[role] for role in of_stops if role not in ends}
    legs = {
        LEG_TABLES[table]: open_legs(
            source, replace(choices[table], stated={**ends, **choices[table].stated})
        )
        for table, source in given.items()
    }
    columns = [column for each in legs.values() if each.sheet for column in each.sheet.columns]
    for table in LEG_TABLES:
        for role, heading in {**ends, **choices[table].stated}.items():
            if not called(columns, heading) and role not in choices[table].kept:
                found = f", only {headings_of(columns)}" if columns else ""
                raise InputError(
                    f"--column: no table of legs has a column {quoted(heading)}{found}"
                )
    return legs


def _check_ignored(
    options: TableOptions, tables: list[tuple[Sheet, Choices]], sources: Sources
) -> None:
    """A heading that no table has is a typo, unless a mapping kept it from another day."""
    sheet_names = [Column(name, []) for name in sources.ignored_sheets]
    for heading in options.ignored:
        is_found = any(
            replace(own, ignore=[heading]).ignored(sheet.columns) for sheet, own in tables
        )
        if not (
            is_found or called(sheet_names, heading) or heading in (options.from_mapping or ())
        ):
            sheet, own = next(
                (each for each in tables if each[1].table == scope_of(heading)[0]), tables[0]
            )
            others = headings_of((column for column in sheet.columns if column.heading), 30)
            with in_file(own.title):
                raise InputError(f"--ignore: there is no column {quoted(heading)}, only {others}")
