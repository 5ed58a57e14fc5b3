"""What the searches of one solve share and never change: legs, neighbours, windows and rules."""

import math
from typing import NamedTuple

import numpy as np

from ...data import Instance
from ...data.model.arrays import NO_END
from ...data.model.constraints import times_matter
from ...data.model.neighbours import row_blocks
from ...data.model.timing import TIME_TOLERANCE
from ..compilation.deferred import Array, Records, inlined, kernel
from ..compilation.references import by_reference
from ..kernels.lengths import typical_distance
from ..kernels.problem import Problem, _measure, frozen
from .neighbours import sweep_order, timely_neighbours
from .summaries import Leg

#: In typical distances. A longer leg would drown real gains in rounding noise.
_LONGEST_LEG = 1e6
_RULES = np.dtype(
    [
        ("customers", "i8"),
        ("dimensions", "i8"),
        ("open_end", "i8"),  # the node at which open routes end, at no distance from any other
        ("metric", "i8"),
        ("rounding", "i8"),
        ("pace", "f8"),  # the time that a unit of distance takes, or typically takes
        ("ban", "f8"),  # the length of a banned leg, which is above all others
        ("cumulative", "?"),
        ("paired", "?"),
        ("timed", "?"),
        ("waits", "?"),  # whether a vehicle can arrive too early
        ("several_windows", "?"),
        ("releases", "?"),
        ("prizes", "?"),
        ("deliveries_first", "?"),
        ("symmetric", "?"),
        ("shortcuts", "?"),  # whether a detour may be shorter or quicker than the direct way
    ],
    align=True,
)


@by_reference
class Network(NamedTuple):
    rules: Records
    distances: Array  #: empty if they are worked out from the coordinates
    transposed: Array  #: the same array as `distances` if that is symmetric
    durations: Array  #: empty if they follow from the distances
    neighbours: Array  #: a row a node: its nearest customers, nearest first
    sweep: Array  #: the customers, each mostly near the one before
    windows: Array  #: see `Arrays`
    may_visit: Array  #: see `Arrays`


def new_network(instance: Instance, problem: Problem) -> Network:
    arrays, rules = instance.arrays, np.zeros(1, _RULES)[0]
    rules["customers"], rules["dimensions"] = instance.num_customers, arrays.deliveries.shape[1]
    rules["open_end"], rules["pace"] = instance.num_nodes, _pace(instance)
    rules["metric"], rules["rounding"] = problem.metric, problem.rounding
    rules["cumulative"] = instance.objective == "cumulative"
    rules["paired"], rules["timed"] = arrays.pickup_of.any(), times_matter(instance)
    rules["several_windows"] = len(arrays.windows) > instance.num_nodes
    rules["releases"] = arrays.release_times.any()
    last_opening = max(arrays.windows[:, 0].max(), arrays.release_times.max())
    rules["waits"] = last_opening > arrays.earliest_departures.min()
    rules["prizes"] = np.isfinite(arrays.prizes[arrays.is_customer]).any()
    rules["deliveries_first"] = arrays.deliveries_first and arrays.is_backhaul.any()
    rules["shortcuts"] = instance.matrix is not None or instance.durations is not None

    distances, durations = problem.matrix, np.zeros((0, 0))
    is_special = rules["deliveries_first"] or NO_END in arrays.ends
    if rules["shortcuts"] or (len(distances) and is_special):
        distances, durations, rules["ban"] = _tables(instance, bool(rules["shortcuts"]))
    elif rules["deliveries_first"]:
        rules["ban"] = 4 * instance.distances(0, np.arange(instance.num_nodes)).max() + 2
    else:
        rules["ban"] = math.inf
    rules["symmetric"] = np.array_equal(distances, distances.T) and not rules["deliveries_first"]
    return Network(
        rules=rules,
        distances=frozen(distances),
        transposed=frozen(distances if rules["symmetric"] else distances.T),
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


def _tables(instance: Instance, has_shortcuts: bool) -> tuple[Array, Array, float]:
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


def _out_of_order(instance: Instance, origins: Array, targets: Array) -> Array:
    """Deliveries come first if no leg leads from a return to one, or from a depot to a return."""
    arrays = instance.arrays
    returns = arrays.is_backhaul & arrays.deliveries_first
    delivers = arrays.is_customer & ~returns
    return (returns[origins] & delivers[targets]) | (
        ~arrays.is_customer[origins] & returns[targets]
    )


def _out_of_reach(instance: Instance, lengths: Array, times: Array) -> Array:
    """A leg far beyond every limit stands for a ban, and its length would swamp the penalties."""
    arrays = instance.arrays
    day = np.minimum(arrays.closes, arrays.latest_ends.max()) - arrays.earliest_departures.min()
    most_time = np.minimum(np.maximum(day, 0), arrays.max_shifts.max()) + TIME_TOLERANCE
    return (times > 2 * most_time) | (lengths > 2 * arrays.max_distances.max())


@inlined
def distance(network: Network, origin: Records, target: Records) -> float:
    """Return the distance from one stop to another."""
    if len(network.distances):
        return network.distances[origin.node, target.node]
    return _computed(network.rules, origin, target)


@inlined
def distance_into(network: Network, target: Records, origin: Records) -> float:
    """Return `distance(origin, target)`, faster in a loop over the origins."""
    if len(network.distances):
        return network.transposed[target.node, origin.node]
    return _computed(network.rules, origin, target)


@inlined
def leg_of(network: Network, origin: Records, target: Records, length: float) -> Leg:
    """Complete a leg whose `length` is known."""
    time = length * network.rules.pace
    if len(network.durations):
        time = network.durations[origin.node, target.node]
    return Leg(length, time, 1.0 if length >= network.rules.ban else 0.0)


@inlined
def leg_between(network: Network, origin: Records, target: Records) -> Leg:
    return leg_of(network, origin, target, distance(network, origin, target))


@kernel
def _computed(rules: Records, origin: Records, target: Records) -> float:
    if origin.node == target.node or target.node == rules.open_end:
        return 0.0
    if rules.deliveries_first and (
        origin.is_depot if target.is_backhaul else origin.is_backhaul and not target.is_depot
    ):
        return rules.ban
    dx, dy, dz = origin.x - target.x, origin.y - target.y, origin.z - target.z
    return _measure(rules.metric, rules.rounding, dx, dy, dz)
