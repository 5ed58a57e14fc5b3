"""The rules for routes that were planned again after the day had begun."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..model.declarations import Unit
from ..model.geometry import Bools
from ..model.problem import RoutingProblem
from ..model.timing import TIME_TOLERANCE, start_in
from .breaches import Breach
from .resumed import ResumedItinerary
from .route_rules import RULES


def needs_loading(problem: RoutingProblem) -> Bools:
    """Return whether each stop gets goods that its vehicle must have loaded at a depot."""
    arrays = problem.arrays
    collects = arrays.is_backhaul | (arrays.pickup_of + arrays.delivery_of > 0)
    names_depot = [bool(depots) for depots in problem.loading_depots or [()] * problem.num_nodes]
    return arrays.deliveries.any(axis=1) | (~collects & names_depot)


def resumed_breaches(routes: Sequence[ResumedItinerary]) -> Iterator[Breach]:
    """No plan can mend what was late before now, or what a broken vehicle did: that is left out."""
    carried = frozenset().union(*(route.log.on_board for route in routes))
    for index, route in enumerate(routes):
        if route.log.is_broken:
            continue
        used = route.instance.fields_in_use
        checks = [check for fields, check, screen in RULES if screen or fields & used]
        own = (*_goods(route, carried), *_early_target(route))
        for breach in (*(b for check in checks for b in check(route)), *own):
            if not (breach.unit is Unit.MOMENT and (breach.amount or 0) < route.now):
                yield replace(breach, route=index, vehicle_type=route.vehicle_type)


def _early_target(route: ResumedItinerary) -> Iterator[Breach]:
    """The stop that a vehicle is driving to keeps its time, even if its window has changed."""
    for step in route.log.past[-1:]:
        if step.is_known_stop and step.start > route.now:
            windows = route.instance.arrays.windows_of(step.node or 0)
            if start_in(windows, step.start) > step.start + TIME_TOLERANCE:
                wording = "serves {stop} before its time window opens"
                yield Breach("time_windows", stop=step.node, wording=wording)


def _goods(route: ResumedItinerary, carried: frozenset[int]) -> Iterator[Breach]:
    needs, coming = needs_loading(route.instance), len(route.logged)
    releases = route.instance.arrays.release_times
    for trip in route.trips:
        has_left, left_at = trip.start <= coming, route.times.leave[trip.start - 1]
        for stop in route.nodes[max(trip.start, coming) : trip.stop].tolist():
            if stop in route.log.on_board:
                continue
            if stop in carried:
                wording = "serves {stop}, whose goods are on another vehicle"
                yield Breach("now", stop=stop, wording=wording)
            elif has_left and (needs[stop] or releases[stop] > left_at + TIME_TOLERANCE):
                wording = "serves {stop} on a trip that was loaded without its goods"
                yield Breach("now", stop=stop, wording=wording)
