"""Undoing changes that gain nothing, such as driving a trip the other way round."""

from ..data import Instance, Solution
from ..data.evaluation.itinerary import follow
from ..data.evaluation.route_rules import route_breaches

_ROUNDING = 1e-10  # a share of a route's cost


def calmed(instance: Instance, planned: Solution, solution: Solution) -> Solution:
    """Give each trip that has its planned stops their planned order, unless that costs more."""
    if instance.objective == "cumulative":  # there, the order alone makes the cost
        return solution
    orders = {
        frozenset(trip): trip
        for route in range(len(planned.routes))
        for _, trip in _trips(instance, planned.visits(route))
    }
    routes = []
    for route in range(len(solution.routes)):
        visits, kind = solution.visits(route), solution.vehicle_type(route)
        for first, trip in _trips(instance, visits):
            if (order := orders.get(frozenset(trip), trip)) != trip:
                calm = [*visits[:first], *order, *visits[first + len(trip) :]]
                new, old = follow(instance, [visits, calm], [kind, kind])
                most = sum(new.cost_parts) * (1 + _ROUNDING)
                if sum(old.cost_parts) <= most and not route_breaches([old]):
                    visits = calm
        routes.append(visits)
    return Solution.from_visits(routes, instance.depots, solution.vehicle_types)


def _trips(instance: Instance, visits: list[int]) -> list[tuple[int, list[int]]]:
    """Return the stops of each trip, and where among the visits they begin."""
    trips: list[tuple[int, list[int]]] = [(0, [])]
    for place, node in enumerate(visits):
        if 0 < node <= instance.num_customers:
            trips[-1][1].append(node)
        else:
            trips.append((place + 1, []))
    return trips
