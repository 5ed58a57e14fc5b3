"""A square table of distances or times, from the stop of each row to the stop of each column."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from ...common.errors import InputError, counted, quoted
from ...common.ids import loose_id
from ...common.limits import check_size
from ...common.notes import Notes
from ...model.geometry import Floats
from ..sheets.cells import CellReader
from ..sheets.number_formats import with_unit
from ..sheets.sheet import (
    Column,
    Grid,
    Header,
    Sheet,
    Source,
    is_dataframe,
    is_filler,
    is_number,
    possible_headers,
    rows_below,
)
from .legs import (
    BANS,
    LegMatrix,
    mirror_triangle,
    places_in,
    read_measures,
    unit_in,
    unit_of_square,
)
from .square_frames import read_frame

HEAD_CHARACTERS = 1_000_000  # the labels of the largest matrix fit


def read_square(
    source: Source, role: str, names: Sequence[Sequence[str]], notes: Notes
) -> LegMatrix:
    """`role` is distance or time. `names` are the stops' ids, and then any other labels."""
    size = len(names[0])
    check_size(size - 1, has_matrix=True)
    if not source.is_file:
        return read_frame(source.content, role, names, notes)
    headers = list(possible_headers(source.content, HEAD_CHARACTERS))
    if header := _above_bare_numbers(source.content, headers, size):
        columns, how = list(range(size)), "a square table without labels, by position"
        rows: Iterable[tuple[int, int, list[str]]] = (
            (stop, line, cells) for stop, (line, cells) in enumerate(_rows(source.content, header))
        )
    else:
        header, how = _row_of_labels(headers, names), "a square table, from row to column"
        columns, rows = _labelled(source.content, header, names)

    above = [h.headings for h in headers if h.separator == header.separator]
    corner = [cell for cell in header.headings[: min(columns)] if cell]
    title = " ".join([source.heading, *chain(*above[: max(header.last_line - 1, 0)]), *corner])
    sheet = Sheet([], [], header.separator, isinstance(source.content, Grid))
    heading = Column(title.strip()[-100:], [])
    matrix, unit = _matrix(sheet, rows, columns, heading, role)
    unit = unit or unit_of_square(heading, role, notes)
    mirror_triangle(matrix, np.isinf(matrix) & ~np.eye(size, dtype=bool), notes)
    return LegMatrix(matrix, unit, how)


def labels_of_square(source: Source) -> tuple[set[str], int]:
    """Return the labels above a square table, if it has any, and its width."""
    if not source.is_file:
        table = source.content
        if not is_dataframe(table):
            return set(), len(table) if isinstance(table, Sized) else 0
        return set() if hasattr(table.columns, "step") else {*map(str, table.columns)}, len(table)
    headers = list(possible_headers(source.content, HEAD_CHARACTERS))
    widths = [sum(map(bool, header.headings)) * (header.separator != " ") for header in headers]
    if max(widths) < 2:
        widths = [len(header.headings) for header in headers]
    wide = max(2, max(widths) // 2) if max(widths) > 1 else 0
    header = next(header for header, width in zip(headers, widths, strict=True) if width >= wide)
    cells = header.headings
    if _above_bare_numbers(source.content, headers, len(cells)):
        return set(), len(cells)
    return {*cells} - {""}, len(cells)


def _rows(content: str | Grid, header: Header) -> Iterator[tuple[int, list[str]]]:
    return ((line, cells) for line, cells in rows_below(content, header) if not is_filler(cells))


def _above_bare_numbers(content: str | Grid, headers: list[Header], size: int) -> Header | None:
    """Return where a table starts that has just a number for each leg, if it is one."""
    for header in headers:
        cells = header.headings
        if len(cells) == size and is_number(cells[0]) and all(map(_is_measure, cells)):
            start = Header([], header.last_line - 1, header.separator)
            is_first = not any(
                sum(map(bool, other.headings)) > 1 and other.separator == header.separator
                for other in headers
                if other.last_line < header.last_line
            )
            is_square = is_first and sum(1 for _ in _rows(content, start)) == size
            return start if is_square else None
    return None


def _is_measure(cell: str) -> bool:
    return is_number(cell) or cell.casefold() in BANS


def _known(names: Sequence[Sequence[str]]) -> set[str]:
    """Return all that may be a label. An empty name is none, or it would match the corner."""
    return {loose_id(name) for of in names for name in of} - {""}


def _row_of_labels(headers: list[Header], names: Sequence[Sequence[str]]) -> Header:
    """Return the first row that is mostly labels. Numbers in later rows may be ids by chance."""
    known = _known(names)
    counts = [len({*map(loose_id, header.headings)} & known) for header in headers]
    if max(counts) < 2:
        size = len(names[0])
        raise InputError(
            f"expected a square table with the stops' ids, such as {quoted(names[0][-1])}, above "
            f"its columns and before its rows; {size} rows of {size} numbers; or the columns from, "
            "to, distance and time"
        )
    separator = headers[counts.index(max(counts))].separator
    enough = max(2, max(counts) // 2)
    pairs = zip(headers, counts, strict=True)
    return next(header for header, n in pairs if n >= enough and header.separator == separator)


def _labelled(
    content: str | Grid, header: Header, names: Sequence[Sequence[str]]
) -> tuple[list[int], Iterator[tuple[int, int, list[str]]]]:
    """Return the place of each stop's column, and each stop with its line and cells."""
    labels = header.headings
    first = next((cells for _, cells in islice(_rows(content, header), 1)), [])
    if len(first) == len(labels) + 1 and first[-1]:  # R writes no corner
        labels = ["", *labels]
    at = next((place for place, cell in enumerate(first) if cell), 0)
    has_row_labels = loose_id(labels[at]) not in _known(names)
    skipped = at + has_row_labels
    columns = [skipped + place for place in places_in(labels[skipped:], names, "column")]
    if has_row_labels:
        labels = [cells[at] if at < len(cells) else "" for _, cells in _rows(content, header)]
    else:  # so the rows are in the order of the columns
        labels = labels[at:]
        if (count := sum(1 for _ in _rows(content, header))) != len(labels):
            raise InputError(
                f"the table has {counted(count, 'row')} without labels for {len(labels)} columns"
            )
    stop_at = {place: stop for stop, place in enumerate(places_in(labels, names, "row"))}
    rows = enumerate(_rows(content, header))
    width = len(header.headings) + (len(first) == len(header.headings) + 1 and bool(first[-1]))

    def checked(line: int, cells: list[str]) -> list[str]:
        if any(cells[width:]):
            raise InputError(f"line {line}: there are more cells than labels above them")
        return cells

    return columns, (
        (stop_at[place], line, checked(line, cells))
        for place, (line, cells) in rows
        if place in stop_at
    )


def _matrix(
    sheet: Sheet,
    rows: Iterable[tuple[int, int, list[str]]],
    columns: list[int],
    title: Column,
    role: str,
) -> tuple[Floats, str | None]:
    """Convert plain rows at once. The others are read together, as a column of a table is."""
    matrix, width = np.empty((len(columns),) * 2), max(columns) + 1
    stops, lines, cells = [], [], []
    for stop, line, row in rows:
        if len(row) < width and len(row) != columns[stop] + 1:  # a lower triangle may end early
            raise InputError(f"line {line}: expected {width} cells, not {len(row)}")
        row = row + [""] * (width - len(row))
        row[columns[stop]] = "0"
        wanted = [row[place] for place in columns]
        sheet.refuse_unread([Column("", wanted)])
        wanted = [*map(with_unit, wanted)] if sheet.in_workbook else wanted
        if (numbers := _plain(wanted, sheet.separator)) is not None:
            matrix[stop] = numbers
        else:
            stops.append(stop)
            lines += [line] * len(wanted)
            cells += wanted
    unit = unit_in(title, role)
    if not stops:
        return matrix, unit
    column = title._replace(heading=f"{role} {title.heading}".strip(), cells=cells)
    reader = CellReader(sheet._replace(lines=lines), [column], [])
    values, own_unit = read_measures(reader, column, role)
    if own_unit != unit and len(stops) < len(columns):
        raise InputError(f"line {lines[0]}: some cells have a unit and others none: use one form")
    matrix[stops] = values.reshape(len(stops), -1)
    return matrix, own_unit


def _plain(cells: list[str], separator: str) -> Floats | None:
    if separator == ";" and any("." in cell for cell in cells):  # 1.200 may be over a thousand
        return None
    with suppress(ValueError):
        numbers = np.array([cell or "inf" for cell in cells], dtype=np.float64)
        return numbers if numbers.min() >= 0 else None
    return None
