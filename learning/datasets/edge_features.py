"""The edges of a solution, by features that depend neither on units nor on direction."""

import numpy as np

from ...data import Instance, Solution
from ...data.model.geometry import Floats, Ints
from ...features.arithmetic import ratio

DEPOT = 0
RANKED, NEAR = 40, 8  # neighbours

#: A "leg" is the solution's mean edge length. On a depot edge, the customer stands for both ends.
EDGE_FEATURES = {
    "E01": "Neighbour rank, the lower of the two",
    "E02": "Neighbour rank, the higher of the two",
    "E03": "Length over the distance to near neighbours",
    "E04": "Length in legs",
    "E05": "Touches the depot",
    "E06": "Detour to an end, the smaller",
    "E07": "Detour to an end, the larger",
    "E08": "Cost of moving an end to another route",
    "E09": "Share of near neighbours on other routes",
    "E10": "Demand over capacity, the smaller",
    "E11": "Demand over capacity, the larger",
    "E12": "Utilisation of the route",
    "E13": "Utilisation of the fleet",
    "E14": "Customers on the route",
    "E15": "Place in the route, from depot to middle",
    "E16": "Alignment with the way to the depot",
}


def edges_of(solution: Solution) -> tuple[Ints, Ints]:
    """The origin and the target of each edge, in travel order."""
    stops = np.array([DEPOT, *(stop for route in solution.routes for stop in (*route, DEPOT))])
    return stops[:-1], stops[1:]


def edge_features(instance: Instance, solution: Solution) -> dict[str, Floats]:
    """Each of `EDGE_FEATURES` for each edge of a complete solution, in the order of `edges_of`."""
    origins, targets = edges_of(solution)
    lengths = instance.distances(origins, targets)
    leg = lengths.mean() or 1.0
    routes = np.cumsum(origins == DEPOT) - 1
    sizes = np.bincount(routes) - 1
    loads = np.bincount(routes, instance.demands[targets]) / instance.capacity
    places = np.arange(len(routes)) - np.flatnonzero(origins == DEPOT)[routes]

    nodes = np.arange(instance.num_customers + 1)
    previous, following, route_of = np.zeros((3, len(nodes)), np.int64)
    previous[targets], following[origins], route_of[targets] = origins, targets, routes
    neighbours = instance.neighbours(RANKED)
    reach = instance.distances(nodes[:, None], neighbours)
    near = neighbours[:, :NEAR]
    foreign = route_of[near] != route_of[:, None]
    detours = _detour(instance, previous, nodes, following)
    beside_near = np.minimum(
        _detour(instance, previous[near], nodes[:, None], near),
        _detour(instance, near, nodes[:, None], following[near]),
    )
    round_trips = _detour(instance, nodes * DEPOT, nodes, nodes * DEPOT)
    elsewhere = np.where(foreign, beside_near, np.inf).min(axis=1, initial=np.inf)
    moving = np.minimum(elsewhere, round_trips) - detours

    ends = np.array([origins, targets])
    ends = np.where(ends == DEPOT, ends[::-1], ends)
    ranks = 1 + (reach[ends] < lengths[:, None]).sum(axis=2)
    demands = instance.demands[ends] / instance.capacity
    climbs = np.abs(instance.distances(DEPOT, origins) - instance.distances(DEPOT, targets))
    near_count = 2 * near.shape[1] or 1
    columns = (
        ranks.min(axis=0),
        ranks.max(axis=0),
        ratio(lengths, reach[ends, :NEAR].sum(axis=(0, 2)) / near_count),
        lengths / leg,
        np.minimum(origins, targets) == DEPOT,
        detours[ends].min(axis=0) / leg,
        detours[ends].max(axis=0) / leg,
        moving[ends].min(axis=0) / leg,
        foreign[ends].sum(axis=(0, 2)) / near_count,
        demands.min(axis=0),
        demands.max(axis=0),
        loads[routes],
        np.full(len(routes), loads.mean()),
        sizes[routes],
        2 * np.minimum(places, sizes[routes] - places) / sizes[routes],
        ratio(climbs, lengths),
    )
    return dict(zip(EDGE_FEATURES, np.array(columns, float), strict=True))


def _detour(instance: Instance, origins: Ints, via: Ints, targets: Ints) -> Floats:
    direct = instance.distances(origins, targets)
    return instance.distances(origins, via) + instance.distances(via, targets) - direct
