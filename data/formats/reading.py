"""Reading an instance in any format. The content tells which it is, not the file's suffix."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..common.errors import InputError, in_file
from ..common.files import PathLike
from ..common.notes import Notes
from ..common.text import half_width
from ..draft import Draft, build
from ..instance import Instance
from ..model.geometry import SELF_ROUNDING_METRICS
from ..roads.legs import OnProgress
from ..sets.catalogue import SETS, BenchmarkSet
from ..tables.options import TableOptions
from ..tables.other_formats import with_fleet
from ..tables.problem import instance_from_tables
from ..tables.sheets.sheet import Source
from ..tables.sheets.workbook import read_file
from ..vroom.reading import is_request, read_request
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
    fleet: Any = None,
    matrix: Any = None,
    durations: Any = None,
    open: bool = False,
    max_shift: float | str | None = None,
    allow_unserved: bool = False,
    osrm: str | None = None,
    on_progress: OnProgress | None = None,
    depots: Any = None,
    mapping: PathLike | None = None,
    fleet_rows: str | None = None,
) -> Instance:
    """Read a VRPLIB, TSPLIB, Solomon or Li & Lim file, a table, a workbook or a VROOM request.

    Parameters
    ----------
    path : path-like
    rounding : {"auto", "nearest", "exact", "truncate1", "ceil"}
        "auto" follows the convention of the file's format, or of the fetched set that it is in.
    capacity, vehicles, objective : optional
        These override the file. A table without a capacity column needs `capacity`.
    speed : float or str, optional
        Give it with its unit, such as "30km/h" or "20mph". What a bare number means depends on
        the units of the places and times; `Instance.how_read` tells.
    columns : mapping, optional
        For a table, the heading of each role that is not recognised: `{"demand": "Crates"}`.
        Roles in the other tables have a prefix: "fleet.count", "depots.lat", "legs.from".
    ignore : iterable of str, optional
        The headings of columns that do not matter.
    depot : str or pair of float, optional
        The id of a table's depot, or the coordinates of one that it lacks.
    fleet : path-like, DataFrame or list of VehicleType, optional
        The vehicles. A workbook's sheet `Vehicles` is then not read.
    matrix, durations : path-like, DataFrame or array_like, optional
        Distances and travel times for a table of stops: square, or with a row for each leg.
        They replace a workbook's sheets `Distances` and `Durations`.
    open : bool
        Whether every route ends at its last stop.
    max_shift : float or str, optional
        For every vehicle, such as "8h". A bare number is in the unit of the other times.
    allow_unserved : bool
        Whether to serve as many stops as possible, rather than all or none.
    osrm, on_progress : optional
        For a table of stops, the server that gives distances and times, as in `with_roads`.
    depots : path-like or DataFrame, optional
        Depots in a table of their own, with their opening hours and loading times.
    mapping : path-like, optional
        A file of `--column` and `--ignore` options. `columns` and `ignore` override it.
    fleet_rows : {"vehicles", "types"}, optional
        Whether a row of the fleet without a count is one vehicle or any number. By default it is
        one vehicle if a column holds its id, plate or driver.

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
        or provably has no solution. For tables, it names all that is unsettled, a line each.
    """
    options = {
        "rounding": rounding,
        "capacity": capacity,
        "vehicles": vehicles,
        "objective": objective,
        "speed": speed,
        "allow_unserved": allow_unserved or None,
    }
    ignore = ignore if isinstance(ignore, str) else list(ignore or ())
    table = TableOptions(
        columns, ignore, depot, fleet, matrix, durations, open, max_shift, osrm, on_progress
    )._replace(depots=depots, mapping=mapping, fleet_rows=fleet_rows)
    notes = Notes()
    with in_file(path):
        content = read_file(path)
        if isinstance(content, str) and is_request(content):
            instance = read_request(content, Path(path).stem, options | table._asdict(), notes)
        elif isinstance(content, str) and (parse := _parser_for(content)):
            instance = build(_draft(path, content, parse, table, notes), options, notes)
        else:
            stops = Source(content, str(path)) if isinstance(content, str) else content
            instance = instance_from_tables(stops, Path(path).stem, table, options, notes)
    notes.raise_warnings(stacklevel=2)
    return instance


def _draft(
    path: PathLike, text: str, parse: Callable[[str, str], Draft], table: TableOptions, notes: Notes
) -> Draft:
    of_stops = [table.depot, table.depots, table.matrix, table.durations, table.osrm]
    if any(given is not None for given in of_stops) or (
        table.fleet is None and (table.columns or table.ignore or table.mapping or table.fleet_rows)
    ):
        raise InputError(
            "--column, --ignore, --mapping, --depot, --depots, --matrix, --durations and --osrm "
            "are for tables of stops only, and --fleet-rows needs --fleet"
        )
    draft = parse(half_width(text), Path(path).stem)
    published = fetched_set(path) if parse is parse_vrplib else None
    if published and draft.fields.get("metric") not in SELF_ROUNDING_METRICS:
        draft.fields["rounding"] = published.rounding
    if table.fleet is None and table.max_shift is None and not table.open:
        return draft
    return with_fleet(draft, table, notes)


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
