"""What the searches of one solve share and never change: legs, neighbours, windows and rules."""

import math
from typing import NamedTuple

import numpy as np

from ....data import Instance
from ....data.model.arrays import NO_END
from ....data.model.neighbours import row_blocks
from ....data.model.timing import TIME_TOLERANCE
from ...compilation.arrays import Booleans, Floats, Indices, Integers, Record, new_record
from ...compilation.references import by_reference
from ...kernels.lengths import typical_distance
from ...kernels.problem import Problem, frozen
from .neighbours import sweep_order, timely_neighbours

#: In typical distances. A longer leg would drown real gains in rounding noise.
_LONGEST_LEG = 1e6


class Rules(Record):
    """Which rules the instance has, so that kernels can skip the others."""

    customers: int
    open_end: int  # the node at which open routes end, at no distance from any other
    metric: int
    rounding: int
    pace: float  # the time that a unit of length takes, or typically takes
    ban: float  # the length of a banned leg, which is above all others
    cumulative: bool
    paired: bool
    waits: bool  # whether a vehicle can arrive too early
    several_windows: bool
    releases: bool
    prizes: bool
    deliveries_first: bool
    shortcuts: bool  # whether a detour may be shorter or quicker than the direct way


@by_reference
class Graph(NamedTuple):
    rules: Rules
    lengths: Floats  #: of the legs; empty if they are worked out from the coordinates
    transposed: Floats  #: the same array as `lengths` if that is symmetric
    durations: Floats  #: empty if they follow from the lengths
    neighbours: Indices  #: a row a node: its nearest customers, nearest first
    sweep: Indices  #: the customers, each mostly near the one before
    windows: Floats  #: see `Arrays`
    may_visit: Booleans  #: see `Arrays`


def new_graph(instance: Instance, problem: Problem) -> Graph:
    arrays = instance.arrays
    last_opening = max(arrays.windows[:, 0].max(), arrays.release_times.max())
    rules = new_record(
        Rules,
        customers=instance.num_customers,
        open_end=instance.num_nodes,
        metric=problem.metric,
        rounding=problem.rounding,
        pace=_pace(instance),
        ban=math.inf,
        cumulative=instance.objective == "cumulative",
        paired=arrays.pickup_of.any(),
        waits=last_opening > arrays.earliest_departures.min(),
        several_windows=len(arrays.windows) > instance.num_nodes,
        releases=arrays.release_times.any(),
        prizes=np.isfinite(arrays.prizes[arrays.is_customer]).any(),
        deliveries_first=arrays.deliveries_first and arrays.is_backhaul.any(),
        shortcuts=instance.matrix is not None or instance.durations is not None,
    )
    lengths, durations = problem.matrix, np.zeros((0, 0))
    if rules.shortcuts or (len(lengths) and (rules.deliveries_first or NO_END in arrays.ends)):
        lengths, durations, rules.ban = _tables(instance, rules.shortcuts)
    elif rules.deliveries_first:
        rules.ban = 4 * instance.distances(0, np.arange(instance.num_nodes)).max() + 2
    return Graph(
        rules=rules,
        lengths=frozen(lengths),
        transposed=frozen(lengths if np.array_equal(lengths, lengths.T) else lengths.T),
        durations=frozen(durations),
        neighbours=frozen(timely_neighbours(instance, problem.neighbours)),
        sweep=frozen(sweep_order(problem.neighbours[: instance.num_customers + 1])),
        # Half of the evaluation's tolerance, so that rounding cannot cross it.
        windows=frozen(arrays.windows + np.array([0, TIME_TOLERANCE / 2])),
        may_visit=frozen(arrays.may_visit),
    )


def _pace(instance: Instance) -> float:
    if instance.durations is None:
        return 1 / instance.speed
    pairs = np.random.default_rng(0).integers(instance.num_nodes, size=(2, 1000))
    distances, times = instance.distances(*pairs), instance.travel_times(*pairs)
    usable = (distances > 0) & (times > 0) & ~instance.is_banned(*pairs)
    return float(np.median(times[usable] / distances[usable])) if usable.any() else 1.0


def _tables(instance: Instance, has_shortcuts: bool) -> tuple[Floats, Floats, float]:
    """Return the distances and the durations, with the open end, and the length of a ban."""
    nodes, has_durations = np.arange(instance.num_nodes), instance.durations is not None
    size = len(nodes) + 1
    distances = np.zeros((size, size))
    durations = np.zeros((size, size) if has_durations else (0, 0))
    typical = typical_distance(instance)
    for rows in row_blocks(len(nodes), len(nodes)):
        origins = rows[:, None]
        lengths, times = instance.distances(origins, nodes), instance.travel_times(origins, nodes)
        banned = instance.is_banned(origins, nodes) | _out_of_order(instance, origins, nodes)
        if has_shortcuts:
            banned |= _out_of_reach(instance, lengths, times)
        distances[rows, :-1] = np.where(banned, np.inf, np.minimum(lengths, _LONGEST_LEG * typical))
        if has_durations:
            durations[rows, :-1] = np.where(banned, 0.0, times)
    ban = 2 * distances.max(where=np.isfinite(distances), initial=0.0) or 1.0
    return np.minimum(distances, ban, out=distances), durations, float(ban)


def _out_of_order(instance: Instance, origins: Integers, targets: Integers) -> Booleans:
    """Deliveries come first if no leg leads from a return to one, or from a depot to a return."""
    arrays = instance.arrays
    returns = arrays.is_backhaul & arrays.deliveries_first
    delivers = arrays.is_customer & ~returns
    return (returns[origins] & delivers[targets]) | (
        ~arrays.is_customer[origins] & returns[targets]
    )


def _out_of_reach(instance: Instance, lengths: Floats, times: Floats) -> Booleans:
    """A leg far beyond every limit stands for a ban, and its length would swamp the penalties."""
    arrays = instance.arrays
    day = np.minimum(arrays.closes, arrays.latest_ends.max()) - arrays.earliest_departures.min()
    most_time = np.minimum(np.maximum(day, 0), arrays.max_shifts.max()) + TIME_TOLERANCE
    return (times > 2 * most_time) | (lengths > 2 * arrays.max_distances.max())
