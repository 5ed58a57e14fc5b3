"""The rules that one route can break. Each fault is the rest of a sentence about the route."""

from collections.abc import Iterator
from itertools import compress, pairwise

import numpy as np

from ..checks.obstacles import DISTANCE_TOLERANCE
from ..common.errors import figure, listed, quoted
from ..model.timing import TIME_TOLERANCE
from .itinerary import Itinerary


def route_faults(route: Itinerary, *, is_timed: bool, is_plain: bool) -> Iterator[str]:
    """`is_plain` says that there are no `fleet_constraints` or reloads, which spares tests."""
    instance = route.instance
    if instance.has_banned_legs:
        yield from _banned_legs(route)
    yield from _overloads(route, is_plain)
    if instance.pickup_of is not None:
        yield from _broken_requests(route)
    if is_timed:
        yield from _lateness(route)
    if not is_plain:
        yield from _forbidden_visits(route)
        yield from _exceeded_limits(route)
    if instance.deliveries_first:
        yield from _early_returns(route)


def _banned_legs(route: Itinerary) -> Iterator[str]:
    nodes, label = route.nodes.tolist(), route.instance.label
    for leg in np.flatnonzero(route.instance.is_banned(nodes[:-1], nodes[1:])):
        yield f"takes the banned leg from {label(nodes[leg])} to {label(nodes[leg + 1])}"


def _overloads(route: Itinerary, is_plain: bool) -> Iterator[str]:
    instance, arrays = route.instance, route.instance.arrays
    limits = arrays.load_limits[route.vehicle_type]
    if is_plain and instance.pickup_of is None and instance.demands[route.nodes].sum() <= limits[0]:
        return
    names = ["", *(f" of {quoted(load)}" for load in instance.extra_loads)]
    for trip in route.trips:
        loads = route.loads[trip.start - 1 : trip.stop]
        for load in np.flatnonzero(loads.max(axis=0) > limits):
            place = trip.start - 1 + loads[:, load].argmax()
            amount = figure(route.loads[place, load]) + names[load]
            capacity = figure(arrays.capacities[route.vehicle_type, load])
            leg = " for ".join(map(instance.label, route.nodes[place : place + 2].tolist()))
            where = "" if is_plain else f", on leaving {leg}"
            yield f"carries {amount}, above the capacity of {capacity}{where}"


def _broken_requests(route: Itinerary) -> Iterator[str]:
    arrays, label = route.instance.arrays, route.instance.label
    for trip in route.trips:
        stops, visited = route.nodes[trip].tolist(), {0}
        for stop in stops:
            if (pickup := arrays.pickup_of.item(stop)) not in visited:
                same_trip = " on the same trip" if len(route.trips) > 1 else ""
                yield f"delivers to {label(stop)} before a pickup at {label(pickup)}{same_trip}"
            visited.add(stop)
        for stop in stops:
            # A required delivery is reported where it is, or as not served.
            delivery = arrays.delivery_of.item(stop)
            if delivery not in visited and (arrays.allow_unserved or arrays.prizes[stop] < np.inf):
                yield f"picks up at {label(stop)} and does not deliver to {label(delivery)}"


def _lateness(route: Itinerary) -> Iterator[str]:
    instance, arrays, show = route.instance, route.instance.arrays, route.instance.labels.time
    nodes, starts = route.nodes, route.times.start
    is_late = starts > arrays.closes[nodes] + TIME_TOLERANCE
    if is_late[0]:
        yield (
            f"is late: it loads at {instance.label(nodes[0])} at {show(starts[0])}, "
            f"after that closes at {show(arrays.closes[nodes[0]])}"
        )
    for place in compress(range(1, route.trips[-1].stop), is_late[1:].tolist()):
        yield (
            f"is late: it reaches {instance.label(nodes[place])} at {show(starts[place])}, "
            f"and its time window ends at {show(arrays.closes[nodes[place]])}"
        )
    if route.end > (latest := arrays.latest_ends[route.vehicle_type]) + TIME_TOLERANCE:
        yield (
            f"is late: it {'leaves' if route.vehicle.open else 'reaches'} "
            f"{instance.label(nodes[-1])} at {show(route.end)}, "
            f"and routes must end by {show(latest)}"
        )


def _forbidden_visits(route: Itinerary) -> Iterator[str]:
    instance = route.instance
    visits = route.nodes[1 : route.trips[-1].stop]
    for node in visits[~instance.arrays.may_visit[route.vehicle_type, visits]].tolist():
        if instance.skills is None or node in instance.depots:
            yield f"may not reload at {instance.label(node)}"
        else:
            missing = sorted(instance.skills[node].difference(route.vehicle.skills))
            skills = listed([quoted(skill) for skill in missing])
            noun = "skill" if len(missing) == 1 else "skills"
            yield f"lacks the {noun} {skills} that {instance.label(node)} needs"


def _exceeded_limits(route: Itinerary) -> Iterator[str]:
    vehicle, show = route.vehicle, route.instance.labels.duration

    def first(is_over: np.ndarray) -> str:
        return route.instance.label(route.nodes.item(is_over.argmax()))

    if (most := vehicle.max_shift) and route.shift > most + TIME_TOLERANCE:
        yield (
            f"has a shift of {show(route.shift)}, above the longest of {show(most)}, "
            f"which runs out by {first(route.times.leave - route.departure > most)}"
        )
    if (most := vehicle.max_distance) and route.distance > most + DISTANCE_TOLERANCE:
        yield (
            f"drives {figure(route.distance)}, above the most distance of {figure(most)}, "
            f"which runs out before {first(route.legs.cumsum() > most)}"
        )
    if most := vehicle.max_stops:
        made = np.isin(route.nodes, route.instance.depots, invert=True).cumsum()
        if made[-1] > most:
            yield f"makes {made[-1]} stops, above the most of {most}, from {first(made > most)} on"


def _early_returns(route: Itinerary) -> Iterator[str]:
    is_backhaul, label = route.instance.arrays.is_backhaul, route.instance.label
    for trip in route.trips:
        stops = route.nodes[trip].tolist()
        if stops and is_backhaul[stops].all():
            yield f"collects at {label(stops[0])} without having made a delivery"
        for stop, following in pairwise(stops):
            if is_backhaul[stop] and not is_backhaul[following]:
                yield f"collects at {label(stop)} before it delivers to {label(following)}"
