"""Solomon's format for time windows, and Li and Lim's for pickup and delivery."""

import re
from typing import Any

import numpy as np

from ..common.errors import InputError, figure, quoted
from ..common.limits import MAX_CUSTOMERS, check_size
from ..common.text import parse_number, split_lines
from ..draft import Draft
from ..model.geometry import Floats

SOLOMON_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
LI_LIM_COLUMNS = (*SOLOMON_COLUMNS, "pickup", "delivery")
SOLOMON_HEADING = re.compile(
    r"(VEHICLES?|NUMBER|CAPACITY|CUSTOMERS?|CUST|NO|[XY]COORD|DEMAND|READY|DUE|DATE|SERVICE|TIME"
    r"|[\s.:])++",
    re.IGNORECASE,
)

Row = tuple[int, list[str]]


def parse_solomon(text: str, name: str) -> Draft:
    rows = _rows(text)
    if not SOLOMON_HEADING.fullmatch(" ".join(rows[0][1])):
        name = " ".join(rows.pop(0)[1])
    rows = [row for row in rows if not SOLOMON_HEADING.fullmatch(" ".join(row[1]))]
    check_size(len(rows) - 2)
    vehicles, capacity = _numbers(rows[0], ("vehicles", "capacity"))
    table, lines = _stops(rows[1:], SOLOMON_COLUMNS)
    fields = {"name": name, "vehicles": vehicles, "capacity": capacity}
    return Draft(fields | {"coordinates": table[:, 1:3]} | _service_fields(table[:, 3:]), lines)


def parse_li_lim(text: str, name: str) -> Draft:
    rows = _rows(text)
    check_size(len(rows) - 2)
    header = ("vehicles", "capacity", "speed")[: max(2, len(rows[0][1]))]
    fields: dict[str, Any] = dict(zip(header, _numbers(rows[0], header), strict=True))
    fields["speed"] = fields.get("speed") or 1.0  # some published files write 0
    table, lines = _stops(rows[1:], LI_LIM_COLUMNS)
    fields.update(name=name, objective="vehicles-first", coordinates=table[:, 1:3])
    return Draft(fields | request_fields(table[:, 0], table[:, 3:], lines), lines)


def request_fields(nodes: Floats, table: Floats, lines: list[int]) -> dict[str, Any]:
    """Read the columns demand, earliest, latest, service time, pickup and delivery."""
    row_of = {node: row for row, node in enumerate(nodes.tolist())}
    pickup_of = np.zeros(len(nodes), dtype=np.int64)
    for row, (pickup, delivery) in enumerate(table[:, 4:].tolist()):
        for partner, its_column in ((pickup, 5), (delivery, 4)):
            if partner and (
                partner not in row_of or table[row_of[partner], its_column] != nodes[row]
            ):
                raise InputError(
                    f"line {lines[row]}: node {figure(nodes[row])} is paired with node "
                    f"{figure(partner)}, which is missing or does not name it in return"
                )
        pickup_of[row] = row_of[pickup] if pickup else 0
    return _service_fields(table) | {"pickup_of": pickup_of}


def _service_fields(table: Floats) -> dict[str, Any]:
    return {"demands": table[:, 0], "time_windows": table[:, 1:3], "service_times": table[:, 3]}


def _rows(text: str) -> list[Row]:
    if text.count("\n") > 2 * MAX_CUSTOMERS:
        raise InputError(f"the file exceeds the limit of {MAX_CUSTOMERS:,} customers")
    rows = enumerate((line.partition("#")[0].split() for line in split_lines(text)), 1)
    return [row for row in rows if row[1] not in ([], ["EOF"], ["-1"])]


def _stops(rows: list[Row], columns: tuple[str, ...]) -> tuple[Floats, list[int]]:
    """Return the rows sorted by number, which must count up from the depot's 0 or 1."""
    numbered = sorted((_numbers(row, columns), row[0]) for row in rows)
    first = 1 if numbered[0][0][0] == 1 and columns == SOLOMON_COLUMNS else 0
    for expected, (values, line) in enumerate(numbered, first):
        if values[0] != expected:
            raise InputError(f"line {line}: expected node {expected}, not {figure(values[0])}")
    return np.array([values for values, _ in numbered]), [line for _, line in numbered]


def _numbers(row: Row, columns: tuple[str, ...]) -> list[float]:
    line, words = row
    if len(words) != len(columns):
        raise InputError(
            f"line {line}: expected {len(columns)} numbers ({', '.join(columns)}), "
            f"not {quoted(' '.join(words))}"
        )
    return [
        parse_number(word, line, f"the column '{column}'")
        for word, column in zip(words, columns, strict=True)
    ]
