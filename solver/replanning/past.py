"""How much of a plan has happened by a given time, and can no longer be changed."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import pairwise, takewhile

import numpy as np

from ...data import InputError, Instance, Solution
from ...data.common.errors import counted, figure, listed, quoted
from ...data.evaluation.logs import planned_logs
from ...data.evaluation.past_rules import needs_loading
from ...data.model.day_log import LoggedStep, RouteLog, stops_in
from ...data.model.solution import route_label
from ...data.model.timing import TIME_TOLERANCE
from .corrections import corrected
from .current_leg import with_leg_finished, with_target_updated


def logs_at(
    instance: Instance, plan: Solution, now: float, broken: Collection[int] = ()
) -> list[RouteLog]:
    """Return each vehicle's day, divided at `now`. `broken` holds indices of the plan's routes."""
    day = plan.log
    planned_at = day.now or 0.0 if day else 0.0
    if now < planned_at - TIME_TOLERANCE:
        time = instance.labels.time
        raise InputError(
            f"this plan was made at {time(planned_at)}, so it cannot be planned again as of "
            f"{time(now)}: give a later time, or an earlier plan"
        )
    planned = [*planned_logs(instance, plan), *(day.without_stops if day else ())]
    _check_reports(instance, planned, now)
    logs = []
    for index, log in enumerate(planned):
        if not 0 <= log.vehicle_type < len(instance.vehicle_types):
            _check_not_begun(log, now)
            continue
        cutoff = _breakdown(instance, log, now, index in broken)
        until, real = now if cutoff is None else cutoff, corrected(instance, log, planned_at)
        real = _divided(instance, real, until, cutoff is not None)
        logs.append(replace(real, on_board=_on_board(instance, real, log, until)))
        if cutoff is None:
            _check_amounts(instance, logs[-1], log, now)
    _check_counts(instance, logs)
    return logs


def _breakdown(instance: Instance, log: RouteLog, now: float, is_named: bool) -> float | None:
    """Return when the vehicle broke down, or None if it did not."""
    vehicle = instance.vehicle_types[log.vehicle_type]
    if log.is_broken:
        return now
    if vehicle.latest is not None and log.steps and vehicle.latest <= now:
        reports = [] if instance.done_at is None else instance.done_at[stops_in(log.steps)].tolist()
        if log.steps[-1].leave > vehicle.latest + TIME_TOLERANCE:
            return max([vehicle.latest, *(time for time in reports if time < np.inf)])
    return now if is_named or vehicle.count == 0 else None


def _divided(instance: Instance, log: RouteLog, now: float, is_broken: bool) -> RouteLog:
    """Divide a day into its past and its future."""
    steps = log.steps
    begun = sum(1 for _ in takewhile(lambda step: _has_begun(instance, step, now), steps))
    if log.is_broken or (instance.done_at is None and not is_broken):
        begun = max(begun, len(log.past))
    divided = replace(log, past=steps[:begun], future=steps[begun:], is_broken=is_broken)
    if begun and not is_broken:
        divided = with_leg_finished(instance, divided, now)
        if divided.past[-1].is_known_stop and not _has_begun(instance, divided.past[-1], now):
            divided = with_target_updated(instance, divided)
    return divided


def _has_begun(instance: Instance, step: LoggedStep, now: float) -> bool:
    if step.is_known_stop and instance.done_at is not None and instance.done_at[step.node] <= now:
        return True
    if step.kind == "end":
        return False
    return step.start < now - TIME_TOLERANCE


def _on_board(instance: Instance, log: RouteLog, stated: RouteLog, now: float) -> frozenset[int]:
    """Return the stops of the current trip's deliveries, and of shipments that were picked up.

    `stated` is the log as the plan has it. A delay or a breakdown can undo some of its past.
    """
    if not log.past:
        return frozenset()
    arrays, done = instance.arrays, stops_in(log.past)
    shipments = {arrays.delivery_of.item(stop) for stop in done} - {0}
    loading = log.loadings[-1]
    loaded = set(stops_in(_rest_of_trip(log.future)))
    if len(log.loadings) == len(stated.loadings):  # the plan knows what this trip has loaded
        loaded = loaded.intersection(stops_in(stated.past)) | stated.on_board
    if log.is_bound_for_depot and log.past[-1].arrival <= now:
        loaded = set()
    # A later release time says that the goods are at a depot again.
    is_loaded = needs_loading(instance) & (arrays.release_times <= log.past[loading].leave + 1e-6)
    return frozenset({stop for stop in loaded if is_loaded[stop]} | shipments).difference(done)


def _rest_of_trip(steps: Iterable[LoggedStep]) -> list[LoggedStep]:
    return [*takewhile(lambda step: step.kind in ("stop", "break", "reach"), steps)]


def _check_amounts(instance: Instance, log: RouteLog, stated: RouteLog, now: float) -> None:
    """Refuse an order that has grown since it was loaded."""
    coming = stops_in(step for step in log.past if not _has_begun(instance, step, now))
    carried, steps, arrays = log.on_board.union(coming), stated.steps, instance.arrays
    first = next((at for at, step in enumerate(steps) if step.node in carried), 0)
    if not first or not any(there := steps[first - 1].load):
        return
    trip = _rest_of_trip(steps[first:])
    wanted = arrays.deliveries[sorted(carried.intersection(stops_in(trip)))].sum(axis=0)
    if not (is_short := wanted > np.multiply(there, 1 + 1e-6) + 1e-6).any():
        return
    short = int(is_short.argmax())
    grown = [
        instance.label(step.node or 0)
        for before, step in pairwise((steps[first - 1], *trip))
        if step.is_known_stop and step.node in carried
        if (arrays.deliveries - arrays.returns - arrays.transfers)[step.node, short]
        > before.load[short] - step.load[short] + 1e-6
    ]
    raise InputError(
        f"{route_label(log.name)} was loaded with {figure(round(wanted[short] - there[short], 6))} "
        f"less than its stops now get: put back the earlier amount of {listed(grown) or 'each'}, "
        "and add the rest as a new order"
    )


def _check_reports(instance: Instance, logs: list[RouteLog], now: float) -> None:
    if (reports := instance.done_at) is None:
        return
    labels, is_reported = instance.labels, (reports < np.inf) & instance.arrays.is_customer
    labels.refuse_first(
        is_reported & ((reports > now + TIME_TOLERANCE) | (reports < 0)),
        lambda stop: (
            f"is marked as done at {labels.time(reports[stop])}, but it is only "
            f"{labels.time(now)} now"
        ),
    )
    is_reported[[stop for log in logs for stop in stops_in(log.steps)]] = False
    labels.refuse_first(
        is_reported,
        lambda _: (
            "is marked as done, but is on no route of the plan: add it to the route of the "
            "vehicle that served it, or delete its row"
        ),
    )


def _check_not_begun(log: RouteLog, now: float) -> None:
    if not log.steps or log.steps[0].start < now:
        raise InputError(
            f"route {log.name} has no vehicle of the fleet, so its day cannot be followed. "
            "If its vehicle has broken down, keep that in the fleet with a count of 0"
        )


def _check_counts(instance: Instance, logs: list[RouteLog]) -> None:
    working = [log for log in logs if log.past and not log.is_broken]
    for kind, used in Counter(log.vehicle_type for log in working).items():
        vehicle = instance.vehicle_types[kind]
        if vehicle.count is not None and used > vehicle.count:
            routes = listed([str(log.name) for log in working if log.vehicle_type == kind])
            raise InputError(
                f"the routes {routes} have set out, but the fleet has only "
                f"{counted(vehicle.count, 'vehicle')} of the type {quoted(vehicle.name)}. If one "
                "has broken down, leave the count as it was and name its route with --broken"
            )
