"""Writing down the days that a plan's routes make."""

from collections.abc import Iterator
from dataclasses import replace

from ..instance import Instance
from ..model.day_log import LoggedStep, RouteLog
from ..model.solution import Solution
from .itinerary import Itinerary, follow
from .resumed import ResumedItinerary, resumed


def log_of(route: Itinerary, name: int | str) -> RouteLog:
    """Write down a route's day as it is planned now."""
    log, distances = RouteLog(route.vehicle_type, name), route.legs.tolist()
    steps = route.steps
    if isinstance(route, ResumedItinerary):
        log = replace(route.log, vehicle_type=route.vehicle_type, name=name)
        steps = steps[len(route.logged) + min(log.breaks_taken, len(route.vehicle.breaks)) :]
        if len(route.logged) < len(distances):
            distances[len(route.logged)] = route.first_leg[0]
    future = (
        LoggedStep(
            step.kind,
            step.node,
            step.arrival,
            step.start,
            step.leave,
            step.travel,
            0.0 if step.node is None else distances[step.index],
            step.load,
        )
        for step in steps
    )
    vehicle = route.vehicle
    return replace(log, future=tuple(future), vehicle=vehicle.name, driver=vehicle.driver or "")


def planned_logs(instance: Instance, plan: Solution) -> Iterator[RouteLog]:
    """Yield each route's day as its file states it, or else as the instance makes it.

    The plan may be outdated. A route that has neither stated times nor a vehicle gets no steps.
    """
    day, seen, depots = plan.log, set[int](), set(instance.depots)
    has_types = plan.vehicle_types is not None or len(instance.vehicle_types) == 1
    for index in range(len(plan.routes)):
        kind, name = plan.vehicle_type(index) if has_types else -1, plan.name(index)
        visits = []
        for node in plan.visits(index):
            if node in depots or (0 < node <= instance.num_customers and node not in seen):
                visits.append(node)
                seen.add(node)
        stated = day.routes[index] if day else None
        if stated and stated.vehicle_type == kind and _still_holds(stated, visits):
            yield replace(stated, name=name)
        elif 0 <= kind < len(instance.vehicle_types):
            [route] = follow(instance, [visits], [kind])
            if day and day.now is not None:
                route = resumed(route, stated, day.now)
            yield log_of(route, name)
        else:
            yield RouteLog(kind, name)


def _still_holds(log: RouteLog, visits: list[int]) -> bool:
    """A route that was edited by hand no longer has the times that its file states."""
    steps = [step for step in log.steps if step.kind in ("stop", "reload")]
    nodes = [step.node for step in steps]
    if None in nodes:  # a reload goes when all the stops of its trip are cancelled
        depots = {step.node for step in steps if step.kind == "reload"}
        nodes = [node for node in nodes if node is not None and node not in depots]
        visits = [node for node in visits if node not in depots]
    return bool(log.future) and nodes == visits
