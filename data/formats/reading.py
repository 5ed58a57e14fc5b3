"""Reading an instance in any format. The content tells which it is, not the file's suffix."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from ..draft import Draft, build
from ..errors import InputError, blaming
from ..files import PathLike
from ..geometry import SELF_ROUNDING_METRICS
from ..instance import Instance
from ..notes import Notes
from ..sets.catalogue import SETS, BenchmarkSet
from ..tables.stops import TableOptions, instance_from_text
from ..text import half_width, read_text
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
    speed: float | str | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    depot: str | Sequence[float] | None = None,
) -> Instance:
    """Read a VRPLIB, TSPLIB, Solomon or Li & Lim file, or a table of stops in CSV or TSV.

    Parameters
    ----------
    path : path-like
    rounding : {"auto", "nearest", "exact", "truncate1", "ceil"}
        "auto" follows the convention of the file's format, or of the fetched set that it is in.
    capacity, vehicles, objective : optional
        These override the file. A table without a capacity column needs `capacity`.
    speed : float or str, optional
        With its unit, such as "30km/h" or "20mph". A bare number is km/h for latitude and
        longitude with times of a known unit, per hour with clock times, else per unit of time.
    columns : mapping, optional
        For a table, the heading of each role that is not recognised: `{"demand": "Crates"}`.
    ignore : iterable of str, optional
        The headings of columns that do not matter.
    depot : str or pair of float, optional
        The id of a table's depot, or the coordinates of one that it lacks.

    Returns
    -------
    Instance
        Its `how_read` tells how a table was understood.

    Warns
    -----
    InputWarning
        If the input may not say what was meant, such as a speed of 1,800 km/h.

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
    table, notes = TableOptions(columns, ignore, depot), Notes()
    with blaming(path):
        text = read_text(path)
        if (parse := _parser_for(text)) is None:
            instance = instance_from_text(text, Path(path).stem, table, options, notes)
        elif columns or ignore or depot is not None:
            raise InputError("--column, --ignore and --depot are for tables of stops only")
        else:
            draft = parse(half_width(text), Path(path).stem)
            published = fetched_set(path) if parse is parse_vrplib else None
            if published and draft.fields.get("metric") not in SELF_ROUNDING_METRICS:
                draft.fields["rounding"] = published.rounding
            instance = build(draft, options, notes)
    notes.raise_warnings(stacklevel=2)
    return instance


def fetched_set(path: PathLike) -> BenchmarkSet | None:
    """Return the set that an instance file belongs to, if it lies where `fetch` puts it."""
    for folder in (Path(path).absolute().parent, Path(path).resolve().parent):
        if folder.name == "Instances" and folder.parent.name in SETS:
            return SETS[folder.parent.name]
    return None


def _parser_for(text: str) -> Callable[[str, str], Draft] | None:
    """Return the parser of a benchmark format, or None for a table."""
    head = half_width(text[:HEAD_CHARACTERS])
    if VRPLIB_MARK.search(head):
        return parse_vrplib
    if SOLOMON_MARK.search(head):
        return parse_solomon
    if LI_LIM_MARK.match(head):
        return parse_li_lim
    if SOLUTION_MARK.search(head):
        raise InputError("this is a solution, where an instance is expected")
    return None
