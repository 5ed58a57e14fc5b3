"""Writing an instance as a VRPLIB file."""

from collections.abc import Iterator

import numpy as np

from ..common.errors import InputError
from ..common.files import PathLike, write_atomically
from ..common.limits import MAX_MAGNITUDE, check_size
from ..instance import Instance
from ..model.constraints import CLASSIC, unsupported
from ..model.declarations import declared
from ..model.geometry import Floats
from .weights import WEIGHT_TYPES


def write_instance(path: PathLike, instance: Instance, *, portable: bool = False) -> None:
    """Write a VRPLIB file, atomically, that reads back with the same distances and constraints.

    Distances that no `EDGE_WEIGHT_TYPE` describes are written as a matrix. The format has no place
    for ids, the speed or the objective "vehicles-first": give the last two again when reading.

    Parameters
    ----------
    path : path-like
    instance : Instance
    portable : bool
        Always write the matrix, from which vrplib and PyVRP read the same distances too.

    Raises
    ------
    InputError
        If the instance has `fleet_constraints`, banned legs or a matrix of travel times.
    """
    names = unsupported(instance, CLASSIC - {"banned_legs"} | {"durations"})
    if instance.durations is not None:  # even where they decide nothing, they give the times
        names.append(declared(Instance)["durations"].need)
    if names:
        raise InputError(f"cannot write {path}: write_instance would lose {' and '.join(names)}")
    weight_type = "EXPLICIT" if portable else _weight_type(instance)
    keys = {
        "NAME": " ".join(instance.name.split()),
        "TYPE": _problem_type(instance),
        "DIMENSION": len(instance.demands),
        "EDGE_WEIGHT_TYPE": weight_type,
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX" if weight_type == "EXPLICIT" else None,
        "CAPACITY": _written(instance.capacity),
        "VEHICLES": instance.vehicles,
        "DISTANCE": instance.max_duration,
    }
    lines = [f"{key} : {value}" for key, value in keys.items() if value is not None]
    if weight_type == "EXPLICIT":
        check_size(instance.num_customers, has_matrix=True)
        lines += ["EDGE_WEIGHT_SECTION", *_rows(instance.distance_matrix())]
    numbers = np.arange(1, len(instance.demands) + 1)
    for section, values in _node_sections(instance).items():
        if values is not None:
            lines += [section, *_rows(np.column_stack([numbers, values]))]
    write_atomically(path, "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""]))


def _weight_type(instance: Instance) -> str:
    convention = (instance.metric, instance.rounding)
    if instance.metric == "euclidean" and instance.coordinates is not None:
        implied = "exact" if (instance.coordinates % 1).any() else "nearest"
        if instance.rounding == implied:
            return "EUC_2D"
        if instance.rounding == "nearest":
            return "EXPLICIT"
    return next((name for name, meant in WEIGHT_TYPES.items() if meant == convention), "EXPLICIT")


def _problem_type(instance: Instance) -> str:
    if instance.objective == "cumulative":
        return "CCVRP"
    if instance.pickup_of is not None:
        return "PDPTW"
    return "CVRP" if instance.time_windows is None else "VRPTW"


def _node_sections(instance: Instance) -> dict[str, Floats | None]:
    windows = instance.time_windows
    if instance.pickup_of is None:
        return {
            "NODE_COORD_SECTION": instance.coordinates,
            "DEMAND_SECTION": instance.demands,
            "TIME_WINDOW_SECTION": windows,
            "SERVICE_TIME_SECTION": instance.service_times,
        }
    deliveries = np.flatnonzero(instance.pickup_of)
    partners = np.zeros((len(instance.demands), 2))
    partners[deliveries, 0] = instance.pickup_of[deliveries] + 1
    partners[instance.pickup_of[deliveries], 1] = deliveries + 1
    requests = np.column_stack([instance.demands, *instance.timing, partners])
    return {"NODE_COORD_SECTION": instance.coordinates, "PICKUP_AND_DELIVERY_SECTION": requests}


def _rows(table: Floats) -> Iterator[str]:
    for row in np.minimum(table, MAX_MAGNITUDE).tolist():  # a window may never close
        yield " ".join(map(_written, row))


def _written(number: float) -> str:
    return repr(number).removesuffix(".0")
