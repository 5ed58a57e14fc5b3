"""Checksums of a workbook's rows as they were saved, by which its reader tells what was edited."""

import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from .log_record import LOG_LABEL

MARKS_LABEL = "checksums:"  # starts each hidden cell of the summary that holds some
MARKS_IN_A_CELL = 3000
DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d [\d:]++")
UNSTABLE = re.compile(r"_x[0-9A-F]{4}_|[^\w.:-]")  # spreadsheets change spaces and line ends


def mark(cells: Iterable[str]) -> str:
    """Return a checksum of the filled cells that survives saving in another program."""
    text = "|".join(filter(None, map(_essence, cells)))
    return f"{zlib.crc32(text.encode()):08x}"


def order_mark(ids: Iterable[str]) -> str:
    return mark(["order", *ids])


def cells_of(marks: set[str]) -> list[str]:
    ordered = sorted(marks)
    starts = range(0, len(ordered), MARKS_IN_A_CELL)
    return [" ".join([MARKS_LABEL, *ordered[at : at + MARKS_IN_A_CELL]]) for at in starts]


def marks_in(cells: Iterable[str]) -> set[str]:
    return {each for cell in cells if cell.startswith(MARKS_LABEL) for each in cell.split()[1:]}


@lru_cache(maxsize=2**12)
def _essence(cell: str) -> str:
    if cell.startswith((MARKS_LABEL, LOG_LABEL)):
        return ""
    cell = cell.strip()[:1000]
    if DATE_AND_TIME.fullmatch(cell):
        return cell[:16].removesuffix(" 00:00").replace(" ", "")  # midnight may be a bare date
    if cell[:1].isdigit():
        with suppress(ValueError):
            return f"{float(cell):.10g}"
    return UNSTABLE.sub("", cell)
