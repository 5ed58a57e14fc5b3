"""Moving the user's rows into the order of the nodes: a depot, the customers, the other depots."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..common.errors import InputError, quoted
from .declarations import Shape, declared
from .fields import per_node_fields
from .fleet import VehicleType
from .fleet_fields import vehicle_types
from .geometry import Ints
from .network import Profile


def node_order(rows: int, depot: int | Sequence[int]) -> Ints:
    """Return the row of each node."""
    depots = list(depot) if isinstance(depot, Iterable) else [depot]
    for row in depots:
        if not isinstance(row, int | np.integer) or not 0 <= row < rows:
            raise InputError(f"the depot must be a row from 0 to {rows - 1}, not {quoted(row)}")
    if not 0 < len(set(depots)) == len(depots):
        raise InputError(f"the depots must be one or more different rows, not {quoted(depots)}")
    return np.array([depots[0], *np.delete(np.arange(rows), depots), *depots[1:]], dtype=np.int64)


def in_node_order(kind: type, fields: dict[str, Any], depot: int | Sequence[int]) -> dict[str, Any]:
    """Reorder the fields that `kind` declares, and renumber the rows that they refer to."""
    if np.ravel(depot).tolist() == [0]:
        return fields
    depots = np.size(depot)
    arrays = per_node_fields(kind, fields, max(depots, 1))
    order = node_order(len(arrays["demands"]), depot)
    node_of = order.argsort()

    def reordered(name: str, values: Any) -> Any:
        if values is None:
            return None
        if isinstance(values, dict):
            return {key: reordered(name, each) for key, each in values.items()}
        if isinstance(values, Profile):
            return Profile(**{key: reordered(key, each) for key, each in values.tables.items()})
        if declared(kind)[name].shape is Shape.MATRIX:
            return values[np.ix_(order, order)]
        return [values[row] for row in order] if isinstance(values, tuple) else values[order]

    moved = {name: reordered(name, values) for name, values in arrays.items()}
    if "pickup_of" in moved:
        moved["pickup_of"] = _renumbered_pickups(moved["pickup_of"], node_of)
    if "loading_depots" in moved:
        lists = moved["loading_depots"]
        moved["loading_depots"] = [[_node(row, node_of) for row in rows] for rows in lists]
    if fields.get("fleet") is not None:
        moved["fleet"] = [_renumbered(each, node_of) for each in vehicle_types(fields["fleet"])]
    return fields | moved | {"num_depots": depots}


def _renumbered_pickups(pickup_of: Ints, node_of: Ints) -> Ints:
    """Both 0 and -1 mean no pickup. If -1 is used anywhere, though, 0 means the first row."""
    lowest_row = 0 if (pickup_of == -1).any() else 1
    return np.where(pickup_of >= lowest_row, node_of[pickup_of], 0)


def _renumbered(vehicle: VehicleType, node_of: Ints) -> VehicleType:
    start, end, reload = _node(vehicle.start, node_of), _node(vehicle.end, node_of), vehicle.reload
    if not isinstance(reload, bool):
        reload = [_node(depot, node_of) for depot in reload]
    return replace(vehicle, start=start, end=end, reload=reload)


def _node(depot: Any, node_of: Ints) -> Any:
    is_row = isinstance(depot, int | np.integer) and 0 <= depot < len(node_of)
    return int(node_of[depot]) if is_row else depot
