"""Any instance's stops and fleet as plain arrays, with a default for all that it leaves out."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .declarations import Unit, declared
from .fleet import LIMITS, VehicleType
from .geometry import Bools, Floats, Ints
from .timing import Windows

NO_END = -1


class Arrays(NamedTuple):
    """All that a solver needs except the legs, with the same types and layout for any instance.

    The arrays are read-only. A limit that does not apply is infinite, except that a count is
    never more than the number of customers.
    """

    num_customers: int
    deliveries_first: bool
    allow_unserved: bool
    sums_priorities: bool

    # A row for each node, and a column for each load dimension
    deliveries: Floats  # on board from the trip's depot to the stop
    returns: Floats  # on board from the stop to the trip's end
    transfers: Floats  # of a request: positive at its pickup, negative at its delivery

    # An entry for each node
    pickup_of: Ints  # 0 unless it is a request's delivery
    delivery_of: Ints  # 0 unless it is a request's pickup
    is_backhaul: Bools  # whether it has returns
    service: Floats  # the instance's own; at a depot, the loading before each trip
    places: Ints  # equal for nodes between which no setup is needed
    opens: Floats  # the start of its first window
    closes: Floats  # the end of its last
    release_times: Floats
    prizes: Floats  # infinite for a customer without one, and 0 for a depot
    priorities: Floats
    priority_ranks: Ints  # 0 for the customers of the highest priority, then 1, and so on

    # A column for each node
    services: Floats  # a row for each distinct way of serving, and the instance's own first
    setups: Floats  # likewise
    may_load: Bools  # a row for each depot: whether the stop's trip may begin there

    # Node i has windows[window_offsets[i] : window_offsets[i + 1]]: at least one, in order
    window_offsets: Ints
    windows: Floats

    # An entry or a row for each vehicle type
    counts: Ints
    capacities: Floats  # a column for each load dimension
    load_limits: Floats  # the capacities with their tolerance
    starts: Ints  # some depot, even for an open start
    open_starts: Bools
    ends: Ints  # NO_END for an open route
    fixed_costs: Floats
    distance_costs: Floats
    time_costs: Floats  # per unit of the instance's times, like the next two
    driving_costs: Floats
    task_costs: Floats
    profiles: Ints  # its index in `Instance.networks`
    speed_factors: Floats
    stay_rows: Ints  # its row in `services` and `setups`
    earliest_departures: Floats  # not before the depot has opened and the vehicle is loaded
    latest_departures: Floats  # loading starts before the depot closes
    latest_ends: Floats  # by the type, the closing of its end and `max_duration`
    max_shifts: Floats
    max_distances: Floats
    max_stops: Ints
    limits: Mapping[str, Floats]  # each of `fleet.LIMITS` by its name, such as "max_shift"
    may_visit: Bools  # whether it may serve each customer, and reload at each depot

    # Type k takes the breaks break_offsets[k] : break_offsets[k + 1], in that order
    break_offsets: Ints
    break_durations: Floats
    break_load_limits: Floats  # like `load_limits`
    break_window_offsets: Ints  # like `window_offsets`
    break_windows: Floats

    def windows_of(self, node: int) -> list[list[float]]:
        return self.windows[self.window_offsets[node] : self.window_offsets[node + 1]].tolist()

    def breaks_of(self, vehicle_type: int) -> slice:
        return slice(*self.break_offsets[vehicle_type : vehicle_type + 2].tolist())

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
    priorities, ranks = np.zeros(nodes), np.zeros(nodes, dtype=np.int64)
    if fields["priorities"] is not None:
        stops = slice(1, customers + 1)
        priorities[stops] = fields["priorities"][stops]
        ranks[stops] = np.unique(-priorities[stops], return_inverse=True)[1]
    depots = [0, *range(customers + 1, nodes)]
    columns = {
        "service": given("service_times"),
        "places": np.arange(nodes) if fields["places"] is None else _places(fields["places"]),
        "release_times": given("release_times"),
        "prizes": prizes,
        "priorities": priorities,
        "priority_ranks": ranks,
        "may_load": _listed_or_any(fields["loading_depots"], depots, nodes),
        "may_visit": _may_visit(fields, types, depots),
        **_loads(fields, given("pickup_of").astype(np.int64), given("returns")),
        **_windows(fields["time_windows"], fields["extra_windows"], nodes),
        **_stays(fields, types, given("service_times"), given("setup_times")),
        **_declared_columns(types, customers, fields["clock_times"]),
        **_breaks(types, list(fields["extra_demands"] or ())),
    }
    columns |= _fleet(fields, types, columns)
    return Arrays(
        customers,
        fields["deliveries_first"],
        fields["allow_unserved"],
        sums_priorities=fields["ranking"] == "priority-sum",
        limits={name: _read_only(_column(types, name)) for name in LIMITS},
        **{name: _read_only(column) for name, column in columns.items()},
    )


def _read_only(values: Any) -> Any:
    array = np.ascontiguousarray(values)
    array.flags.writeable = False
    return array


def _places(labels: Sequence[Any]) -> Ints:
    """Number each place by its first node."""
    first: dict[Any, int] = {}
    return np.array(
        [node if at is None else first.setdefault(at, node) for node, at in enumerate(labels)]
    )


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


def _stays(
    fields: Mapping[str, Any], types: Sequence[VehicleType], service: Floats, setup: Floats
) -> dict[str, Any]:
    services, setups = fields["service_times_by_type"] or {}, fields["setup_times_by_type"] or {}
    ways, rows = [(service, setup)], np.zeros(len(types), dtype=np.int64)
    row_of = {service.tobytes() + setup.tobytes(): 0} if services or setups else {}
    for index, vehicle in enumerate(types):
        if vehicle.name in services or vehicle.name in setups:
            way = (services.get(vehicle.name, service), setups.get(vehicle.name, setup))
            rows[index] = row_of.setdefault(way[0].tobytes() + way[1].tobytes(), len(ways))
            if rows[index] == len(ways):
                ways.append(way)
    table = np.array(ways)
    return {"services": table[:, 0], "setups": table[:, 1], "stay_rows": rows}


def _column(types: Sequence[VehicleType], name: str, default: float = np.inf) -> Floats:
    values = [getattr(vehicle, name) for vehicle in types]
    return np.array([default if value is None else value for value in values], dtype=float)


def _declared_columns(
    types: Sequence[VehicleType], customers: int, clock_times: bool
) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, field in declared(VehicleType).items():
        if field.array:
            columns[field.array] = column = _column(types, name)
            if field.unit is Unit.COUNT:
                columns[field.array] = np.minimum(column, customers).astype(np.int64)
            elif field.unit is Unit.MONEY_PER_TIME and clock_times:
                column /= 60
    return columns


def _breaks(types: Sequence[VehicleType], loads: Sequence[str]) -> dict[str, Any]:
    breaks = [each for vehicle in types for each in vehicle.breaks]
    limits = np.full((len(breaks), 1 + len(loads)), np.inf)
    for row, each in zip(limits, breaks, strict=True):
        row[0] = np.inf if each.max_load is None else each.max_load
        row[1:] = [each.extra_max_loads.get(load, np.inf) for load in loads]
    windows = [window for each in breaks for window in each.start_windows]
    return {
        "break_offsets": np.cumsum([0, *(len(vehicle.breaks) for vehicle in types)]),
        "break_durations": np.array([each.duration for each in breaks], dtype=float),
        "break_load_limits": load_limit(limits),
        "break_window_offsets": np.cumsum([0, *(len(each.start_windows) for each in breaks)]),
        "break_windows": np.array(windows, dtype=float).reshape(-1, 2),
    }


def _fleet(
    fields: Mapping[str, Any], types: Sequence[VehicleType], columns: Mapping[str, Any]
) -> dict[str, Any]:
    loads, profiles = fields["extra_demands"] or (), [None, *(fields["profiles"] or ())]
    capacities = np.array(
        [[vehicle.capacity, *map(vehicle.extra_capacities.get, loads)] for vehicle in types]
    )
    starts, ends = (_column(types, name, NO_END).astype(np.int64) for name in ("start", "end"))
    ends = np.where(_column(types, "open") == 1, NO_END, np.where(ends == NO_END, starts, ends))
    open_starts, earliest = _column(types, "open_start") == 1, _column(types, "earliest", 0)
    opens = np.where(open_starts, earliest, columns["opens"][starts])
    closes = np.where(open_starts, np.inf, columns["closes"][starts])
    loading = np.where(open_starts, 0, columns["services"][columns["stay_rows"], starts])
    closings = np.where(ends == NO_END, np.inf, columns["closes"][ends])
    deadlines = opens + (fields["max_duration"] or np.inf)
    return {
        "capacities": capacities,
        "load_limits": load_limit(capacities),
        "starts": starts,
        "open_starts": open_starts,
        "ends": ends,
        "profiles": [profiles.index(vehicle.profile) for vehicle in types],
        "earliest_departures": np.maximum(earliest, opens + loading),
        "latest_departures": closes + loading,
        "latest_ends": np.minimum.reduce([_column(types, "latest"), closings, deadlines]),
    }


def _may_visit(fields: Mapping[str, Any], types: Sequence[VehicleType], depots: list[int]) -> Bools:
    may_visit = is_allowed(fields["allowed_vehicles"], types, len(fields["demands"]))
    if fields["skills"] is not None:
        skills = [frozenset(vehicle.skills) for vehicle in types]
        may_visit &= _compared(skills, fields["skills"], frozenset.issuperset)
    may_visit[:, depots] = False
    for row, vehicle in zip(may_visit, types, strict=True):
        row[np.array(vehicle.reload_depots, dtype=np.int64)] = True
    return may_visit


def is_allowed(
    allowed_vehicles: Sequence[Any] | None, types: Sequence[VehicleType], nodes: int
) -> Bools:
    """Return whether `allowed_vehicles` admits each type, with a column for each node."""
    return _listed_or_any(allowed_vehicles, [vehicle.name for vehicle in types], nodes)


def _listed_or_any(entries: Sequence[Any] | None, rows: Sequence[Any], nodes: int) -> Bools:
    if entries is None:
        return np.ones((len(rows), nodes), dtype=bool)
    return _compared(rows, entries, lambda row, entry: not entry or row in entry)


def _compared(rows: Sequence[Any], entries: Sequence[Any], fits: Callable[..., bool]) -> Bools:
    """Test each row against each node's entry. Many nodes have the same, which is tested once."""
    distinct: dict[Any, int] = {}
    kinds = [distinct.setdefault(entry, len(distinct)) for entry in entries]
    return np.array([[fits(row, entry) for entry in distinct] for row in rows])[:, kinds]
