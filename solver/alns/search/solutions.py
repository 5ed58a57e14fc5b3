"""From a `Solution` to a snapshot, and back."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ....data import Instance, Solution, itineraries
from ...compilation.arrays import Integers, new_records
from ...kernels.problem import Problem
from ...kernels.tours import new_tour, solution_of
from ..problem.graph import Graph
from ..problem.holds import Holds
from ..routes.plan import NO_RELOAD, NOWHERE
from .snapshots import Snapshot, StopDetails


def new_snapshot(
    instance: Instance, problem: Problem, graph: Graph, holds: Holds, solution: Solution
) -> Snapshot:
    """Leave out what has no price: broken requests, and stops for which the vehicle is wrong.

    The solution must be `within_instance`.
    """
    arrays, routes = instance.arrays, []
    details = new_records(StopDetails, instance.num_customers + 1)
    details["reload"] = details["last_reload"] = NO_RELOAD
    details["window"] = arrays.window_offsets[: len(details)]
    for driven, kind in zip(itineraries(instance, solution), _kinds(holds, solution), strict=True):
        route: list[int] = []
        for trip in driven.trips:
            nodes, depot = driven.nodes[trip], driven.nodes[trip.start - 1]
            stops = _whole_requests(instance, nodes[graph.may_visit[driven.vehicle_type, nodes]])
            if stops and trip.start > 1:
                details["reload"][stops[0]] = depot
            elif route and not stops and trip == driven.trips[-1]:
                details["last_reload"][route[-1]] = depot
            route += stops
        details["vehicle"][route] = kind
        routes.append(route)
        if instance.extra_windows is not None:
            starts = dict(zip(driven.nodes.tolist(), driven.times.start, strict=True))
            for stop in route:
                later = arrays.windows_of(stop)[1:]
                details["window"][stop] += sum(opens <= starts[stop] for opens, _ in later)
    return Snapshot(new_tour(problem, filter(None, routes)), details)


def _kinds(holds: Holds, solution: Solution) -> list[int]:
    """Give each route a kind of its type: if it can, the one planned for most of its stops."""
    routes, shared = solution.routes, holds.shared_kinds
    types = [solution.vehicle_type(index) for index in range(len(routes))]
    if len(holds.types) == shared:
        return holds.kinds[types].tolist()
    overlaps = Counter((i, kind) for i, r in enumerate(routes) for kind in holds.planned[list(r)])
    choices = [
        (i, k) for (i, k), _ in overlaps.most_common() if k >= 0 and holds.types[k] == types[i]
    ]
    choices += [(index, holds.kinds[own]) for index, own in enumerate(types)]
    choices += [(i, k) for i, own in enumerate(types) for k in np.flatnonzero(holds.types == own)]
    return _match(choices, holds.counts, holds.kinds[types].tolist())


def _match(choices: Iterable[tuple[int, int]], counts: Integers, otherwise: list[int]) -> list[int]:
    """Give each route the first of its choices that is not used up, or else leave it as it is."""
    spare, chosen = counts.copy(), {}
    for route, choice in choices:
        if route not in chosen and spare[choice] > 0:
            chosen[route], spare[choice] = int(choice), spare[choice] - 1
    return [chosen.get(route, default) for route, default in enumerate(otherwise)]


def _whole_requests(instance: Instance, trip: Integers) -> list[int]:
    arrays, places = instance.arrays, {stop: place for place, stop in enumerate(trip.tolist())}
    places[NOWHERE] = -1
    return [
        stop
        for place, stop in enumerate(trip.tolist())
        if places.get(arrays.pickup_of.item(stop), place) < place
        and (not (delivery := arrays.delivery_of.item(stop)) or places.get(delivery, place) > place)
    ]


def solution_in(
    instance: Instance, holds: Holds, initial: Solution | None, snapshot: Snapshot
) -> Solution:
    """The vehicles that are kinds of their own come first, and then the others by type."""
    routes, details = solution_of(snapshot.tour).routes, snapshot.details
    if instance.fleet is None and len(holds.types) == 1:
        return Solution(routes)
    kinds = details["vehicle"][[route[0] for route in routes]]
    types = _types(instance, holds, initial, routes, kinds.tolist())
    is_shared = kinds < holds.shared_kinds
    order = np.lexsort((np.where(is_shared, types, kinds), is_shared)).tolist()
    routes, depots = tuple(routes[index] for index in order), details["reload"].tolist()
    if instance.fleet is None:
        return Solution(routes)
    reloads = []
    for route in routes:
        places = [*(depots[stop] for stop in route), details[route[-1]].last_reload]
        reloads.append([(at, depot) for at, depot in enumerate(places) if depot != NO_RELOAD])
    return Solution(routes, [types[index] for index in order], reloads)


def _types(
    instance: Instance,
    holds: Holds,
    initial: Solution | None,
    routes: tuple[tuple[int, ...], ...],
    kinds: list[int],
) -> list[int]:
    """Give each route a type of its kind: if it can, the one that served most of its stops."""
    shared, types = holds.shared_kinds, holds.types[kinds].tolist()
    if shared == len(holds.kinds):
        return types
    spare = instance.arrays.counts - np.bincount(holds.types[shared:], minlength=len(holds.kinds))
    given = initial or Solution([])
    before = {s: given.vehicle_type(i) for i, route in enumerate(given.routes) for s in route}
    free = [index for index, kind in enumerate(kinds) if kind < shared]
    overlaps = Counter((i, before[stop]) for i in free for stop in routes[i] if stop in before)
    choices = [(i, t) for (i, t), _ in overlaps.most_common() if holds.kinds[t] == kinds[i]]
    choices += [(i, t) for i in free for t in np.flatnonzero(holds.kinds == kinds[i]).tolist()]
    return _match(choices, spare, types)
