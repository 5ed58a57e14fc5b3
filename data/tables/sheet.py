"""The grid of cells in a CSV or TSV file, or in a DataFrame."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import InputError, listed, quoted
from ..limits import MAX_CUSTOMERS, check_size
from ..text import split_lines
from .columns import Column, role_of

if TYPE_CHECKING:
    from pandas import DataFrame

SEPARATORS = ",;\t| "
TITLE_ROWS = 100
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt)( demand| load)?:?", re.IGNORECASE)


class Sheet(NamedTuple):
    columns: list[Column]
    lines: list[int]  # where each row stands
    separator: str = ""  # empty for a DataFrame

    @property
    def unit(self) -> str:
        return "line" if self.separator else "row"

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.unit} {self.lines[row]}: {message}")


class Header(NamedTuple):
    headings: list[str]
    last_line: int
    separator: str


def sheet_from_text(text: str) -> Sheet:
    header = _find_header(text)
    headings, width = header.headings, len(header.headings)
    named = max(place for place, heading in enumerate(headings, 1) if heading)
    rows, lines = [], []
    for line, cells in _rows_below(text, header):
        if cells == headings or _is_not_a_stop(cells):
            continue
        if len(cells) > named and (any(cells[width:]) or any(map(_is_number, cells[named:]))):
            raise InputError(
                f"line {line}: there are more cells than the {named} headings; "
                f"put quotes around any cell that contains {quoted(header.separator)}"
            )
        rows.append(cells if len(cells) >= width else cells + [""] * (width - len(cells)))
        lines.append(line)
        if len(rows) > MAX_CUSTOMERS + 1:
            raise InputError(f"the table exceeds the limit of {MAX_CUSTOMERS:,} customers")
    if rows and _sums_the_rows_above(rows):
        del rows[-1], lines[-1]
    columns = [Column(name, [row[place] for row in rows]) for place, name in enumerate(headings)]
    return Sheet(columns, lines, header.separator)


def sheet_from_dataframe(frame: DataFrame) -> Sheet:
    """Write the cells as a CSV file would hold them, so that both pass the same checks."""
    if not hasattr(frame, "iloc") or frame.ndim != 2:
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    check_size(len(frame) - 1)
    is_filled = frame.notna().any(axis=1).to_numpy()
    frame = frame[is_filled]
    columns = []
    for heading, values in frame.items():
        pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
        cells = ["" if is_missing else _as_cell(value) for value, is_missing in pairs]
        columns.append(Column(str(heading), cells))
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        heading = str(frame.index.name)
        columns.append(Column(heading if role_of(heading) else "name", [*map(str, frame.index)]))
    return Sheet(columns, is_filled.nonzero()[0].tolist())


def _as_cell(value: Any) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value).strip()


def _find_header(text: str) -> Header:
    """Take the row and the separator that give the most known headings."""
    head = list(islice(split_lines(text[:100_000]), TITLE_ROWS))
    candidates = []
    for separator in SEPARATORS:
        reader = csv.reader(head, delimiter=separator, skipinitialspace=True)
        for cells in reader:
            headings = [cell.strip() for cell in cells]
            if headings:
                headings[0] = headings[0].removeprefix("# ")  # as numpy.savetxt writes it
            roles = set(map(role_of, headings[:200])) - {None}
            has_points = {"x", "y"} <= roles or {"latitude", "longitude"} <= roles
            rank = (has_points, separator != " " and len(roles) > 1, len(roles))
            candidates.append((rank, Header(headings, reader.line_num, separator)))
    (has_points, _, known), header = max(candidates, key=lambda candidate: candidate[0])
    if has_points:
        return header
    if known > 1:
        raise InputError(
            f"line {header.last_line}: the table needs the columns x and y, or lat and lon, "
            f"but has {listed([quoted(heading) for heading in header.headings])}"
        )
    raise InputError(
        "the format is not recognised: expected VRPLIB (with DIMENSION), Solomon, Li & Lim, or a "
        "table with a header row such as 'id,x,y,demand' or 'id,lat,lon,demand'"
    )


def _rows_below(text: str, header: Header) -> Iterator[tuple[int, list[str]]]:
    if '" ' in text and header.separator != " ":
        text = re.sub(rf'" ++(?=[{header.separator}\n]|$)', '"', text)
    body = islice(split_lines(text), header.last_line, None)
    # Strict, because an unclosed quote would otherwise swallow the stops below it.
    reader = csv.reader(body, delimiter=header.separator, skipinitialspace=True, strict=True)
    line = header.last_line + 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = header.last_line + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: the quotes in this row do not pair up ({error})") from None


def _is_not_a_stop(cells: list[str]) -> bool:
    """Recognise empty rows, comments and totals. A stop has at least two numbers."""
    first = next(filter(None, cells), "")
    if first.startswith("#"):
        return not any(map(_is_number, cells))
    if TOTAL.fullmatch(first):
        return "" in cells and sum(map(_is_number, cells)) < 2
    return not first


def _sums_the_rows_above(rows: list[list[str]]) -> bool:
    """Tell a last row of totals, coordinates included, from a customer called Total."""
    if not TOTAL.fullmatch(rows[-1][0]):
        return False
    sums = 0
    for cells in zip(*rows, strict=False):
        with suppress(ValueError):
            *above, last = (float(cell.replace(",", ".") or 0) for cell in cells)
            sums += last != 0 and math.isclose(sum(above), last)
    return sums >= 2


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+\N{MINUS SIGN}]?[.,]?\d[\d.,\s]*+([eE][-+]?\d+|°.*)?", cell))
