"""Correcting a vehicle's planned times by those that its driver has reported."""

from dataclasses import replace

import numpy as np

from ...data import Instance
from ...data.evaluation.itinerary import follow
from ...data.evaluation.logs import log_of
from ...data.evaluation.resumed import resumed
from ...data.model.day_log import LoggedStep, RouteLog, visits_in
from ...data.model.timing import ANY_TIME, TIME_TOLERANCE, Windows, start_in

#: Stops without a report count as done if a later report leaves this share of their planned time.
_LEAST_SHARE = 0.5


def corrected(instance: Instance, log: RouteLog, planned_at: float) -> RouteLog:
    """Put the reported stops at their times and in their order, and time the rest from there."""
    steps, reports = log.steps, instance.done_at
    times = (
        {}
        if reports is None
        else {
            index: reports.item(step.node or 0)
            for index, step in enumerate(steps)
            if step.is_known_stop and reports[step.node] < np.inf
        }
    )
    if all(abs(steps[index].leave - time) <= TIME_TOLERANCE for index, time in times.items()):
        return log
    day = _Retiming(instance, log)
    pending: list[int] = []
    postponed: list[int] = []
    in_turn = iter(sorted(times, key=times.__getitem__))
    for index in range(end := max(max(times) + 1, len(log.past))):
        if index in times:
            reported = next(in_turn)
            postponed += day.add_report(pending, reported, times[reported])
            pending = []
        else:
            pending.append(index)
    day.steps += day.delayed(pending)
    rest = (steps[index] for index in (*postponed, *range(end, len(steps))))
    known = replace(log, past=tuple(day.steps))
    nodes = known.past_visits + visits_in(rest)
    [route] = follow(instance, [nodes], [log.vehicle_type])
    timed = log_of(resumed(route, known, planned_at), log.name).steps
    return replace(log, past=timed[: len(log.past)], future=timed[len(log.past) :])


class _Retiming:
    """Builds the real day from the planned steps, which are named by their indices."""

    def __init__(self, instance: Instance, log: RouteLog) -> None:
        self._instance, self._type, self._planned = instance, log.vehicle_type, log.steps
        self.steps: list[LoggedStep] = []
        self._last = -1  # the planned step that was added last

    def add_report(self, pending: list[int], index: int, done: float) -> list[int]:
        """Add the steps up to a reported stop. Return the stops that cannot have come before it."""
        state = self._last
        *before, stop = self.delayed([*pending, index])
        start = done - (stop.leave - stop.start)
        if not self.steps:  # a vehicle that is early may have left early
            spare = before[0].leave - self._instance.arrays.earliest_departures.item(self._type)
            lead = min(max(stop.arrival - start, 0), max(spare, 0))
            *before, stop = (_moved(step, -lead) for step in (*before, stop))
        since = self.steps[-1].leave if self.steps else min(before[0].start, start)
        start = min(max(start, since), done)
        needed = stop.travel + sum(step.travel + step.leave - step.start for step in before)
        skipped = [at for at in pending if self._may_be_skipped(at)]
        if skipped and start - since < _LEAST_SHARE * needed:
            self._last = state
            self.add_report([at for at in pending if at not in skipped], index, done)
            return skipped
        if stop.arrival > start:
            pace = (start - since) / (stop.arrival - since) if stop.arrival > since else 0.0
            before = [_squeezed(step, since, pace) for step in before]
        arrival = min(stop.arrival, start) if stop.start > stop.arrival else start
        self.steps += [*before, stop._replace(arrival=arrival, start=start, leave=done)]
        return []

    def delayed(self, indices: list[int]) -> list[LoggedStep]:
        """Return these steps as they would follow the ones so far. Waits take up a delay."""
        steps = list(self.steps)
        for index in indices:
            step = self._planned[index]
            if steps:
                before = self._planned[index - 1]
                approach = step.arrival - before.leave
                if index != self._last + 1:
                    step = self._measured(steps, step)
                    approach = step.travel
                arrival = steps[-1].leave + approach
                start = max(arrival, step.start) if step.start > step.arrival else arrival
                if start < step.start:  # a vehicle that is early must wait for the window
                    start = min(start_in(self._windows(index), start), step.start)
                step = _moved(step, start - step.start)._replace(arrival=arrival)
                if step.kind != "reload" and steps[-1].load != before.load:
                    load = np.add(steps[-1].load, step.load) - before.load
                    step = step._replace(load=tuple(load.tolist()))
            steps.append(step)
            self._last = index
        return steps[len(self.steps) :]

    def _windows(self, index: int) -> Windows:
        step, breaks = self._planned[index], self._instance.vehicle_types[self._type].breaks
        taken = sum(each.kind == "break" for each in self._planned[:index])
        if step.kind == "break" and taken < len(breaks):
            return breaks[taken].start_windows
        return self._instance.arrays.windows_of(step.node or 0) if step.is_known_stop else ANY_TIME

    def _may_be_skipped(self, index: int) -> bool:
        step, reports = self._planned[index], self._instance.done_at
        if not step.is_known_stop or reports is None:
            return False
        delivery = self._instance.arrays.delivery_of[step.node]
        return not (delivery and reports[delivery] < np.inf)

    def _measured(self, steps: list[LoggedStep], step: LoggedStep) -> LoggedStep:
        """Give a step that is out of its planned order the leg by which it was reached."""
        origin = next((each.node for each in reversed(steps) if each.node is not None), None)
        if origin is None or step.node is None:
            return step._replace(travel=0.0, distance=0.0)
        network, leg = self._instance.network_of(self._type), (origin, step.node)
        travel = network.travel_times(*leg, if_banned=0).item()
        travel /= self._instance.arrays.speed_factors.item(self._type)
        return step._replace(travel=travel, distance=network.distances(*leg, if_banned=0).item())


def _moved(step: LoggedStep, delay: float) -> LoggedStep:
    return step._replace(
        arrival=step.arrival + delay, start=step.start + delay, leave=step.leave + delay
    )


def _squeezed(step: LoggedStep, since: float, pace: float) -> LoggedStep:
    arrival, start, leave = (since + (time - since) * pace for time in step[2:5])
    return step._replace(arrival=arrival, start=start, leave=leave)
