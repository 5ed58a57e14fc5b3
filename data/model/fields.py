"""An instance's fields in their proper types and shapes, whether from files, arrays or tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..common.errors import InputError, check_choice, counted, quoted
from ..common.limits import (
    MAX_DEPOTS,
    MAX_LOAD_DIMENSIONS,
    MAX_MATRIX_CUSTOMERS,
    MAX_WINDOWS,
    check_count,
    check_size,
)
from ..common.values import as_decimals, as_floats, positive_count, positive_number, skill_set
from .fleet import VehicleType
from .fleet_fields import settle_fleet, vehicle_types
from .geometry import ANY_ROUND, ROUND, SELF_ROUNDING_METRICS, Floats, Ints
from .labels import Labels
from .matrix_labels import MATRICES, matched_by_label

METRICS = ("euclidean", "manhattan", "maximum", "att", "geo", "great-circle", "explicit")
OBJECTIVES = ("distance", "vehicles-first", "cumulative")
ROUNDINGS = ("auto", *ROUND)

# The fields with an entry for each node
PAIRS = ("coordinates", "time_windows")
COLUMNS = (
    *("demands", "service_times", "pickup_of"),
    *("returns", "release_times", "prizes", "priorities"),
)
NAMED_COLUMNS = ("extra_demands", "extra_returns")
LISTS = ("ids", "skills", "extra_windows")


def normalised_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields in their proper types and shapes, sharing no array with the caller."""
    depots = positive_count("the number of depots", given["num_depots"])
    fields = {**given, **_per_node(given, depots), "num_depots": depots}
    fields["name"] = str(given["name"]).encode(errors="replace").decode()
    for flag in ("deliveries_first", "allow_unserved"):
        fields[flag] = bool(given[flag])
    check_choice("the objective", given["objective"], OBJECTIVES)
    fields["speed"] = positive_number("the speed", given["speed"])
    if given["max_duration"] is not None:
        fields["max_duration"] = positive_number("the route duration limit", given["max_duration"])
    _settle_distances(fields)
    _settle_stops(fields)
    settle_fleet(fields, labels_of(fields))
    return fields


def labels_of(fields: Mapping[str, Any]) -> Labels:
    nodes = len(fields["demands"])
    depots = (0, *range(nodes - fields["num_depots"] + 1, nodes))
    return Labels(fields["ids"], depots, fields["clock_times"], fields["start_date"])


def node_order(rows: int, depot: int | Sequence[int]) -> Ints:
    """Return the row of each node: the first depot, the customers, and then the other depots."""
    depots = list(depot) if isinstance(depot, Iterable) else [depot]
    for row in depots:
        if not isinstance(row, int | np.integer) or not 0 <= row < rows:
            raise InputError(f"the depot must be a row from 0 to {rows - 1}, not {quoted(row)}")
    if not 0 < len(set(depots)) == len(depots):
        raise InputError(f"the depots must be one or more different rows, not {quoted(depots)}")
    return np.array([depots[0], *np.delete(np.arange(rows), depots), *depots[1:]], dtype=np.int64)


def depot_first(fields: dict[str, Any], depot: int | Sequence[int]) -> dict[str, Any]:
    """Return the fields with their rows in `node_order`, and the rows that they name renumbered."""
    if np.ravel(depot).tolist() == [0]:
        return fields
    depots = np.size(depot)
    arrays = _per_node(fields, max(depots, 1))
    order = node_order(len(arrays["demands"]), depot)
    node_of = order.argsort()
    moved: dict[str, Any] = {"num_depots": depots}
    for name, values in arrays.items():
        if name in MATRICES:
            moved[name] = values[np.ix_(order, order)]
        elif name in NAMED_COLUMNS:
            moved[name] = {load: column[order] for load, column in values.items()}
        elif name == "own_columns":
            moved[name] = {key: [cells[row] for row in order] for key, cells in values.items()}
        else:
            moved[name] = [values[row] for row in order] if name in LISTS else values[order]
    if "pickup_of" in moved:
        moved["pickup_of"] = _renumbered_pickups(moved["pickup_of"], node_of)
    if fields.get("fleet") is not None:
        moved["fleet"] = [_renumbered(kind, node_of) for kind in vehicle_types(fields["fleet"])]
    return fields | moved


def _renumbered_pickups(pickup_of: Ints, node_of: Ints) -> Ints:
    """In rows, 0 means no pickup, as does -1. Beside a -1, though, 0 is the first row."""
    lowest_row = 0 if (pickup_of == -1).any() else 1
    return np.where(pickup_of >= lowest_row, node_of[pickup_of], 0)


def _renumbered(vehicle: VehicleType, node_of: Ints) -> VehicleType:
    def node(depot: Any) -> Any:
        is_row = isinstance(depot, int | np.integer) and 0 <= depot < len(node_of)
        return int(node_of[depot]) if is_row else depot

    reload = vehicle.reload if isinstance(vehicle.reload, bool) else [*map(node, vehicle.reload)]
    return replace(vehicle, start=node(vehicle.start), end=node(vehicle.end), reload=reload)


def _per_node(given: Mapping[str, Any], depots: int) -> dict[str, Any]:
    """Return those of the fields with an entry for each node that are given."""
    given = matched_by_label(given, (*PAIRS, *COLUMNS, "skills"))
    given = {name: values for name, values in given.items() if values is not None}
    demands = as_floats("demands", given.get("demands"))
    if demands.ndim != 1:
        raise InputError("demands must be a list with one number for each stop, the depot included")
    nodes = len(demands)
    check_count("depots", depots, MAX_DEPOTS)
    check_size(nodes - depots, has_matrix=any(name in given for name in MATRICES))

    shapes = dict.fromkeys(COLUMNS, (nodes,)) | dict.fromkeys(PAIRS, (nodes, 2))
    shapes |= dict.fromkeys(MATRICES, (nodes, nodes))
    fields: dict[str, Any] = {
        name: _shaped(name, given[name], shape) for name, shape in shapes.items() if name in given
    }
    if "pickup_of" in fields:
        if not np.isin(fields["pickup_of"], np.arange(-1, nodes)).all():
            raise InputError("pickup_of must hold node numbers, and 0 for a stop without a pickup")
        fields["pickup_of"] = fields["pickup_of"].astype(np.int64)
    for name in given.keys() & NAMED_COLUMNS:
        if not hasattr(given[name], "items"):
            raise InputError(f"{name} must map names to columns, as in {{'volume': [0, 2, 1]}}")
        fields[name] = {
            str(load): _shaped(f"{name}[{quoted(load)}]", column, (nodes,))
            for load, column in given[name].items()
        }
    for name, read in zip(LISTS, (str, skill_set, _windows), strict=True):
        if name in given:
            if not isinstance(given[name], Iterable) or isinstance(given[name], Mapping):
                raise InputError(f"{name} must be a list with an entry for each stop")
            fields[name] = tuple(map(read, given[name]))
            if len(fields[name]) != nodes:
                entries = counted(len(fields[name]), "entry", "entries")
                raise InputError(f"{name} has {entries} for {nodes} stops")
    if "own_columns" in given:
        fields["own_columns"] = _texts(given["own_columns"], nodes)
    return fields


def _texts(columns: Any, nodes: int) -> dict[str, tuple[str, ...]]:
    if not hasattr(columns, "items"):
        raise InputError("own_columns must map headings to a text for each stop")
    texts = {
        str(heading): tuple("" if cell is None or cell != cell else str(cell) for cell in cells)
        for heading, cells in columns.items()
    }
    for heading, cells in texts.items():
        if len(cells) != nodes:
            raise InputError(
                f"the column {quoted(heading)} has {counted(len(cells), 'cell')} for {nodes} stops"
            )
    return texts


def _shaped(name: str, values: Any, shape: tuple[int, ...]) -> Floats:
    array = (as_floats if name in (*MATRICES, "coordinates") else as_decimals)(name, values)
    if array.shape != shape:
        raise InputError(
            f"{name} must have the shape {shape} to match the {shape[0]} demands, not "
            f"{array.shape}; every array includes the depot"
        )
    return array


def _windows(given: Any) -> tuple[tuple[float, ...], ...]:
    windows = as_decimals("extra_windows", () if given is None else given)
    if windows.size and windows.shape[1:] != (2,):
        raise InputError("extra_windows must hold, for each stop, a list of (start, end) pairs")
    check_count("time windows of one stop", len(windows) + 1, MAX_WINDOWS)
    return tuple(map(tuple, windows.tolist()))


def _settle_distances(fields: dict[str, Any]) -> None:
    check_choice("the metric", fields["metric"], METRICS)
    if str(fields["rounding"]) not in ANY_ROUND:
        check_choice("the rounding", fields["rounding"], ROUNDINGS)
    elif fields["rounding"] not in ROUND:  # the solvers look such distances up in a matrix
        what = f"customers with the rounding {fields['rounding']}"
        check_count(what, len(fields["demands"]) - fields["num_depots"], MAX_MATRIX_CUSTOMERS)
    is_on_earth = fields["lat_lon"] or fields["metric"] == "great-circle"
    fields["lat_lon"] = bool(is_on_earth) and all(
        fields[name] is not None for name in ("matrix", "coordinates")
    )
    if fields["matrix"] is not None:
        fields["metric"] = "explicit"
    elif fields["osrm"] is not None:
        raise InputError("the field osrm fetches nothing: call with_roads(instance, url)")
    elif fields["metric"] == "explicit" or fields["coordinates"] is None:
        raise InputError("distances are missing: give coordinates, or a matrix for 'explicit'")
    if fields["metric"] in SELF_ROUNDING_METRICS:
        fields["rounding"] = "ceil"
    elif fields["rounding"] == "auto":
        fields["rounding"] = "exact"
    for table in (fields[name] for name in MATRICES if fields[name] is not None):
        table[np.isnan(table)] = np.inf
        np.fill_diagonal(table, 0)


def _settle_stops(fields: dict[str, Any]) -> None:
    """Give each meaning one form, in which a field that says nothing is None."""
    loads = fields["extra_demands"] or {}
    for load in fields["extra_returns"] or ():
        loads.setdefault(load, np.zeros(len(fields["demands"])))
    check_count("load dimensions", len(loads) + 1, MAX_LOAD_DIMENSIONS)
    fields.update(extra_demands=loads or None, extra_returns=fields["extra_returns"] or None)
    fields["own_columns"] = fields["own_columns"] or None
    if fields["pickup_of"] is not None:
        np.maximum(fields["pickup_of"], 0, out=fields["pickup_of"])
    for name in ("returns", "release_times", "priorities", "pickup_of", "skills", "extra_windows"):
        if fields[name] is not None and not any(fields[name]):
            fields[name] = None
    if fields["extra_windows"] is not None and fields["time_windows"] is None:
        raise InputError("extra_windows needs time_windows, with the first window of each stop")
    if (prizes := fields["prizes"]) is not None:
        prizes[np.isnan(prizes)] = np.inf
        if fields["pickup_of"] is not None:  # a prize at either end makes a request optional
            deliveries = np.flatnonzero(fields["pickup_of"])
            ends = np.array([deliveries, fields["pickup_of"][deliveries]])
            prizes[ends[(prizes[ends] == np.inf) & np.isfinite(prizes[ends[::-1]])]] = 0
        if (prizes[1 : len(prizes) - fields["num_depots"] + 1] == np.inf).all():
            fields["prizes"] = None
