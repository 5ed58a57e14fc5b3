"""The syntax of TSPLIB and VRPLIB files: `KEY : value` lines and sections of numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError, counted, figure, quoted
from ..common.text import parse_number, split_lines
from ..model.geometry import Floats, Ints

KEYWORD_LINE = re.compile(r"\n[^\S\n]*+([A-Za-z]\w*+)[^\S\n]*+([:=]?)(.*)")
COMMENT = re.compile(r"(?:#|//).*")
CHUNK = re.compile(r".{1,1000000}\S*", re.DOTALL)


class Entry(NamedTuple):
    """A keyword and all that follows it, from the rest of its line to the next keyword."""

    name: str
    line: int
    text: str

    def error(self, message: str) -> InputError:
        return InputError(f"line {self.line}: {message}")

    @property
    def word(self) -> str:
        """The first word, in capitals."""
        return "".join(self.text.split()[:1]).strip("\"'").upper()

    def number(self) -> float:
        return parse_number(self.text.strip().strip("\"'"), self.line, self.name)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the number and the words of each line that has any."""
        for number, line in enumerate(split_lines(self.text), self.line):
            if words := line.split():
                yield number, words

    def numbers(self, *, may_be_infinite: bool = False) -> Floats:
        """Return all numbers, however they are spread over lines."""
        try:
            chunks = [np.array(c[0].split(), dtype=np.float64) for c in CHUNK.finditer(self.text)]
            numbers = np.concatenate([np.empty(0), *chunks])
            if (np.isfinite(numbers) | (may_be_infinite & (numbers == np.inf))).all():
                return numbers
        except ValueError:
            pass  # go through it again, slowly, to name the line
        words = ((word, line) for line, row in self.rows() for word in row)
        return np.fromiter((parse_number(*word, self.name) for word in words), np.float64)


class NodeTable(NamedTuple):
    """A section with a row for each node, sorted by the node's number."""

    nodes: Floats
    values: Floats
    lines: Ints


def split_entries(text: str) -> Iterator[Entry]:
    text = "\n" + text
    if "#" in text or "//" in text:
        text = COMMENT.sub(lambda comment: _unless_in_name(text, comment), text)
    matches = KEYWORD_LINE.finditer(text)
    match = next(matches, None)
    preamble = Entry("", 0, text[: match.start()] if match else text)
    for line, words in preamble.rows():
        raise InputError(f"line {line}: expected a keyword such as NAME, not {quoted(words[0])}")
    line = preamble.text.count("\n") + 1
    while match:
        following = next(matches, None)
        body = text[match.start(3) : following.start() if following else len(text)]
        yield Entry(match[1].upper(), line, body)
        line += body.count("\n") + 1
        match = following


def node_table(section: Entry, dimension: int, columns: tuple[str, ...]) -> NodeTable:
    """Read a section whose rows hold a node's number and then `columns`."""
    lines = []
    for line, words in section.rows():
        if len(words) != len(columns) + 1:
            raise InputError(
                f"line {line}: a row of {section.name} holds {len(columns) + 1} numbers "
                f"(node, {', '.join(columns)}), but this is {quoted(' '.join(words))}"
            )
        lines.append(line)
    if len(lines) != dimension:
        raise section.error(
            f"{section.name} has {counted(len(lines), 'row')}, but DIMENSION is {dimension}"
        )
    table = section.numbers().reshape(dimension, -1)
    order = table[:, 0].argsort(kind="stable")
    result = NodeTable(table[order, 0], table[order, 1:], np.array(lines)[order])
    for row in np.flatnonzero(np.diff(result.nodes) == 0):
        node = figure(result.nodes[row])
        raise InputError(f"line {result.lines[row + 1]}: {section.name} lists node {node} twice")
    return result


def _unless_in_name(text: str, comment: re.Match[str]) -> str:
    """Drop a comment, but keep the end of `NAME : round #3`."""
    line = text[text.rfind("\n", 0, comment.start()) : comment.start()]
    return comment[0] if line.lstrip().upper().startswith("NAME") else ""
