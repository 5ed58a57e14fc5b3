"""What a sheet's XML says of its cells, beyond their values."""

import re
from array import array
from functools import cache
from typing import NamedTuple
from xml.parsers import expat

COLUMN_LETTERS = re.compile(r"[A-Za-z]{1,3}")
START_TAG = re.compile(rb"(<[\w.:-]++)[^>]*+>")
CELL_TYPE = re.compile(rb"""\st\s*+=\s*+["']\w++["']""")
PACKED_COLUMNS = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ"
TRUE = ("1", "true")

Place = tuple[int, int]  # row and column, from 0


class CellRange(NamedTuple):
    rows: range
    columns: range

    @property
    def corner(self) -> Place:
        return self.rows.start, self.columns.start


class Markup:
    """`rows`, `columns` and `styles` have an entry for each filled cell, in the file's order."""

    def __init__(self, xml: bytes) -> None:
        self.rows, self.columns, self.styles = array("l"), array("l"), array("l")
        self.formulas: dict[Place, bool] = {}  # and whether each one has stored a text
        self.array_formulas: list[CellRange] = []  # only the first cell of each has the formula
        self.errors: list[Place] = []
        self.merged: list[CellRange] = []
        self.hidden_rows: list[int] = []
        self.hidden_columns: list[range] = []
        self._xml, self._offsets = xml, array("l")
        self._row = self._column = self._offset = -1
        self._cell: dict[str, str] = {}
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.Parse(xml, True)
        del self._parser  # it refers back to this object, which would then outlive its use

    @property
    def area(self) -> int:
        """The number of cells from A1 to the last filled row and column."""
        return (max(self.rows, default=-1) + 1) * (max(self.columns, default=-1) + 1)

    def packed(self) -> bytes:
        """Return the XML with the filled cells side by side from A1, in the same order."""
        parts, done = [], 0
        for index, offset in enumerate(self._offsets):
            if not (tag := START_TAG.match(self._xml, offset)):
                raise ValueError("a sheet is not in UTF-8")
            row, column = divmod(index, len(PACKED_COLUMNS))
            kind = b"".join(CELL_TYPE.findall(tag[0]))
            moved = b'%s r="%c%d"%s>' % (tag[1], PACKED_COLUMNS[column], row + 1, kind)
            parts += [self._xml[done:offset], moved]
            done = tag.end()
        return b"".join([*parts, self._xml[done:]])

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell, self._offset = attributes, self._parser.CurrentByteIndex
            if reference := attributes.get("r"):
                self._row, self._column = _place(reference)
            else:
                self._column += 1
        elif tag in ("v", "is", "f") and self._offset >= 0:
            self._add_content(tag, attributes)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in TRUE:
                self.hidden_rows.append(self._row)
        elif tag == "col" and attributes.get("hidden") in TRUE:
            self.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "mergeCell":
            self.merged.append(_range(attributes.get("ref", "")))
        elif tag == "extLst":  # its rules for colours and lists have formulas, which are no cells
            self._offset = -1

    def _add_content(self, tag: str, attributes: dict[str, str]) -> None:
        place, kind = (self._row, self._column), self._cell.get("t")
        if not self._offsets or self._offsets[-1] != self._offset:
            self._offsets.append(self._offset)
            self.rows.append(self._row)
            self.columns.append(self._column)
            self.styles.append(int(self._cell.get("s") or 0))
        if tag == "f":
            self.formulas[place] = False
            if attributes.get("t") == "array" and "ref" in attributes:
                self.array_formulas.append(_range(attributes["ref"]))
        elif kind == "e":
            self.errors.append(place)
        elif kind == "str" and place in self.formulas:
            self.formulas[place] = True


def cell_name(place: Place) -> str:
    return f"{column_name(place[1])}{place[0] + 1}"


def column_name(column: int) -> str:
    letters, number = "", column + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def _range(reference: str) -> CellRange:
    first, _, last = reference.partition(":")
    (top, left), (bottom, right) = _place(first), _place(last or first)
    return CellRange(range(top, bottom + 1), range(left, right + 1))


def _place(reference: str) -> Place:
    letters = reference.rstrip("0123456789")
    if not 0 < len(reference) - len(letters) < 10:
        raise ValueError(f"{reference[:20]!r} is not a cell")
    return int(reference[len(letters) :]) - 1, _column(letters)


@cache
def _column(letters: str) -> int:
    if not COLUMN_LETTERS.fullmatch(letters):
        raise ValueError(f"{letters[:20]!r} is not a column")
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column - 1
