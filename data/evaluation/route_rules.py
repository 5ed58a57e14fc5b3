"""The rules that a route can break. Each one names the fields that it checks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from ..common.errors import listed, quoted
from ..model.declarations import Unit
from ..model.fleet import LIMITS
from ..model.geometry import Floats
from ..model.timing import TIME_TOLERANCE
from .breaches import Breach, exceeded
from .itinerary import Itinerary

Check = Callable[[Itinerary], Iterator[Breach]]
Screen = Callable[[Sequence[Itinerary]], Iterable[int]]
RunningTotal = Callable[[Itinerary], Floats]


class RouteRule(NamedTuple):
    fields: frozenset[str]
    check: Check
    screen: Screen | None


RULES: list[RouteRule] = []


def route_breaches(routes: Sequence[Itinerary]) -> list[Breach]:
    """Return the breaches of some routes of one instance, route by route."""
    breaches = []
    for fields, check, screen in RULES if routes else ():
        if screen:
            suspects = screen(routes)
        else:
            suspects = range(len(routes)) if fields & routes[0].instance.fields_in_use else ()
        breaches += [
            replace(breach, route=index, vehicle_type=routes[index].vehicle_type)
            for index in suspects
            for breach in check(routes[index])
        ]
    return sorted(breaches, key=lambda breach: breach.route or 0)


def rule(*fields: str, screen: Screen | None = None) -> Callable[[Check], Check]:
    """Register a rule, which applies whenever one of its fields is set.

    A rule that always applies has a screen, which picks the routes that may break it.
    """

    def register(check: Check) -> Check:
        RULES.append(RouteRule(frozenset(fields), check, screen))
        return check

    return register


def limit(name: str, wording: str) -> Callable[[RunningTotal], RunningTotal]:
    """Register the rule for one of `LIMITS`, given the total so far at each node of a route."""

    def register(so_far: RunningTotal) -> RunningTotal:
        @rule(name)
        def check(route: Itinerary) -> Iterator[Breach]:
            if (most := getattr(route.vehicle, name)) is None:
                return
            totals = so_far(route)
            if (is_over := totals > most + TIME_TOLERANCE)[-1]:
                stop = route.nodes.item(is_over.argmax())
                yield exceeded(name, totals[-1], most, wording, stop=stop, unit=LIMITS[name].unit)

        return so_far

    return register


@rule("matrix", "durations", "leg_costs", "profiles", "profile")
def _banned_legs(route: Itinerary) -> Iterator[Breach]:
    network = route.network
    if network.banned is None:
        return
    tables = {name: getattr(network, name) for name in ("matrix", "durations", "leg_costs")}
    for place in np.flatnonzero(network.is_banned(route.origins, route.nodes)).tolist():
        leg = route.origins.item(place), route.nodes.item(place)
        name = next(n for n, table in tables.items() if table is not None and np.isinf(table[leg]))
        wording = "takes the banned leg from {stop} to {other}"
        yield Breach(name, stop=leg[0], other=leg[1], wording=wording)


def _heavy_routes(routes: Sequence[Itinerary]) -> Iterable[int]:
    """A route is within its capacity if all that it ever takes on board would fit at once."""
    arrays, paths = routes[0].instance.arrays, [route.nodes for route in routes]
    nodes, firsts = np.concatenate(paths), np.cumsum([0, *map(len, paths[:-1])])
    taken = arrays.deliveries[nodes] + arrays.returns[nodes] + arrays.transfers[nodes].clip(0)
    capacities = arrays.capacities[[route.vehicle_type for route in routes]]
    return np.flatnonzero((np.add.reduceat(taken, firsts) > capacities).any(axis=1)).tolist()


@rule(
    "capacity",
    "demands",
    "returns",
    "extra_capacities",
    "extra_demands",
    "extra_returns",
    screen=_heavy_routes,
)
def _overloads(route: Itinerary) -> Iterator[Breach]:
    instance, arrays = route.instance, route.instance.arrays
    for trip in route.trips:
        loads = route.loads[trip.start - 1 : trip.stop]
        is_over = loads.max(axis=0) > arrays.load_limits[route.vehicle_type]
        for load in np.flatnonzero(is_over).tolist():
            place = trip.start - 1 + loads[:, load].argmax()
            stop, other = [*route.nodes[place : place + 2].tolist(), None][:2]
            where = ", on leaving {stop}" if other is None else ", on leaving {stop} for {other}"
            if place == 0 and (route.vehicle.open_start or instance.fleet is None):
                where = ""
            yield exceeded(
                "extra_capacities" if load else "capacity",
                route.loads[place, load],
                arrays.capacities[route.vehicle_type, load],
                "carries {amount}{subject}, above the capacity of {limit}" + where,
                stop=stop,
                other=other,
                subject=_of_load(route, load),
            )


def _of_load(route: Itinerary, load: int) -> str:
    return f" of {quoted(route.instance.extra_loads[load - 1])}" if load else ""


@rule("pickup_of")
def _broken_requests(route: Itinerary) -> Iterator[Breach]:
    arrays, same_trip = route.instance.arrays, " on the same trip" * (len(route.trips) > 1)
    for trip in route.trips:
        stops, visited = route.nodes[trip].tolist(), {0}
        for stop in stops:
            if (pickup := arrays.pickup_of.item(stop)) not in visited:
                wording = "delivers to {stop} before a pickup at {other}" + same_trip
                yield Breach("pickup_of", stop=stop, other=pickup, wording=wording)
            visited.add(stop)
        for stop in stops:
            # A required delivery is reported where it is, or as not served.
            delivery = arrays.delivery_of.item(stop)
            if delivery not in visited and (arrays.allow_unserved or arrays.prizes[stop] < np.inf):
                wording = "picks up at {stop} and does not deliver to {other}"
                yield Breach("pickup_of", stop=stop, other=delivery, wording=wording)


@rule("time_windows", "extra_windows")
def _missed_windows(route: Itinerary) -> Iterator[Breach]:
    starts, closes = route.times.start, route.instance.arrays.closes[route.nodes]
    is_late = starts > closes + TIME_TOLERANCE
    is_late[0] &= not route.vehicle.open_start
    for place in compress(range(route.trips[-1].stop), is_late.tolist()):
        wording = "is late: it reaches {stop} at {amount}, and its time window ends at {limit}"
        if place == 0:
            wording = "is late: it loads at {stop} at {amount}, but that closes at {limit}"
        stop = route.nodes.item(place)
        yield exceeded(
            "time_windows", starts[place], closes[place], wording, stop=stop, unit=Unit.MOMENT
        )


@rule("latest", "max_duration", "time_windows")
def _late_end(route: Itinerary) -> Iterator[Breach]:
    arrays, vehicle, last = route.instance.arrays, route.vehicle, route.nodes.item(-1)
    if route.end > (latest := arrays.latest_ends[route.vehicle_type]) + TIME_TOLERANCE:
        name = "latest" if latest == vehicle.latest else "max_duration"
        if latest != vehicle.latest and not vehicle.open and latest == arrays.closes[last]:
            name = "time_windows"
        event = "it leaves {stop}" if vehicle.open else "it reaches {stop}"
        if route.end > route.times.leave[-1]:
            event = "its last break ends"
        wording = f"is late: {event}" + " at {amount}, and routes must end by {limit}"
        yield exceeded(name, route.end, latest, wording, stop=last, unit=Unit.MOMENT)


def _reloading_routes(routes: Sequence[Itinerary]) -> Iterable[int]:
    paths = [route.nodes for route in routes]
    is_depot = ~routes[0].instance.arrays.is_customer[np.concatenate(paths)]
    depots = np.add.reduceat(is_depot, np.cumsum([0, *map(len, paths[:-1])]), dtype=np.int64)
    is_closed = routes[0].instance.arrays.ends[[route.vehicle_type for route in routes]] >= 0
    return np.flatnonzero(depots > 1 + is_closed).tolist()


@rule("reload", screen=_reloading_routes)
def _forbidden_reloads(route: Itinerary) -> Iterator[Breach]:
    for trip in route.trips[1:]:
        if (depot := route.nodes.item(trip.start - 1)) not in route.vehicle.reload_depots:
            yield Breach("reload", stop=depot, wording="may not reload at {stop}")


@rule("skills")
def _missing_skills(route: Itinerary) -> Iterator[Breach]:
    skills = route.instance.skills
    for stop in route.nodes.tolist():
        if skills and (missing := sorted(skills[stop].difference(route.vehicle.skills))):
            subject = f"skill{'s' * (len(missing) > 1)} {listed([*map(quoted, missing)])}"
            wording = "lacks the {subject} that {stop} needs"
            yield Breach("skills", stop=stop, subject=subject, wording=wording)


@rule("allowed_vehicles")
def _wrong_vehicles(route: Itinerary) -> Iterator[Breach]:
    allowed = route.instance.allowed_vehicles
    for stop in route.nodes.tolist():
        if allowed and allowed[stop] and route.vehicle.name not in allowed[stop]:
            subject = listed([*map(quoted, sorted(allowed[stop]))])
            wording = "serves {stop}, which only {subject} may serve"
            yield Breach("allowed_vehicles", stop=stop, subject=subject, wording=wording)


@rule("loading_depots")
def _wrong_depots(route: Itinerary) -> Iterator[Breach]:
    instance = route.instance
    for trip in route.trips:
        is_open = trip.start == 1 and route.vehicle.open_start
        depot = None if is_open else route.nodes.item(trip.start - 1)
        for stop in route.nodes[trip].tolist():
            depots = instance.loading_depots[stop] if instance.loading_depots else ()
            if 0 < len(depots) < instance.num_depots and depot not in depots:
                subject = " or ".join(instance.label(int(each)) for each in depots)
                wording = "serves {stop} on a trip that does not begin at {subject}"
                yield Breach(
                    "loading_depots", stop=stop, other=depot, subject=subject, wording=wording
                )


@limit("max_shift", "has a shift of {amount}, above the limit of {limit}, from {stop} on")
def _shift_so_far(route: Itinerary) -> Floats:
    return np.append(route.times.leave[:-1], route.end) - route.departure


@limit("max_driving", "drives for {amount}, above the limit of {limit}, from {stop} on")
def _driving_so_far(route: Itinerary) -> Floats:
    return route.travel.cumsum()


@limit("max_distance", "drives {amount}, above the limit of {limit}, from {stop} on")
def _distance_so_far(route: Itinerary) -> Floats:
    return route.legs.cumsum()


@limit("max_stops", "makes {amount} stops, above the limit of {limit}, from {stop} on")
def _stops_so_far(route: Itinerary) -> Floats:
    return np.cumsum((route.nodes > 0) & (route.nodes <= route.instance.num_customers), dtype=float)


@rule("deliveries_first")
def _early_returns(route: Itinerary) -> Iterator[Breach]:
    is_backhaul = route.instance.arrays.is_backhaul
    for trip in route.trips:
        stops = route.nodes[trip].tolist()
        if stops and is_backhaul[stops].all():
            wording = "collects at {stop} without having made a delivery"
            yield Breach("deliveries_first", stop=stops[0], wording=wording)
        for stop, following in pairwise(stops):
            if is_backhaul[stop] and not is_backhaul[following]:
                wording = "collects at {stop} before it delivers to {other}"
                yield Breach("deliveries_first", stop=stop, other=following, wording=wording)


@rule("breaks")
def _broken_breaks(route: Itinerary) -> Iterator[Breach]:
    if not route.vehicle.breaks:
        return
    arrays = route.instance.arrays
    steps = [(step, step.break_) for step in route.steps if step.break_]
    load_limits = arrays.break_load_limits[arrays.breaks_of(route.vehicle_type)]
    for (step, taken), limits in zip(steps, load_limits, strict=True):
        stop, name = route.nodes.item(step.index), taken.label
        if step.start > (closes := taken.start_windows[-1][1]) + TIME_TOLERANCE:
            wording = "starts {subject} at {amount}, but must start it by {limit}"
            yield exceeded(
                "breaks", step.start, closes, wording, stop=stop, subject=name, unit=Unit.MOMENT
            )
        for load in np.flatnonzero(step.load > limits).tolist():
            extra = route.instance.extra_loads
            yield exceeded(
                "extra_max_loads" if load else "max_load",
                step.load[load],
                taken.extra_max_loads[extra[load - 1]] if load else taken.max_load or 0.0,
                "carries {amount}{subject}, above the limit of {limit}",
                stop=stop,
                subject=f"{_of_load(route, load)} during {name}",
            )
