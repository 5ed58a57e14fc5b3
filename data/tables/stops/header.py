"""Finding the header of a table of stops or depots, and asking where its coordinates are."""

import re
from collections.abc import Sequence
from functools import cache

from ...common.errors import InputError, in_file, quoted
from ...common.limits import check_size
from ..columns.choices import Choices
from ..columns.contents import values_of
from ..columns.coordinates import coordinate_pairs, has_places, two_coordinates
from ..columns.questions import Answer
from ..columns.roles import headings_of
from ..headings.places import axis_of, end_named_by
from ..headings.stops import STATED_ROLE_OF, any_role_of
from ..headings.words import DEPOT_WORDS, has_word, main_words, usual_role, words_of
from ..sheets.sheet import (
    Column,
    Sheet,
    Source,
    best_header,
    header_above_numbers,
    is_dataframe,
    is_number,
    sheet_below,
    sheet_from_dataframe,
)

DEGREES = re.compile(r"-?(1[0-7]\d|\d\d?)[.,]\d{2,}")
BEYOND_A_LATITUDE = re.compile(r"-?(9\d|\d{3})")


def sheet_of_stops(source: Source, choices: Choices, *, needs_places: bool) -> Sheet:
    """Take as the header the row, and the separator, that give the most roles."""
    stated = {
        words_of(str(heading)): usual_role(role, STATED_ROLE_OF) or role
        for role, heading in choices.stated.items()
    }

    @cache
    def role(heading: str) -> str | None:
        if sum(map(str.isdigit, heading)) > 4 and words_of(heading) not in stated:
            return None  # a cell of data, or a whole row split at the wrong separator
        if axis := axis_of(heading):
            return stated.get(words_of(heading)) or axis[0]
        is_name = choices.table == "depots" and has_word(heading, DEPOT_WORDS)
        return (
            stated.get(words_of(heading)) or any_role_of(heading) or ("name" if is_name else None)
        )

    def rank(headings: list[str], separator: str) -> tuple[bool, bool, int]:
        roles = {*map(role, headings)} - {None}
        return has_places(roles), separator != " " and len(roles) > 1, len(roles)

    with in_file(source.title):
        if not source.is_file:
            if is_dataframe(source.content):
                check_size(max(len(source.content) - 1, 1))
            return sheet_from_dataframe(source.content)
        header, (is_found, _, known) = best_header(source.content, rank)
        is_doubtful = not is_found and (known < 2 or any(map(is_number, header.headings)))
        if is_doubtful and (by_shape := header_above_numbers(source.content)):
            return sheet_below(source.content, by_shape)
        if is_found or known > 1 or (known and (stated or not needs_places)):
            return sheet_below(source.content, header)
        formats = "VRPLIB (with DIMENSION), Solomon, Li & Lim, or " if header.separator else ""
        prefix = "" if choices.table == "stops" else f"{choices.table}."
        raise InputError(
            f"the format is not recognised: expected {'' if prefix else formats}a table with a "
            "header row such as 'id,x,y,demand' or 'id,lat,lon,demand'. For other headings, add "
            f"--column {prefix}lat=HEADING --column {prefix}lon=HEADING"
        )


def ask_for_coordinates(sheet: Sheet, unknown: Sequence[Column], choices: Choices) -> list[Column]:
    """Return the columns that are suggested."""
    filled = [column for column in sheet.columns if any(column.cells)]
    text = f"the table needs the columns x and y, or lat and lon, but has {headings_of(filled)}"
    found = next(iter(coordinate_pairs(unknown).values()), {})
    degrees = [c for c in unknown if c.heading and all(map(DEGREES.fullmatch, values_of(c)))]
    points = [c for c in unknown if c.heading and all(map(_is_point, values_of(c)))]
    if not found and len(degrees) == 2:
        degrees.sort(key=lambda column: any(map(BEYOND_A_LATITUDE.match, column.cells)))
        found = {"lat": degrees[0], "lon": degrees[1]}
    elif not found and len(points) in (1, 2):
        points.sort(key=lambda column: end_named_by(main_words(column.heading)) != "origin")
        found = dict(zip(("origin latlon", "latlon")[-len(points) :], points, strict=True))
    answers: list[Answer] = [choices.stating(role, column) for role, column in found.items()]
    if answers:
        names = " and ".join(quoted(column.heading) for column in found.values())
        text += f". If they stand in {names}, in this order, add {' '.join(map(str, answers))}"
    else:
        answers = [choices.stating("lat", None), choices.stating("lon", None)]
        text += (
            f": name them, as in {answers[0]} {answers[1]}, or {choices.stating('latlon', None)} "
            "for both in one; or give distances with --matrix"
        )
    choices.ask(text, *answers)
    return list(found.values())


def _is_point(cell: str) -> bool:
    return all(map(DEGREES.fullmatch, two_coordinates(cell) or [""]))
