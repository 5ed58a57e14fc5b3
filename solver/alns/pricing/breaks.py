"""Placing a vehicle's breaks on a route, by dynamic programming over the breaks taken so far.

A break may interrupt a leg, so the vehicle drives on while it waits for the break's window. For
each number of breaks taken, a few *labels* stand for the ways to get to the current stop. Only
those with the least penalty are kept, and of those only the ones that no other beats.
"""

import math

from ...compilation.copying import copy_record
from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..problem.summaries import Leg, Summary, above, join, read, retimed, shift_of, stay, write
from ..problem.vehicles import VehicleKind, assess
from ..routes.legs import departing, drive_on, leg_between, serving, stay_at
from ..routes.plan import Label, RichPlan, RichRoute, Visit, value_with
from .paths import Path, list_tail


@kernel
def schedule(
    graph: Graph, plan: RichPlan, route: RichRoute, path: Path, overload: float
) -> tuple[Summary, float]:
    """Return the summary and the overload of a path, with its breaks where they do least harm."""
    stops, vehicle = plan.stops, plan.vehicles[route.vehicle]
    breaks, last = vehicle.last_break - vehicle.first_break, list_tail(plan, route, path)
    opens = _first_opening(graph, vehicle)
    first = _list_head(plan, path, opens)
    if vehicle.has_load_limits:
        _list_loads(plan, last)
    origin, side = stops[plan.path[first]], 0
    summary = read(origin.head) if first else departing(origin, _release(graph, plan, 0, last))
    while summary.earliest < opens and first + 1 < last:
        stop = stops[plan.path[first + 1]]
        further = drive_on(graph, vehicle, summary, origin, stop, 0.0)
        if further.earliest > opens:
            break
        summary, origin, first = further, stop, first + 1
    plan.label_counts[side, : breaks + 1] = 0
    _offer(plan, route, side, 0, summary, summary.earliest, 0.0)
    for position in range(first + 1, last + 1):
        stop, is_rested = stops[plan.path[position]], True
        for taken in range(breaks):
            if plan.label_counts[side, taken]:
                _take_break(graph, plan, route, side, taken, position - 1)
                is_rested = False
        leg = leg_between(graph, vehicle, origin, stop)
        is_as_before = position > path.last + 1 and stop.route == route.number
        if is_rested and is_as_before and not graph.rules.exact_windows:
            return _cheapest(plan, route, side, leg, read(stop.tail), overload)
        if stop.is_terminal:
            return _cheapest(plan, route, side, leg, serving(stop, 0.0, 0.0), overload)
        duration = stay_at(graph, vehicle, origin, stop)
        release = _release(graph, plan, position, last) if stop.is_depot else 0.0
        _serve(graph, plan, route, side, leg, stop, duration, release)
        origin, side = stop, 1 - side
        plan.totals.work += 3
    return summary, overload


@inlined
def _first_opening(graph: Graph, vehicle: VehicleKind) -> float:
    """Return a time such that no break needs to precede a stop that is done by then."""
    rules = graph.rules
    if vehicle.shift_matters or vehicle.has_load_limits or rules.exact_windows or rules.releases:
        return -math.inf
    return graph.all_windows[graph.breaks[vehicle.first_break].first_window, 0]


@inlined
def _list_head(plan: RichPlan, path: Path, opens: float) -> int:
    """List the stops from `path.kept` back to one that is done by `opens`; return its position."""
    stop = plan.stops[path.kept]
    while True:
        plan.path[stop.position] = stop.number
        if stop.is_terminal or stop.head.earliest <= opens:
            return stop.position
        stop = plan.stops[stop.previous]


@inlined
def _list_loads(plan: RichPlan, last: int) -> None:
    """Work out what is on board on leaving each listed stop."""
    for dimension in range(plan.loads.shape[1]):
        to_deliver = picked_up = 0.0
        for position in range(last, -1, -1):
            stop = plan.stops[plan.path[position]]
            plan.path_loads[position, dimension] = to_deliver
            to_deliver += plan.loads[stop.number, dimension].delivery
            to_deliver = 0.0 if stop.is_depot else to_deliver
        for position in range(last):
            stop = plan.stops[plan.path[position]]
            picked_up += plan.loads[stop.number, dimension].pickup
            picked_up = 0.0 if stop.is_depot else picked_up
            plan.path_loads[position, dimension] += picked_up


@inlined
def _release(graph: Graph, plan: RichPlan, depot: int, last: int) -> float:
    """Return when the goods are ready for the trip that begins at the position `depot`."""
    release = 0.0
    for position in range(depot + 1, last if graph.rules.releases else 0):
        stop = plan.stops[plan.path[position]]
        if stop.is_depot:
            break
        release = max(release, stop.release)
    return release


@inlined
def _take_break(
    graph: Graph, plan: RichPlan, route: RichRoute, side: int, taken: int, position: int
) -> None:
    """Let the labels with `taken` breaks take the next one, on the leg from `position`."""
    vehicle, overload = plan.vehicles[route.vehicle], 0.0
    rule = graph.breaks[vehicle.first_break + taken]
    for dimension in range(plan.loads.shape[1] if vehicle.has_load_limits else 0):
        overload += above(plan.path_loads[position, dimension], rule.load_limits[dimension])
    for index in range(plan.label_counts[side, taken]):
        label = plan.labels[side, taken, index]
        before = read(label.summary)
        for window in range(rule.first_window, rule.last_window + 1):
            opens, closes = graph.all_windows[window, 0], graph.all_windows[window, 1]
            after = join(before, Leg(0.0, 0.0, 0.0), stay(0.0, rule.duration, opens, closes, 0.0))
            unhindered = label.unhindered + rule.duration - (after.warp - before.warp)
            _offer(plan, route, side, taken + 1, after, unhindered, label.overload + overload)


@inlined
def _arrive(label: Label, leg: Leg, there: Summary) -> Summary:
    """Drive the leg, during the waits for breaks as far as they last, and go on with `there`."""
    summary = read(label.summary)
    arrival = max(summary.earliest, label.unhindered + leg.time)
    driven = retimed(summary, summary.span + leg.time, arrival)
    return join(driven, Leg(leg.length, 0.0, leg.bans), there)


@inlined
def _serve(
    graph: Graph,
    plan: RichPlan,
    route: RichRoute,
    side: int,
    leg: Leg,
    stop: Visit,
    duration: float,
    release: float,
) -> None:
    """Take all labels to `stop`, in each of its windows. They are then on the other side."""
    vehicle, customers = plan.vehicles[route.vehicle], 0.0 if stop.is_depot else 1.0
    breaks = vehicle.last_break - vehicle.first_break
    for taken in range(breaks + 1):
        plan.label_counts[1 - side, taken], deadline = 0, math.inf
        if taken < breaks:
            deadline = graph.all_windows[graph.breaks[vehicle.first_break + taken].last_window, 1]
        for index in range(plan.label_counts[side, taken]):
            label = plan.labels[side, taken, index]
            for window in range(
                graph.window_offsets[stop.node], graph.window_offsets[stop.node + 1]
            ):
                opens, closes = graph.all_windows[window, 0], graph.all_windows[window, 1]
                after = _arrive(label, leg, stay(customers, duration, opens, closes, release))
                if after.earliest <= deadline:
                    _offer(plan, route, 1 - side, taken, after, after.earliest, label.overload)


@kernel
def _offer(
    plan: RichPlan,
    route: RichRoute,
    side: int,
    taken: int,
    summary: Summary,
    unhindered: float,
    overload: float,
) -> None:
    """Add a label unless another is as good, and drop those that it beats."""
    penalty, kept = route.time_price * summary.warp + route.load_price * overload, 0
    latest = summary.latest if plan.vehicles[route.vehicle].shift_matters else 0.0
    for index in range(plan.label_counts[side, taken]):
        other = plan.labels[side, taken, index]
        sooner = other.summary.earliest - summary.earliest
        readier, later = other.unhindered - unhindered, latest - other.latest
        if other.penalty < penalty or (
            other.penalty == penalty and sooner <= 0 and readier <= 0 and later <= 0
        ):
            return
        if other.penalty == penalty and (sooner < 0 or readier < 0 or later < 0):
            copy_record(plan.labels[side, taken, kept], other)
            kept += 1
    # If there is no room, the newest label gives way.
    kept = min(kept, plan.labels.shape[2] - 1)
    label, plan.label_counts[side, taken] = plan.labels[side, taken, kept], kept + 1
    write(label.summary, summary)
    label.unhindered, label.latest = unhindered, latest
    label.overload, label.penalty = overload, penalty


@kernel
def _cheapest(
    plan: RichPlan, route: RichRoute, side: int, leg: Leg, tail: Summary, overload: float
) -> tuple[Summary, float]:
    """End each label that has taken all breaks with `tail`, and return the best result."""
    vehicle, least, best = plan.vehicles[route.vehicle], math.inf, (tail, overload)
    taken = vehicle.last_break - vehicle.first_break
    for index in range(plan.label_counts[side, taken]):
        label = plan.labels[side, taken, index]
        whole = _arrive(label, leg, tail)
        value = value_with(route, assess(vehicle, whole, overload + label.overload))
        if index == 0 or (value, shift_of(whole)) < (least, shift_of(best[0])):
            least, best = value, (whole, overload + label.overload)
    return best
