"""Reading an instance in any format. The content tells which it is, not the file's suffix."""

import re
from collections.abc import Callable
from pathlib import Path

from ..draft import Draft, build
from ..errors import InputError, blaming
from ..files import PathLike
from ..instance import Instance
from ..tables.stops import parse_table
from ..text import read_text
from .solomon import parse_li_lim, parse_solomon
from .vrplib import parse_vrplib

HEAD_CHARACTERS = 20_000
VRPLIB_MARK = re.compile(
    r"^[^\S\n]*+(DIMENSION\b[^\S\n]*+[:=\d]|EDGE_WEIGHT_TYPE|[A-Z_]+_SECTION\b)", re.I | re.M
)
SOLOMON_MARK = re.compile(r"^[^\S\n]*+(VEHICLES?\s++)?NUMBER[^\S\n]++CAPACITY\b", re.I | re.M)
LI_LIM_MARK = re.compile(r"(\s*+#.*+)*+\s*+\d++([^\S\n]++[\d.]++){1,2}[^\S\n]*+\n\s*+\d")
SOLUTION_MARK = re.compile(r"^Route\s*+#?\d++\s*+:[\d ]*+$", re.M)


def read_instance(
    path: PathLike,
    *,
    rounding: str = "auto",
    capacity: float | None = None,
    vehicles: int | None = None,
    objective: str | None = None,
    speed: float | None = None,
) -> Instance:
    """Read a VRPLIB, TSPLIB, Solomon or Li & Lim file, or a table of stops in CSV or TSV.

    Parameters
    ----------
    path : path-like
    rounding : {"auto", "nearest", "exact", "truncate1", "ceil"}
        "auto" follows the convention of the file's format.
    capacity, vehicles, objective : optional
        These override the file. A table without a capacity column needs `capacity`.
    speed : float, optional
        Distance per unit of time; per hour if the table has clock times, which need it.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If the file is unreadable, malformed or ambiguous, has a constraint that is not supported,
        or provably has no solution.
    """
    options = {
        "rounding": rounding,
        "capacity": capacity,
        "vehicles": vehicles,
        "objective": objective,
        "speed": speed,
    }
    with blaming(path):
        text = read_text(path)
        return build(_parser_for(text)(text, Path(path).stem), options)


def _parser_for(text: str) -> Callable[[str, str], Draft]:
    head = text[:HEAD_CHARACTERS]
    if VRPLIB_MARK.search(head):
        return parse_vrplib
    if SOLOMON_MARK.search(head):
        return parse_solomon
    if LI_LIM_MARK.match(head):
        return parse_li_lim
    if SOLUTION_MARK.search(head):
        raise InputError("this is a solution, where an instance is expected")
    return parse_table
