"""What the searches of one solve share and never change: legs, neighbours, windows and rules."""

from typing import Annotated, NamedTuple

import numpy as np

from ....data import Instance
from ....data.common.limits import MAX_LOAD_DIMENSIONS
from ....data.model.arrays import NO_END
from ....data.model.timing import TIME_TOLERANCE
from ...compilation.arrays import (
    Booleans,
    Floats,
    Indices,
    Integers,
    Record,
    Records,
    UInt32,
    new_record,
    new_records,
)
from ...compilation.references import by_reference
from ...kernels.problem import Problem, frozen
from .holds import ANY_VEHICLE, Holds
from .sweep import sweep_order
from .tables import LegTables


class Rules(Record):
    """Which rules the instance has, so that kernels can skip the others."""

    customers: int
    open_end: int  # the node at which open routes begin or end, at no distance from any other
    metric: int
    rounding: int
    pace: float  # these two are those of `LegTables`
    ban: float
    longest_setup: float
    restricted: bool  # whether any vehicle is barred from a stop or a reload that another may make
    bans: bool  # whether the instance itself bans a leg
    cumulative: bool
    paired: bool
    deadlines: bool  # whether a vehicle can arrive too late
    waits: bool  # whether a vehicle can arrive too early
    several_windows: bool  # whether the search has to choose among them
    releases: bool
    prizes: bool
    sums_priorities: bool
    deliveries_first: bool
    shortcuts: bool  # whether a further stop may make a route shorter or quicker
    varied_stays: bool  # whether the time at a stop depends on the vehicle or on the stop before
    empty_trips: bool  # whether a reload before the first stop, or after the last, can pay
    exact_windows: bool  # whether `Graph.windows` holds only the hull of each stop's windows


class BreakRule(Record):
    duration: float
    first_window: UInt32  # a row of `Graph.all_windows`, like the next
    last_window: UInt32
    load_limits: Annotated[Floats, MAX_LOAD_DIMENSIONS]


@by_reference
class Graph(NamedTuple):
    rules: Rules
    lengths: Floats  #: those of `LegTables` if they are one block; otherwise empty
    transposed: Floats  #: the same array as `lengths` if that is symmetric
    profiled_lengths: Floats  #: those of `LegTables` if they are several blocks; otherwise empty
    durations: Floats  #: see `LegTables`, also for the next two
    distances: Floats
    leg_costs: Floats
    neighbours: Indices  #: a row a node: its nearest customers, nearest first
    likely_neighbours: Indices  #: the same, but those that may well come next to it first
    sweep: Indices  #: the customers, each mostly near the one before
    windows: Floats  #: see `Arrays`, also for the next five
    window_offsets: Integers
    services: Floats
    setups: Floats
    may_visit: Booleans
    may_load: Booleans  #: with a last row for an open start
    all_windows: Floats  #: those of the nodes, and then those of the breaks
    breaks: Records[BreakRule]
    load_units: Floats  #: about the mean load in each dimension. Kernels count loads in these


def new_graph(
    instance: Instance,
    problem: Problem,
    tables: LegTables,
    holds: Holds,
    likely_neighbours: Indices,
) -> Graph:
    arrays, units = instance.arrays, _load_units(instance)
    rules = _rules(instance, problem, tables)
    # Half of the evaluation's tolerance, so that rounding cannot cross it.
    all_windows = np.concatenate([arrays.windows, arrays.break_windows])
    all_windows[:, 1] += TIME_TOLERANCE / 2
    windows = all_windows
    if rules.exact_windows:
        hulls = np.column_stack([arrays.opens, arrays.closes + TIME_TOLERANCE / 2])
        windows = np.repeat(hulls, np.diff(arrays.window_offsets), axis=0)
    may_load = np.vstack([arrays.may_load, arrays.may_load.all(axis=0)])
    may_visit = _may_visit(instance, may_load)
    is_uniform = (may_visit == may_visit[0]).all() and may_visit[0, arrays.is_customer].all()
    rules.restricted = bool(not is_uniform or (holds.holders != ANY_VEHICLE).any())
    lengths = tables.lengths[:0, :0] if tables.rows.any() else tables.lengths
    return Graph(
        rules=rules,
        lengths=frozen(lengths),
        transposed=frozen(lengths if np.array_equal(lengths, lengths.T) else lengths.T),
        profiled_lengths=frozen(tables.lengths if tables.rows.any() else lengths[:0, :0]),
        durations=frozen(tables.durations),
        distances=frozen(tables.distances),
        leg_costs=frozen(tables.leg_costs),
        neighbours=problem.neighbours,
        likely_neighbours=frozen(likely_neighbours),
        sweep=frozen(sweep_order(problem.neighbours[: instance.num_customers + 1])),
        windows=frozen(windows),
        window_offsets=frozen(arrays.window_offsets),
        services=frozen(arrays.services),
        setups=frozen(arrays.setups),
        may_visit=frozen(may_visit),
        may_load=frozen(may_load),
        all_windows=frozen(all_windows),
        breaks=_breaks(instance, units),
        load_units=frozen(units),
    )


def _rules(instance: Instance, problem: Problem, tables: LegTables) -> Rules:
    arrays, longest_setup = instance.arrays, instance.arrays.setups.max()
    last_opening = max(arrays.windows[:, 0].max(), arrays.release_times.max())
    several_windows = len(arrays.windows) > instance.num_nodes
    # Breaks shift the stops between their windows, so both are chosen together.
    exact_windows = several_windows and len(arrays.break_durations) > 0
    return new_record(
        Rules,
        customers=instance.num_customers,
        open_end=instance.num_nodes,
        metric=problem.metric,
        rounding=problem.rounding,
        pace=tables.pace,
        ban=tables.ban,
        longest_setup=longest_setup,
        bans=instance.has_banned_legs,
        cumulative=instance.objective == "cumulative",
        paired=arrays.pickup_of.any(),
        deadlines=min(arrays.windows[:, 1].min(), arrays.latest_ends.min()) < np.inf,
        waits=last_opening > arrays.earliest_departures.min(),
        several_windows=several_windows and not exact_windows,
        releases=arrays.release_times.any(),
        prizes=np.isfinite(arrays.prizes[arrays.is_customer]).any(),
        sums_priorities=arrays.sums_priorities,
        deliveries_first=arrays.deliveries_first and arrays.is_backhaul.any(),
        shortcuts=tables.given or longest_setup > 0,
        varied_stays=len(arrays.services) > 1 or longest_setup > 0,
        empty_trips=_empty_trips_can_pay(instance),
        exact_windows=exact_windows,
    )


def _empty_trips_can_pay(instance: Instance) -> bool:
    """At a route's own start, a reload only helps to wait for goods or to rest unloaded."""
    arrays, last_release = instance.arrays, instance.arrays.release_times.max()
    return any(
        vehicle.open_start
        or np.isfinite(arrays.break_load_limits[arrays.breaks_of(index)]).any()
        or last_release > arrays.latest_departures[index]
        or {depot} != {arrays.starts[index], arrays.ends[index]} - {NO_END}
        for index, vehicle in enumerate(instance.vehicle_types)
        for depot in vehicle.reload_depots
    )


def _may_visit(instance: Instance, may_load: Booleans) -> Booleans:
    """A vehicle may not serve a stop if it never loads at one of the stop's depots."""
    arrays = instance.arrays
    if instance.loading_depots is None:
        return arrays.may_visit
    may_visit, row_of = arrays.may_visit.copy(), {d: row for row, d in enumerate(instance.depots)}
    for index, vehicle in enumerate(instance.vehicle_types):
        start = -1 if vehicle.open_start else row_of[arrays.starts[index]]
        rows = [start, *(row_of[int(depot)] for depot in vehicle.reload_depots)]
        may_visit[index] &= may_load[rows].any(axis=0)
    return may_visit


def _load_units(instance: Instance) -> Floats:
    """The units are powers of two, which divide exactly."""
    arrays = instance.arrays
    loads = np.maximum(arrays.deliveries, arrays.returns) + np.abs(arrays.transfers)
    means = loads.sum(axis=0) / instance.num_customers
    return np.exp2(np.round(np.log2(np.where(means > 0, means, 1.0))))


def _breaks(instance: Instance, load_units: Floats) -> Records[BreakRule]:
    arrays = instance.arrays
    breaks = new_records(BreakRule, len(arrays.break_durations))
    offsets = len(arrays.windows) + arrays.break_window_offsets
    breaks["duration"] = arrays.break_durations
    breaks["first_window"], breaks["last_window"] = offsets[:-1], offsets[1:] - 1
    breaks["load_limits"][:, : len(load_units)] = arrays.break_load_limits / load_units
    return breaks
