"""An .xlsx workbook, unpacked within a limit and read sheet by sheet."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from typing import Any
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook

from ...common.errors import InputError, in_file, quoted
from ...common.files import PathLike
from ...common.limits import MAX_WORKBOOK_BYTES
from ...common.notes import Notes
from ...common.text import ZIP_SIGNATURE, clean_text, read_bytes
from .markup import PACKED_COLUMNS, TRUE, Markup
from .number_formats import BUILT_IN, NumberFormat
from .sheet import Source
from .worksheet import DAY_ZERO, BookSettings, Worksheet

MAIN_PART, STYLES_PART = "xl/workbook.xml", "xl/styles.xml"
MOST_CELLS_A_VALUE, SMALL_SHEET = 4, 50_000  # a sheet with more cells than these allow is sparse
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, ExpatError),
    *(KeyError, ValueError, EOFError, RuntimeError, OverflowError),
)


class Workbook:
    """`names` are those of the sheets that show, in order."""

    def __init__(self, content: bytes | bytearray, path: PathLike) -> None:
        self.path = path
        with _refusing_damage():
            self._parts = _unpacked(content)
            main = ElementTree.fromstring(self._parts[MAIN_PART])
            self._part_of = self._sheet_parts(main)
            self._settings = self._read_settings(main)
        sheets = main.iterfind(".//{*}sheet")
        shown = [
            sheet.get("name", "") for sheet in sheets if sheet.get("state", "visible") == "visible"
        ]
        self.names = [name for name in shown if name in self._part_of]
        self.hidden_names = [name for name in self._part_of if name not in shown]

    def is_empty(self, name: str) -> bool:
        return not re.search(rb"<(\w+:)?(v|is|f)[ >]", self._parts[self._part_of[name]])

    def largest(self, names: list[str]) -> str:
        """Return the sheet that holds the most, which is likelier a table than a page of notes."""
        return max(names, key=lambda name: len(self._parts[self._part_of[name]]))

    def sheet(self, name: str, notes: Notes) -> Source:
        title = f"{self.path}, sheet {quoted(name)}"
        with in_file(title), _refusing_damage():
            markup = Markup(self._parts[self._part_of[name]])
            sheet = Worksheet(markup, self._values(name, markup), self._settings)
        oddities = ["is hidden, but is read too"] * (name in self.hidden_names) + sheet.oddities()
        notes.warnings += [f"the sheet {quoted(name)} {oddity}" for oddity in oddities]
        return Source(sheet.grid, title, name)

    def _values(self, name: str, markup: Markup) -> Iterator[Any]:
        """Yield the value of each filled cell.

        The library sets memory aside for a sheet's whole area, so a sparse one is packed first.
        """
        if markup.area > MOST_CELLS_A_VALUE * len(markup.rows) + SMALL_SHEET:
            packed = _reader(self._parts | {self._part_of[name]: markup.packed()})
            for cells in _rows(packed, name):
                yield from cells + [""] * (len(PACKED_COLUMNS) - len(cells))
            return
        rows = _rows(self._whole_reader, name)
        for row, column in zip(markup.rows, markup.columns, strict=True):
            yield rows[row][column] if row < len(rows) and column < len(rows[row]) else ""

    @cached_property
    def _whole_reader(self) -> CalamineWorkbook:
        return _reader(self._parts)

    def _sheet_parts(self, main: ElementTree.Element) -> dict[str, str]:
        links = ElementTree.fromstring(self._parts["xl/_rels/workbook.xml.rels"])
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            for link in links
            if link.get("Type", "").endswith("/worksheet")
        }
        return {
            sheet.get("name", ""): targets[value]
            for sheet in main.iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id") and targets.get(value, "") in self._parts
        }

    def _read_settings(self, main: ElementTree.Element) -> BookSettings:
        styles = ElementTree.fromstring(self._parts.get(STYLES_PART, b"<none/>"))
        codes = BUILT_IN | {
            int(form.get("numFmtId", "")): form.get("formatCode", "")
            for form in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        known = {
            number: NumberFormat(code)
            for number, code in codes.items()
            if code.casefold() not in ("general", "@", "")
        }
        used = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
        options = {
            key: value
            for part in ("workbookPr", "calcPr")
            for element in main.iterfind("{*}" + part)
            for key, value in element.items()
        }
        return BookSettings(
            {style: known[number] for style, number in enumerate(used) if number in known},
            datetime(1904, 1, 1) if options.get("date1904") in TRUE else DAY_ZERO,
            options.get("fullCalcOnLoad") in TRUE
            or any(options.get(key, "1") not in TRUE for key in ("calcOnSave", "calcCompleted")),
        )


def read_file(path: PathLike) -> str | Workbook:
    """Return a file's text, unless its content shows it to be a workbook."""
    with in_file(path):
        content = read_bytes(path)
        return Workbook(content, path) if content.startswith(ZIP_SIGNATURE) else clean_text(content)


def _rows(book: CalamineWorkbook, name: str) -> list[list[Any]]:
    sheet = book.get_sheet_by_name(name, load_merged_cells=False)  # `Markup` has read those
    return sheet.to_python(skip_empty_area=False)


def _reader(parts: dict[str, bytes]) -> CalamineWorkbook:
    """Give the library the parts as they were unpacked here, since an archive can understate them.

    Without the styles it leaves numbers as they are. It would crash on a date far out of range.
    """
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as stored:
        for name in parts.keys() - {STYLES_PART}:
            stored.writestr(name, parts[name])
    archive.seek(0)
    return CalamineWorkbook.from_filelike(archive)


def _unpacked(content: bytes | bytearray) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if MAIN_PART not in archive.namelist():
            raise InputError(
                "the file is a ZIP archive, or a workbook of another kind: unpack it, or save it "
                "as .xlsx or CSV"
            )
        if (size := sum(part.file_size for part in archive.infolist())) > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"the workbook unpacks to {size / 2**20:,.0f} MiB, above the limit of "
                f"{MAX_WORKBOOK_BYTES // 2**20} MiB: save its large sheets as CSV"
            )
        parts = {}
        for part in archive.infolist():
            if part.filename.endswith((".xml", ".rels")):
                with archive.open(part) as file:
                    parts[part.filename] = file.read(part.file_size + 1)
        return parts


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*DAMAGE, CalamineError) as error:
        raise InputError(f"the workbook is damaged ({error}): save it again") from None
