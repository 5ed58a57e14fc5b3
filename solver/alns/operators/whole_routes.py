"""Changes to whole routes. Removing and inserting a few requests would seldom achieve them."""

from ...compilation.deferred import inlined, kernel
from ...kernels.chance import below, shuffle, uniform
from ..pricing.screens import fits_in_time, tail_exchange_overload
from ..problem.graph import Graph
from ..problem.holds import ANY_VEHICLE
from ..routes.editing import choose_window, exchange_tails, insert, open_route, set_vehicle
from ..routes.permissions import is_available, is_free_to_go_anywhere, may_serve, may_stay
from ..routes.plan import NOWHERE, UNROUTED, RichPlan, RichRoute, Visit
from .removal import remove_route, remove_strings, take_listed
from .state import AlnsState, random_customer

#: A route looks for a partner among this many stops; this share of tail exchanges splits it.
_PARTNERS, _SPLIT_RATE = 20, 0.1
#: A tail exchange takes up to this many stops from each side of a joint.
_REACH = 3
#: The shares of changes of vehicle that swap though one is spare, and that empty the nearest route.
_SWAP_RATE, _MERGE_RATE = 0.3, 0.25


@kernel
def cross_routes(graph: Graph, plan: RichPlan, state: AlnsState, seed: int) -> None:
    """Exchange the tails behind `seed` and a stop nearby, and take some stops from both joints."""
    one = plan.stops[seed]
    other = _tail_partner(graph, plan, state, one)
    if other.number == NOWHERE:
        return
    plan.totals.work += 15 * int(one.tail.customers + other.tail.customers)
    exchange_tails(graph, plan, one, other)
    count, reach = 0, 1 + below(state.rng, _REACH + 1)
    for side in range(4):
        stop = one if side < 2 else other
        stop = plan.stops[stop.next] if side % 2 else stop
        for _ in range(below(state.rng, reach)):
            if stop.is_terminal:
                break
            state.candidates[count].number = stop.number
            count, stop = count + 1, plan.stops[stop.next if side % 2 else stop.previous]
    route, other_route = plan.routes[one.route], plan.routes[other.route]
    take_listed(graph, plan, state, 0, count)
    _take_strays(graph, plan, state, route)
    _take_strays(graph, plan, state, other_route)


@inlined
def _tail_partner(graph: Graph, plan: RichPlan, state: AlnsState, head: Visit) -> Visit:
    """Return a stop of another route whose tail `head` can take on, or NOWHERE."""
    stops, nowhere = plan.stops, plan.stops[NOWHERE]
    if head.route == UNROUTED:
        return nowhere
    if uniform(state.rng) < _SPLIT_RATE:
        spare = _spare_vehicle(graph, plan, state, head)
        if spare != ANY_VEHICLE:
            return open_route(graph, plan, spare)
    for rank in range(min(_PARTNERS, graph.neighbours.shape[1])):
        tail = stops[graph.likely_neighbours[head.number, rank]]
        if tail.route == UNROUTED or tail.route == head.route or uniform(state.rng) < 0.5:
            continue
        other = stops[tail.previous]
        overload = tail_exchange_overload(plan, head, other)
        # The removals at the joints make up for an overload of one large demand.
        if overload <= state.settings.demand_span and fits_in_time(graph, plan, head, tail):
            return other
    return nowhere


@kernel
def exchange_trips(graph: Graph, plan: RichPlan, state: AlnsState, seed: int) -> None:
    """Exchange the trips after that of `seed` with the later ones of a route anywhere, if in time.

    That seldom changes the cost, but it moves the vehicles' spare time about.
    """
    one = _last_of_trip(plan, plan.stops[seed])
    for _ in range(_PARTNERS if one.route != UNROUTED else 0):
        other = _last_of_trip(plan, plan.stops[random_customer(state)])
        if other.route == UNROUTED or other.route == one.route:
            continue
        route, other_route = plan.routes[one.route], plan.routes[other.route]
        tail, other_tail = plan.stops[one.next], plan.stops[other.next]
        plan.totals.work += 10
        if tail.is_terminal and other_tail.is_terminal:
            continue
        if fits_in_time(graph, plan, one, other_tail) and fits_in_time(graph, plan, other, tail):
            exchange_tails(graph, plan, one, other)
            _take_strays(graph, plan, state, route)
            _take_strays(graph, plan, state, other_route)
            return


@inlined
def _last_of_trip(plan: RichPlan, stop: Visit) -> Visit:
    while stop.route != UNROUTED and not plan.stops[stop.next].is_depot:
        stop = plan.stops[stop.next]
    return stop


@kernel
def _take_strays(graph: Graph, plan: RichPlan, state: AlnsState, route: RichRoute) -> None:
    """Take the stops that the route's vehicle may not serve, and those parted from a partner."""
    stop, count = plan.stops[plan.stops[route.start].next], 0
    while not stop.is_terminal:
        state.candidates[count].number = stop.number
        count += not may_stay(graph, plan, route, stop)
        stop = plan.stops[stop.next]
    take_listed(graph, plan, state, 0, count)


@kernel
def _spare_vehicle(graph: Graph, plan: RichPlan, state: AlnsState, stop: Visit) -> int:
    """Draw a kind of vehicle that is available and may serve `stop`, or return ANY_VEHICLE."""
    chosen, seen = ANY_VEHICLE, 0
    for index in range(len(plan.vehicles)):
        if is_available(plan, plan.vehicles[index]) and may_serve(graph, plan, index, stop):
            seen += 1
            chosen = chosen if below(state.rng, seen) else index
    return chosen


@inlined
def change_vehicle(graph: Graph, plan: RichPlan, state: AlnsState, seed: int) -> None:
    """Take strings around `seed`, and give its route another vehicle: a spare or a neighbour's."""
    rng, route = state.rng, plan.routes[plan.stops[seed].route]
    remove_strings(graph, plan, state, seed)
    if not route.size:
        return
    old, new, other = route.vehicle, below(rng, len(plan.vehicles)), plan.routes[UNROUTED]
    is_spare = new != old and plan.vehicles[new].used < plan.vehicles[new].count
    if not is_spare or uniform(rng) < _SWAP_RATE:
        for rank in range(graph.neighbours.shape[1]):
            nearby = plan.routes[plan.stops[graph.neighbours[seed, rank]].route]
            if nearby.size and nearby.vehicle != old and uniform(rng) < 0.25:
                other = nearby
                break
        if not other.size:
            return
        new = other.vehicle
        set_vehicle(graph, plan, other, old)
        _take_strays(graph, plan, state, other)
    set_vehicle(graph, plan, route, new)
    _take_strays(graph, plan, state, route)
    if uniform(rng) < _MERGE_RATE:
        remove_route(graph, plan, state, seed)


@kernel
def start_route(graph: Graph, plan: RichPlan, state: AlnsState) -> None:
    """Put up to three waiting requests on a spare vehicle, which greedy insertion seldom does."""
    counts, waiting = state.counts, state.removed.customers
    if not counts.waiting:
        return
    shuffle(state.rng, waiting, counts.waiting)
    vehicle = _spare_vehicle(graph, plan, state, plan.stops[waiting[counts.waiting - 1]])
    if vehicle == ANY_VEHICLE:
        return
    after = open_route(graph, plan, vehicle)
    for _ in range(min(counts.waiting, 1 + below(state.rng, 3))):
        stop = plan.stops[waiting[counts.waiting - 1]]
        last = plan.stops[stop.partner] if stop.partner != NOWHERE else stop
        is_allowed = may_serve(graph, plan, vehicle, stop)
        is_allowed &= may_serve(graph, plan, vehicle, last)
        if not (is_allowed and is_free_to_go_anywhere(stop) and is_free_to_go_anywhere(last)):
            return
        counts.waiting -= 1
        for _ in range(1 + (stop.partner != NOWHERE)):
            insert(graph, plan, stop, after)
            windows = stop.last_window + 1 - stop.first_window
            choose_window(graph, stop, stop.first_window + below(state.rng, windows))
            after, stop = stop, last
