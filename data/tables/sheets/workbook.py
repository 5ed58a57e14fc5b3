"""An .xlsx workbook, unpacked within a limit and read sheet by sheet."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook

from ...common.errors import InputError, in_file, listed, quoted
from ...common.files import PathLike
from ...common.limits import MAX_WORKBOOK_BYTES
from ...common.notes import Notes
from ...common.text import ZIP_SIGNATURE, clean_text, read_bytes
from .sheet import Source
from .worksheet import Markup, grid_of

MAIN_PART = "xl/workbook.xml"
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
            self._padded_styles = self._styles_with_leading_zeros()
        sheets = main.iterfind(".//{*}sheet")
        shown = [
            sheet.get("name", "") for sheet in sheets if sheet.get("state", "visible") == "visible"
        ]
        self.names = [name for name in shown if name in self._part_of]
        self.hidden_names = [name for name in self._part_of if name not in shown]
        self._awaits_calculation = any(
            settings.get("fullCalcOnLoad") in ("1", "true")
            for settings in main.iterfind("{*}calcPr")
        )

    def is_empty(self, name: str) -> bool:
        return not re.search(rb"<(\w+:)?(v|is|f)[ >]", self._parts[self._part_of[name]])

    def sheet(self, name: str, notes: Notes) -> Source:
        title = f"{self.path}, sheet {quoted(name)}"
        with in_file(title), _refusing_damage():
            markup = Markup(self._parts[self._part_of[name]], self._padded_styles)
            values = self._reader.get_sheet_by_name(name).to_python(skip_empty_area=False)
            grid = grid_of(values, markup, awaits_calculation=self._awaits_calculation)
        filled = [row for row in markup.hidden_rows if any(map(any, grid.rows[row : row + 1]))]
        if filled:
            rows = listed([str(row + 1) for row in filled])
            notes.warnings.append(
                f"the sheet {quoted(name)} has hidden rows, which count too: {rows}"
            )
        return Source(grid, title, name)

    @cached_property
    def _reader(self) -> CalamineWorkbook:
        """It gets the parts as they were unpacked here, since an archive can understate them."""
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as stored:
            for name, part in self._parts.items():
                stored.writestr(name, part)
        archive.seek(0)
        return CalamineWorkbook.from_filelike(archive)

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

    def _styles_with_leading_zeros(self) -> dict[str, int]:
        """Return the digits of each style such as `00000`, which shows 7 as 00007."""
        styles = ElementTree.fromstring(self._parts.get("xl/styles.xml", b"<none/>"))
        digits = {
            form.get("numFmtId"): len(code)
            for form in styles.iterfind("{*}numFmts/{*}numFmt")
            if re.fullmatch("00+", code := form.get("formatCode", ""))
        }
        forms = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(index): digits[form] for index, form in enumerate(forms) if form in digits}


def read_file(path: PathLike) -> str | Workbook:
    """Return a file's text, unless its content shows it to be a workbook."""
    with in_file(path):
        content = read_bytes(path)
        return Workbook(content, path) if content.startswith(ZIP_SIGNATURE) else clean_text(content)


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
