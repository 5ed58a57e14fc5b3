"""A vehicle that is on the road finishes its leg, as the time from mid-leg to a stop is unknown."""

from dataclasses import replace

import numpy as np

from ...data import Instance
from ...data.model.day_log import LoggedStep, RouteLog
from ...data.model.timing import TIME_TOLERANCE, start_in

Steps = tuple[LoggedStep, ...]


def with_leg_finished(instance: Instance, log: RouteLog, now: float) -> RouteLog:
    """Extend the past to the stop that the vehicle is driving to, or to its arrival at a depot."""
    reach = next((at for at, step in enumerate(log.future) if step.node is not None), None)
    if reach is None or not _is_on_the_road(log, log.future[reach], now):
        return log
    leg, target, rest = log.future[:reach], log.future[reach], log.future[reach + 1 :]
    if any(step.kind == "stop" for step in leg):
        leg, target = _without_cancelled(instance, log, leg, target, now)
    if target.kind in ("stop", "reach"):
        return replace(log, past=(*log.past, *leg, target), future=rest)
    arrival, travel = target.arrival, target.travel
    while leg and not travel:  # a break at the depot has not begun, and may still be moved
        arrival, travel, leg = leg[-1].arrival, leg[-1].travel, leg[:-1]
    load = (*log.past, *leg)[-1].load
    passing = LoggedStep(
        "pass", target.node, arrival, arrival, arrival, travel, target.distance, load
    )
    return replace(log, past=(*log.past, *leg, passing), future=(target, *rest))


def with_target_updated(instance: Instance, log: RouteLog) -> RouteLog:
    """Time the stop that ends the past, and has not begun, by what the instance now says of it.

    The vehicle still gets there. If the window has been put off, it need not wait.
    """
    target, before = log.past[-1], replace(log, past=log.past[:-1])
    arrays, stop, kind = instance.arrays, target.node or 0, log.vehicle_type
    leg = (*_since_last_place(before), target)
    if before.position is not None and all(step.kind == "break" for step in leg[:-1]):
        network, ends = instance.network_of(kind), (before.position, stop)
        travel = network.travel_times(*ends, if_banned=0).item() / arrays.speed_factors.item(kind)
        delay = travel - sum(step.travel for step in leg)
        if delay > (1 if instance.clock_times else TIME_TOLERANCE):  # a CSV rounds its times
            arrival = target.arrival + delay
            start = max(target.start, arrival)
            target = target._replace(
                arrival=arrival,
                start=start,
                leave=target.leave + start - target.start,
                travel=target.travel + delay,
                distance=network.distances(*ends, if_banned=0).item(),
            )
    if start_in(arrays.windows_of(stop), target.start) > target.start + TIME_TOLERANCE:
        arrival, load = target.arrival, before.past[-1].load
        reached = target._replace(kind="reach", start=arrival, leave=arrival, load=load)
        return replace(log, past=(*before.past, reached), future=(target, *log.future))
    service = arrays.services.item(arrays.stay_rows[kind], stop)
    if target.start + service > target.leave + TIME_TOLERANCE:
        target = target._replace(leave=target.start + service)
    return replace(log, past=(*before.past, target))


def _since_last_place(log: RouteLog) -> Steps:
    """Return the breaks and the cancelled stops with which the past ends."""
    known = (at for at, step in enumerate(log.past) if step.node is not None)
    return log.past[max(known, default=0) + 1 :]


def _is_on_the_road(log: RouteLog, target: LoggedStep, now: float) -> bool:
    if log.is_bound_for_depot and log.position == target.node:
        return False
    if any(step.travel or step.kind == "stop" for step in _since_last_place(log)):
        return True
    coming = log.future[0]
    is_resting_first = coming.kind == "break" and not coming.travel
    return not is_resting_first and coming.arrival - coming.travel < now - TIME_TOLERANCE


def _without_cancelled(
    instance: Instance, log: RouteLog, leg: Steps, target: LoggedStep, now: float
) -> tuple[Steps, LoggedStep]:
    """Take the vehicle past cancelled stops, whose places are no longer known.

    It drives on by way of them, or turns back to its last stop if that is quicker.
    """
    last, coming = log.past[-1], leg[0]
    clock = max(now, last.leave)
    driven = min(max(clock - (coming.arrival - coming.travel), 0.0), coming.travel)
    travel = sum(step.travel for step in (*leg, target))
    distance = sum(step.distance for step in (*leg, target))
    if log.position is not None and target.node is not None:
        network, ends = instance.network_of(log.vehicle_type), (log.position, target.node)
        way_back = 2 * driven + sum(step.travel for step in _since_last_place(log))
        direct = network.travel_times(*ends).item()
        direct /= instance.arrays.speed_factors.item(log.vehicle_type)
        if way_back + direct < travel:
            distance = network.distances(*ends).item() + way_back * distance / travel
            travel = way_back + direct
    breaks = []
    for step in (step for step in leg if step.kind == "break"):
        start = max(clock, step.start)
        leave = start + step.leave - step.start
        breaks.append(LoggedStep("break", None, clock, start, leave, load=last.load))
        clock = leave
    arrival = clock + travel - driven
    start = start_in(instance.arrays.windows_of(target.node or 0), arrival)
    undelivered = np.subtract(last.load, leg[-1].load)
    return tuple(breaks), target._replace(
        arrival=arrival,
        start=start,
        leave=start + target.leave - target.start,
        travel=travel,
        distance=distance,
        load=tuple((target.load + undelivered).tolist()),
    )
