"""Small instances with every mix of constraints, and slow but plain answers about them."""

import itertools
import math
from functools import cache

import numpy as np
from naive_fleets import random_fields

from routelens.data import InputError, Instance, schedule
from routelens.data.evaluation.itinerary import follow
from routelens.data.evaluation.route_rules import route_breaches

#: Each of these is crossed with each objective.
MIXES = [
    frozenset(mix)
    for count in range(5)
    for mix in itertools.combinations(("windows", "duration", "pairs", "matrix"), count)
]
OBJECTIVES = ("distance", "vehicles-first", "cumulative")
VARIANTS = list(itertools.product(OBJECTIVES, MIXES))


def variant_name(variant):
    objective, mix = variant
    return "+".join([objective, *sorted(mix)])


def variant_instance(rng, customers, variant, vehicles=None):
    """Draw until the instance's own checks find no proof that it is unsolvable."""
    objective, mix = variant
    nodes, speed = customers + 1, rng.choice([1.0, 1.7])
    while True:
        fields = {"objective": objective, "vehicles": vehicles, "speed": speed}
        demands = np.array([0, *rng.integers(1, 10, customers)])
        if "matrix" in mix:
            fields["matrix"] = rng.uniform(1, 100, (nodes, nodes))
        else:
            fields["coordinates"] = rng.uniform(0, 100, (nodes, 2))
        if "windows" in mix:
            opens = np.array([5, *rng.uniform(0, 250, customers)]) / speed
            widths = np.array([600, *rng.uniform(30, 300, customers)]) / speed
            fields["time_windows"] = np.column_stack([opens, opens + widths])
        if mix & {"windows", "duration"}:
            fields["service_times"] = rng.uniform(0, 8, nodes)
        if "duration" in mix:
            fields["max_duration"] = (400 if "windows" in mix else 280) / speed
        if "pairs" in mix:
            pickups, deliveries = (rng.permutation(customers) + 1).reshape(2, -1)
            fields["pickup_of"] = np.zeros(nodes, int)
            fields["pickup_of"][deliveries], demands[deliveries] = pickups, -demands[pickups]
        try:
            return Instance("variant", demands, 12 if "pairs" in mix else 25, **fields)
        except InputError:
            continue


def route_cost(instance, route):
    """Return what a route costs, or infinity if it breaks a rule."""
    if instance.pickup_of is not None:
        pickups = instance.pickup_of[list(route)].tolist()
        in_order = all(not pickup or pickup in route[:at] for at, pickup in enumerate(pickups))
        if not in_order or 2 * np.count_nonzero(pickups) != len(route):
            return math.inf
    followed = schedule(instance, route)
    late = followed.start > instance.timing.closes[[*route, 0]]
    if late.any() or followed.load.max() > instance.capacity:
        return math.inf
    return (
        followed.start[:-1].sum() if instance.objective == "cumulative" else followed.distance[-1]
    )


def best_standing(instance):
    """Return the least (unserved, routes if they count, cost) over all solutions."""
    customers, cheapest = range(1, instance.num_customers + 1), {}
    for size in customers:
        for group in itertools.combinations(customers, size):
            if instance.demands[list(group)].sum() <= instance.capacity:
                cost = min(route_cost(instance, order) for order in itertools.permutations(group))
                if cost < math.inf:
                    cheapest[frozenset(group)] = cost

    @cache
    def standing(left, vehicles):
        options = [(len(left), 0, 0.0)]
        for group, cost in cheapest.items() if vehicles else ():
            if group <= left:
                unserved, fleet, rest = standing(left - group, vehicles - 1)
                counted = instance.objective == "vehicles-first"
                options.append((unserved, fleet + counted, rest + cost))
        return min(options)

    return standing(frozenset(customers), instance.vehicles or len(customers))


def fleet_instance(rng, customers, **fields):
    """Draw a mix of the fleets' constraints until the instance's own checks let it pass."""
    while True:
        try:
            return Instance(**random_fields(rng, customers) | fields)
        except InputError:
            continue


def fleet_route_costs(instance, routes, vehicle):
    """Return the cost of each route, in which depots are reloads; infinity if it breaks a rule."""
    pickup_of, costs = instance.arrays.pickup_of, []
    for route, driven in zip(
        routes, follow(instance, routes, [vehicle] * len(routes)), strict=True
    ):
        is_whole = all(
            (stop in route) == (pickup_of[stop] in route) for stop in pickup_of.nonzero()[0]
        )
        is_feasible = is_whole and not route_breaches([driven])
        costs.append(sum(driven.cost_parts) if is_feasible else math.inf)
    return costs


def _with_reloads(order, depots):
    for reloads in itertools.product([None, *depots], repeat=len(order) - 1):
        nodes = itertools.chain(*zip((None, *reloads), order, strict=True))
        yield [node for node in nodes if node is not None]


def fleet_optimum(instance, allows=lambda vehicle, order: True):
    """Return the least (shortfall, cost) over all solutions whose routes `allows` lets pass."""
    arrays, customers = instance.arrays, range(1, instance.num_customers + 1)
    orders = [order for size in customers for order in itertools.permutations(customers, size)]
    cheapest = {}
    for index, vehicle in enumerate(instance.vehicle_types):
        allowed = [order for order in orders if allows(index, order)]
        routes = [
            route for order in allowed for route in _with_reloads(order, vehicle.reload_depots)
        ]
        for route, cost in zip(routes, fleet_route_costs(instance, routes, index), strict=True):
            key = index, frozenset(route).intersection(customers)
            if cost < cheapest.get(key, math.inf):
                cheapest[key] = cost

    @cache
    def standing(left, counts):
        lost = [arrays.priority_ranks[stop] for stop in left if arrays.prizes[stop] == math.inf]
        shortfall = np.bincount(lost, minlength=arrays.priority_ranks.max() + 1).tolist()
        options = [(tuple(shortfall), sum(p for p in arrays.prizes[list(left)] if p < math.inf))]
        for (index, group), cost in cheapest.items():
            if counts[index] and group <= left:
                fewer = tuple(count - (kind == index) for kind, count in enumerate(counts))
                shortfall, rest = standing(left - group, fewer)
                options.append((shortfall, rest + cost))
        return min(options)

    return standing(frozenset(customers), tuple(arrays.counts.tolist()))
