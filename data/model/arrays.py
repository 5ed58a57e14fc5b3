"""Any instance's stops and fleet as plain arrays, with a default for all that it leaves out."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .fleet import VehicleType
from .geometry import Bools, Floats, Ints
from .timing import Windows

NO_END = -1


class Arrays(NamedTuple):
    """What a solver needs beside the legs. Types, ranks and layouts are the same for any instance.

    The arrays are read-only. A limit that does not apply is infinite, or n for a whole number.
    """

    num_customers: int
    deliveries_first: bool
    allow_unserved: bool

    # A row a node, and a column a load dimension
    deliveries: Floats  # on board from the trip's depot to the stop
    returns: Floats  # on board from the stop to the trip's end
    transfers: Floats  # of a request: positive at its pickup, negative at its delivery

    # An entry a node
    pickup_of: Ints  # 0 unless it is a request's delivery
    delivery_of: Ints  # 0 unless it is a request's pickup
    is_backhaul: Bools  # whether it has returns
    service: Floats  # at a depot, the loading before each trip
    opens: Floats  # the start of its first window
    closes: Floats  # the end of its last
    release_times: Floats
    prizes: Floats  # infinite for a customer without one, and 0 for a depot
    priority_ranks: Ints  # 0 for the customers of the highest priority, then 1, and so on

    # Node i has windows[window_offsets[i] : window_offsets[i + 1]]: one or more, in order, apart
    window_offsets: Ints
    windows: Floats

    # An entry, or a row, a vehicle type
    counts: Ints
    capacities: Floats  # a column a load dimension
    load_limits: Floats  # the capacities with their tolerance
    starts: Ints
    ends: Ints  # NO_END for an open route
    fixed_costs: Floats
    distance_costs: Floats
    time_costs: Floats  # per unit of the instance's times
    earliest_departures: Floats  # not before the depot has opened and the vehicle is loaded
    latest_departures: Floats  # loading starts before the depot closes
    latest_ends: Floats  # by the type, the closing of its end and `max_duration`
    max_shifts: Floats
    max_distances: Floats
    max_stops: Ints
    may_visit: Bools  # a column a node: it has the customer's skills, or may reload at the depot

    def windows_of(self, node: int) -> list[list[float]]:
        return self.windows[self.window_offsets[node] : self.window_offsets[node + 1]].tolist()

    @property
    def is_customer(self) -> Bools:
        nodes = np.arange(len(self.service))
        return (nodes >= 1) & (nodes <= self.num_customers)

    @property
    def is_required(self) -> Bools:
        """Whether a solution without the node is infeasible."""
        return np.isinf(self.prizes) & (not self.allow_unserved)

    @property
    def reloads(self) -> Bools:
        """Whether each type may reload."""
        return np.any(self.may_visit[:, ~self.is_customer], axis=1)


def load_limit(capacity: Any) -> Any:
    """Add a tolerance to capacities, so that 0.1 + 0.2 fits into 0.3."""
    return capacity + np.minimum(1e-9 * capacity, 1e-6)


def arrays_of(fields: Mapping[str, Any], types: Sequence[VehicleType]) -> Arrays:
    """Lay out an instance's fields, which are normalised and valid."""
    nodes = len(fields["demands"])
    customers = nodes - fields["num_depots"]

    def given(name: str, default: float = 0.0) -> Floats:
        return np.full(nodes, default) if fields[name] is None else fields[name]

    prizes = given("prizes", np.inf).copy()
    prizes[0] = prizes[customers + 1 :] = 0
    ranks = np.zeros(nodes, dtype=np.int64)
    if fields["priorities"] is not None:
        priorities = fields["priorities"][1 : customers + 1]
        ranks[1 : customers + 1] = np.unique(-priorities, return_inverse=True)[1]
    stops = {
        "service": given("service_times"),
        "release_times": given("release_times"),
        "prizes": prizes,
        "priority_ranks": ranks,
        **_loads(fields, given("pickup_of").astype(np.int64), given("returns")),
        **_windows(fields["time_windows"], fields["extra_windows"], nodes),
    }
    columns = stops | _fleet(fields, types, stops, customers)
    for name, column in columns.items():
        columns[name] = np.ascontiguousarray(column)
        columns[name].flags.writeable = False
    return Arrays(customers, fields["deliveries_first"], fields["allow_unserved"], **columns)


def _loads(fields: Mapping[str, Any], pickup_of: Ints, first_returns: Floats) -> dict[str, Any]:
    extra_demands, extra_returns = fields["extra_demands"] or {}, fields["extra_returns"] or {}
    demands = np.column_stack([fields["demands"], *extra_demands.values()])
    nothing = np.zeros(len(demands))
    returns = np.column_stack(
        [first_returns, *(extra_returns.get(load, nothing) for load in extra_demands)]
    )
    delivery_of, paired_deliveries = np.zeros_like(pickup_of), np.flatnonzero(pickup_of)
    delivery_of[pickup_of[paired_deliveries]] = paired_deliveries
    is_paired = (pickup_of + delivery_of > 0)[:, None]
    return {
        "deliveries": np.where(is_paired, 0.0, demands),
        "returns": returns,
        "transfers": np.where(is_paired, demands, 0.0),
        "pickup_of": pickup_of,
        "delivery_of": delivery_of,
        "is_backhaul": returns.any(axis=1),
    }


def _windows(first: Floats | None, extra: Sequence[Windows] | None, nodes: int) -> dict[str, Any]:
    windows = np.tile([0.0, np.inf], (nodes, 1)) if first is None else first
    offsets = np.arange(nodes + 1, dtype=np.int64)
    if extra is not None:
        offsets[1:] += np.cumsum([len(later) for later in extra])
        rows = zip(windows.tolist(), extra, strict=True)
        windows = np.array([window for one, later in rows for window in (one, *later)])
    return {
        "opens": windows[offsets[:-1], 0],
        "closes": windows[offsets[1:] - 1, 1],
        "window_offsets": offsets,
        "windows": windows,
    }


def _fleet(
    fields: Mapping[str, Any], types: Sequence[VehicleType], stops: dict[str, Any], customers: int
) -> dict[str, Any]:
    def column(name: str, default: float = np.inf) -> Floats:
        values = [getattr(vehicle, name) for vehicle in types]
        return np.array([default if value is None else value for value in values], dtype=float)

    loads = fields["extra_demands"] or ()
    capacities = np.array(
        [[vehicle.capacity, *map(vehicle.extra_capacities.get, loads)] for vehicle in types]
    )
    starts, ends = column("start").astype(np.int64), column("end", NO_END).astype(np.int64)
    ends = np.where(column("open") == 1, NO_END, np.where(ends == NO_END, starts, ends))
    opens, closes, loading = (stops[name][starts] for name in ("opens", "closes", "service"))
    closings = np.where(ends == NO_END, np.inf, stops["closes"][ends])
    deadlines = opens + (fields["max_duration"] or np.inf)
    return {
        "counts": np.minimum(column("count"), customers).astype(np.int64),
        "capacities": capacities,
        "load_limits": load_limit(capacities),
        "starts": starts,
        "ends": ends,
        "fixed_costs": column("fixed_cost"),
        "distance_costs": column("distance_cost"),
        "time_costs": column("time_cost") / (60 if fields["clock_times"] else 1),
        "earliest_departures": np.maximum(column("earliest", 0), opens + loading),
        "latest_departures": closes + loading,
        "latest_ends": np.minimum.reduce([column("latest"), closings, deadlines]),
        "max_shifts": column("max_shift"),
        "max_distances": column("max_distance"),
        "max_stops": np.minimum(column("max_stops"), customers).astype(np.int64),
        "may_visit": _may_visit(types, fields["skills"], customers, len(stops["service"])),
    }


def _may_visit(
    types: Sequence[VehicleType],
    skills: Sequence[frozenset[str]] | None,
    customers: int,
    nodes: int,
) -> Bools:
    allowed = np.ones((len(types), nodes), dtype=bool)
    if skills is not None:
        distinct: dict[frozenset[str], int] = {}
        kinds = [distinct.setdefault(needed, len(distinct)) for needed in skills]
        has = [[needed.issubset(vehicle.skills) for needed in distinct] for vehicle in types]
        allowed = np.array(has)[:, kinds]
    allowed[:, 0] = allowed[:, customers + 1 :] = False
    for row, vehicle in zip(allowed, types, strict=True):
        row[np.array(vehicle.reload_depots, dtype=np.int64)] = True
    return allowed
