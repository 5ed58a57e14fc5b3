"""From a file's bytes to clean text, whichever program saved it."""

import codecs
import math
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from .errors import InputError, quoted
from .files import PathLike
from .limits import MAX_FILE_BYTES

BYTE_ORDER_MARKS = {  # UTF-32's come first, since one of them starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
ZIP_SIGNATURE = b"PK\x03\x04"
BINARY_SIGNATURES = {
    ZIP_SIGNATURE: "a workbook or ZIP archive: save the sheet as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or has a password: save it as .xlsx without one",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
}
UNDECODED = re.compile("[\udc80-\udcff]")
FOREIGN_RUN = re.compile(r"(?=[^\0-\x7f]{0,3}[\udc80-\udcff])[^\0-\x7f]{4}")
FENCE = re.compile(r"^ {0,3}(?:`{3,}|~~~)[ \w]*$", re.MULTILINE)
HALF_WIDTH = {0x3000: " "} | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)
}


def read_text(path: PathLike) -> str:
    """Return a file's text with plain line feeds."""
    return clean_text(read_bytes(path))


def read_bytes(path: PathLike) -> bytearray:
    too_large = InputError(f"the file exceeds the limit of {MAX_FILE_BYTES // 2**20:,} MiB")
    content = bytearray()
    try:
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise too_large
        with Path(path).open("rb") as file:
            while block := file.read(2**16):  # a pipe does not tell its size
                content += block
                if len(content) > MAX_FILE_BYTES:
                    raise too_large
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    return content


def clean_text(content: bytes | bytearray) -> str:
    for signature, kind in BINARY_SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"the file is {kind}")
    text = _in_its_encoding(content).rstrip("\x1a\0")  # old programs mark the end so
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    if "\0" in text:
        raise InputError("this is not a text file")
    if not text.isascii():
        text = text.translate({0xFEFF: None, 0x200B: None})  # invisible marks
    if "```" in text or "~~~" in text:
        text = _inside_fence(text)
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _inside_fence(text: str) -> str:
    """Keep only a Markdown code block, with its lines where they were."""
    fences = list(islice(FENCE.finditer(text), 3))
    if len(fences) < 2:
        return FENCE.sub("", text)
    if len(fences) > 2:
        line = text.count("\n", 0, fences[2].start()) + 1
        raise InputError(f"line {line}: a second code block begins; keep one in the file")
    start, end = fences[0].end(), fences[1].start()
    return "\n" * text.count("\n", 0, start) + text[start:end]


def half_width(text: str) -> str:
    """Turn the full-width digits, signs and letters of East Asian keyboards into plain ones."""
    return text if text.isascii() else text.translate(HALF_WIDTH)


def split_lines(text: str) -> Iterator[str]:
    """Yield lines with their line feeds, one by one, since the text may be huge."""
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def parse_number(word: str, line: int, what: str) -> float:
    """Read a finite number in plain notation, or name the line."""
    try:
        number = float(half_width(word).replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"line {line}: {quoted(word)} in {what} is not a number")
    return number


def _in_its_encoding(content: bytes | bytearray) -> str:
    marked = (name for mark, name in BYTE_ORDER_MARKS.items() if content.startswith(mark))
    encoding = next(marked, None) or _unmarked_utf16(content[:200]) or "utf-8"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8":
            raise InputError(f"byte {error.start:,} is not valid {error.encoding}") from None
    # Western text has an accent here and there, perhaps pasted into UTF-8. Other scripts' code
    # pages give long runs of such bytes and cannot be told apart, so they stay undecoded.
    text = content.decode("utf-8-sig", errors="surrogateescape")
    return text if FOREIGN_RUN.search(text) else text.translate(WINDOWS_1252)


def _unmarked_utf16(head: bytes | bytearray) -> str | None:
    """Digits and separators in UTF-16 have a zero in every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) <= len(head) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
