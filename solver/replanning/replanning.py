"""The past of a plan and a solution for the rest of the day, joined into one plan."""

import math
from collections.abc import Collection
from dataclasses import replace
from itertools import chain

from ...data import Instance, Solution, why_unserved
from ...data.evaluation.itinerary import follow
from ...data.evaluation.logs import log_of
from ...data.evaluation.past_rules import resumed_breaches
from ...data.evaluation.resumed import ResumedItinerary, resumed
from ...data.model.day_log import DayLog, RouteLog
from ..changes import continued_names
from .past import logs_at
from .remaining import RemainingProblem


class Replanning:
    def __init__(
        self, instance: Instance, plan: Solution, now: float, broken: Collection[int] = ()
    ) -> None:
        self.instance, self.plan, self._now = instance, plan, now
        self._logs = logs_at(instance, plan, now, broken)
        done = set(chain.from_iterable(log.past_visits for log in self._logs))
        self._carriers = {stop: log for log in self._logs for stop in log.on_board}
        stops = [
            stop
            for stop in range(1, instance.num_customers + 1)
            if stop not in done and not (stop in self._carriers and self._carriers[stop].is_broken)
        ]
        #: What is left to decide
        self.remaining = RemainingProblem(instance, self._logs, stops, now)

    def joined(self, rest: Solution) -> Solution:
        """Return the plan of the whole day, given a solution of the remaining problem."""
        kinds, under_way = len(self.instance.vehicle_types), self.remaining.under_way
        futures: dict[RouteLog, list[int]] = {}
        new_routes = []
        for route in range(len(rest.routes)):
            kind, visits = rest.vehicle_type(route), self.remaining.visits(rest, route)
            if kind < kinds:
                new_routes.append((RouteLog(kind, 0), visits))
            else:
                futures[under_way[kind - kinds].log] = visits
        begun = [log for log in self._logs if log.past or log.is_broken]
        routes = [(log, self._with_late_stops(log, futures.get(log, []))) for log in begun]
        is_customer = self.instance.arrays.is_customer
        without_stops = tuple(
            log_of(self._followed(log, visits), log.name) if log.past else replace(log, future=())
            for log, visits in routes
            if not is_customer[visits].any()
        )
        routes = [(log, visits) for log, visits in routes if is_customer[visits].any()]
        names = continued_names(
            self.instance, self.plan, self._solution(new_routes), [log.name for log in begun]
        )
        routes += [
            (replace(log, name=name), visits)
            for (log, visits), name in zip(new_routes, names, strict=True)
        ]
        routes.sort(key=lambda route: (isinstance(route[0].name, str), route[0].name))
        solution = self._solution(routes).named([log.name for log, _ in routes])
        logs = tuple(log_of(self._followed(log, visits), log.name) for log, visits in routes)
        return solution.with_log(DayLog(self._now, logs, without_stops))

    def explained(self, plan: Solution) -> Solution:
        """Add to a joined plan why each of its unserved stops was left out."""
        served = set(chain.from_iterable((*plan.routes, *(g.past_visits for g in self._logs))))
        stops = [stop for stop in range(1, self.instance.num_customers + 1) if stop not in served]
        assert plan.log is not None
        return plan.with_log(replace(plan.log, reasons=self._reasons(stops)))

    def _solution(self, routes: list[tuple[RouteLog, list[int]]]) -> Solution:
        types = [log.vehicle_type for log, _ in routes] if self.instance.fleet else None
        return Solution.from_visits([visits for _, visits in routes], self.instance.depots, types)

    def _followed(self, log: RouteLog, visits: list[int]) -> ResumedItinerary:
        [route] = follow(self.instance, [visits], [log.vehicle_type])
        return resumed(route, log, self._now)

    def _with_late_stops(self, log: RouteLog, future: list[int]) -> list[int]:
        """Return a whole route. Goods on board that must be delivered are, even if that is late."""
        arrays, visits = self.instance.arrays, log.past_visits + future
        if log.is_broken or log.is_bound_for_depot:
            return visits

        def harm(visits: list[int]) -> tuple[float, ...]:
            route = self._followed(log, visits)
            breaches = [*resumed_breaches([route])]
            return len(breaches), sum(each.excess for each in breaches), sum(route.cost_parts)

        left_out = log.on_board.difference(future)
        for stop in sorted(left_out, key=lambda stop: (arrays.closes[stop], stop)):
            if arrays.is_required[stop] or arrays.pickup_of[stop]:
                first = len(log.past_visits)
                last = first + [*arrays.is_customer[visits[first:]], False].index(False)
                places = range(first, last + 1)
                visits = min(([*visits[:at], stop, *visits[at:]] for at in places), key=harm)
        return visits

    def _reasons(self, stops: list[int]) -> dict[int, tuple[str, str]]:
        rest, node_of = self.remaining.instance, self.remaining.node_of
        nodes = [node_of[stop] for stop in stops if stop in node_of]
        has_time = rest and any(v.count != 0 and v.earliest != v.latest for v in rest.vehicle_types)
        proven = why_unserved(rest, nodes) if rest and has_time else {}
        reasons = {}
        for stop in stops:
            carrier, why = self._carriers.get(stop), proven.get(node_of.get(stop, -1))
            if carrier and carrier.is_broken:
                detail = f"its goods are on the vehicle of route {carrier.name}"
                reasons[stop] = "broken vehicle", detail
            elif why is None:
                reasons[stop] = "no vehicle left", "every vehicle is broken, or its hours are over"
            elif why.rule == "loading_depots":
                reasons[stop] = (
                    "no vehicle can load it",
                    "no vehicle that may serve it is still at its depot, or may reload there",
                )
            elif carrier and why.rule is None:
                reasons[stop] = "no time left", f"route {carrier.name} takes its goods back"
            elif why.rule is None and self.instance.arrays.prizes[stop] == math.inf:
                reasons[stop] = why.reason, "no vehicle has both the time and the space left for it"
            else:
                reasons[stop] = why.reason, why.detail
        return reasons
