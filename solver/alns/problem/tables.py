"""The legs as tables, with a block of rows for each profile that the fleet uses.

A leg's *length* is what the search tries to save. It is the distance, unless driving time or the
legs themselves have a cost. Then it is a mix of the three in the fleet's typical proportions, about
as large as the distance. What a vehicle pays beyond a multiple of the length is a *charge*.
"""

import math
from typing import NamedTuple

import numpy as np

from ....data import Instance
from ....data.model.arrays import NO_END
from ....data.model.neighbours import row_blocks
from ....data.model.network import Network
from ....data.model.timing import TIME_TOLERANCE
from ...compilation.arrays import Booleans, Floats, Integers
from ...kernels.lengths import typical_distance
from ...kernels.problem import Problem

#: In typical distances. A longer leg would drown real gains in rounding noise.
_LONGEST_LEG = 1e6
_SAMPLED_LEGS = 1000
_NO_TABLE: Floats = np.zeros((0, 0))


class LegTables(NamedTuple):
    """A table has one more node than the instance: the open end, at no distance from any other."""

    lengths: Floats  #: empty if they are worked out from the coordinates
    durations: Floats  #: empty if they follow from the lengths
    distances: Floats  #: empty if they are the lengths, or if nothing needs them
    leg_costs: Floats  #: empty unless a vehicle is charged for them
    ban: float  #: the length of a banned leg, which is above all others
    pace: float  #: the time that a unit of length takes, or typically takes
    given: bool  #: whether the legs come from the user, so that a detour may be a shortcut

    # An entry, or a row, for each of the instance's types
    rows: Integers  #: the first row of its block
    length_costs: Floats
    charges: Floats  #: for a unit of distance, a unit of driving time, and a unit of leg costs
    is_mixed: Booleans  #: whether its lengths are anything but distances


def new_tables(instance: Instance, problem: Problem) -> LegTables:
    arrays, size = instance.arrays, instance.num_nodes + 1
    profiles, blocks = np.unique(arrays.profiles, return_inverse=True)
    networks = [instance.networks[profile] for profile in profiles]
    rates = np.array([_rates(instance, index) for index in range(len(blocks))])
    mixes = np.array([_mix(instance, n, rates[blocks == b]) for b, n in enumerate(networks)])
    weights = mixes[blocks]
    multiples = np.divide(rates, weights, out=np.full(rates.shape, np.inf), where=weights > 0)
    length_costs = multiples.min(axis=1)
    charges = rates - length_costs[:, None] * weights
    charges[charges < 1e-12 * rates] = 0
    is_mixed = (weights != [1, 0, 0]).any(axis=1)

    parts = [(network.matrix, network.durations, network.leg_costs) for network in networks]
    given = any(table is not None for tables in parts for table in tables)
    returns_last = arrays.deliveries_first and arrays.is_backhaul.any()
    is_open = NO_END in arrays.ends or arrays.open_starts.any()
    lengths, durations, distances, leg_costs = problem.matrix, _NO_TABLE, _NO_TABLE, _NO_TABLE
    ban = math.inf
    if given or (len(lengths) and (returns_last or is_open)):
        lengths = np.zeros((len(networks) * size, size))
        if is_mixed.any() or any(network.durations is not None for network in networks):
            durations = np.zeros(lengths.shape)
        if is_mixed.any() and (charges[:, 0].any() or arrays.max_distances.min() < np.inf):
            distances = np.zeros(lengths.shape)
        if charges[:, 2].any():
            leg_costs = np.zeros(lengths.shape)
        for block, (network, mix) in enumerate(zip(networks, mixes, strict=True)):
            rows = slice(block * size, (block + 1) * size)
            tables = [table[rows] for table in (lengths, distances, durations, leg_costs)]
            _fill(instance, network, mix, tables, given)
        ban = 2 * lengths.max(where=np.isfinite(lengths), initial=0.0) or 1.0
        np.minimum(lengths, ban, out=lengths)
    elif returns_last:
        ban = 4 * instance.distances(0, np.arange(instance.num_nodes)).max() + 2
    pace = 1 / instance.speed if durations is _NO_TABLE else _pace(instance, networks[0])
    of_types = blocks * size, length_costs, charges, is_mixed
    return LegTables(lengths, durations, distances, leg_costs, float(ban), pace, given, *of_types)


def _rates(instance: Instance, index: int) -> tuple[float, float, float]:
    """Return what a type pays for a unit of each of the distances, durations and leg costs."""
    arrays, network = instance.arrays, instance.network_of(index)
    distance = arrays.distance_costs[index] * (instance.objective != "cumulative")
    driving = arrays.driving_costs[index] / arrays.speed_factors[index]
    if network.durations is None:
        distance, driving = distance + driving / instance.speed, 0.0
    return distance, driving, float(network.leg_costs is not None)


def _mix(instance: Instance, network: Network, rates: Floats) -> Floats:
    """Return the weights of the distance, the duration and the cost in the length of a leg."""
    mean = rates.mean(axis=0)
    if not mean[1:].any():
        return np.array([1.0, 0.0, 0.0])
    legs = _sample(instance, network)
    costs = mean @ [network.distances(*legs), network.travel_times(*legs), network.costs(*legs)]
    typical_cost = np.median(costs[costs > 0]) if costs.any() else 1.0
    return mean * (typical_distance(instance) / typical_cost)


def _sample(instance: Instance, network: Network) -> Integers:
    legs = np.random.default_rng(0).integers(instance.num_nodes, size=(2, _SAMPLED_LEGS))
    return legs[:, ~network.is_banned(*legs)]


def _pace(instance: Instance, network: Network) -> float:
    legs = _sample(instance, network)
    distances, times = instance.distances(*legs), network.travel_times(*legs)
    usable = (distances > 0) & (times > 0) & ~instance.is_banned(*legs)
    return float(np.median(times[usable] / distances[usable])) if usable.any() else 1.0


def _fill(
    instance: Instance, network: Network, mix: Floats, tables: list[Floats], given: bool
) -> None:
    """Fill one block of the lengths, distances, durations and leg costs, if it has any rows."""
    nodes, longest = np.arange(instance.num_nodes), _LONGEST_LEG * typical_distance(instance)
    lengths, *others = tables
    for rows in row_blocks(len(nodes), len(nodes)):
        legs = rows[:, None], nodes
        parts = network.distances(*legs), network.travel_times(*legs), network.costs(*legs)
        banned = network.is_banned(*legs) | _out_of_order(instance, *legs)
        if given:
            banned |= _out_of_reach(instance, *parts[:2])
        mixed = sum(weight * part for weight, part in zip(mix, parts, strict=True) if weight)
        lengths[rows, :-1] = np.where(banned, np.inf, np.minimum(mixed, longest))
        for table, part in zip(others, parts, strict=True):
            if len(table):
                table[rows, :-1] = np.where(banned, 0.0, part)
    lengths[-1, :-1] = np.where(_out_of_order(instance, nodes[:1], nodes), np.inf, 0.0)


def _out_of_order(instance: Instance, origins: Integers, targets: Integers) -> Booleans:
    """Deliveries come first if no leg leads from a return to one, or from a depot to a return."""
    arrays = instance.arrays
    returns = arrays.is_backhaul & arrays.deliveries_first
    delivers = arrays.is_customer & ~returns
    from_depot = ~arrays.is_customer[origins]
    return (returns[origins] & delivers[targets]) | (from_depot & returns[targets])


def _out_of_reach(instance: Instance, distances: Floats, times: Floats) -> Booleans:
    """A leg far beyond every limit stands for a ban, and its length would swamp the penalties."""
    arrays = instance.arrays
    day = np.minimum(arrays.closes, arrays.latest_ends.max()) - arrays.earliest_departures.min()
    most_time = np.minimum(np.maximum(day, 0), arrays.max_shifts.max()) + TIME_TOLERANCE
    is_slow = times > 2 * most_time * arrays.speed_factors.max()
    return is_slow | (distances > 2 * arrays.max_distances.max())
