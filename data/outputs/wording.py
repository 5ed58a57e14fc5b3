"""The words and figures that the terminal, the picture and the report share."""

import re
from collections.abc import Callable
from datetime import timedelta

import numpy as np

from ..common.clock import MINUTES_A_DAY
from ..common.errors import counted
from ..evaluation.itinerary import CostParts
from ..instance import Instance
from ..model.constraints import CLASSIC, constraints
from .view import RouteView, SolutionView

MOST_EXPLAINED = 20  # unserved stops with a line of their own
ROAD_CREDIT = "Roads © OpenStreetMap contributors, openstreetmap.org/copyright"
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    """Spell out control characters, with which a file could otherwise steer the terminal."""
    return _CONTROL_CHARACTERS.sub(lambda found: ascii(found[0])[1:-1], text)


def number(value: float) -> str:
    """Write a whole number in full, and any other to six digits or, if large, two decimals."""
    if abs(value) >= 10_000:
        return f"{value:.2f}".removesuffix(".00")
    return f"{value:.6g}"


def moment(instance: Instance, time: float) -> str:
    """Write a time as the user wrote times: as a number, as HH:MM, or with a date too."""
    if not instance.clock_times:
        return _plain_time(time)
    days, minutes = divmod(round(time), MINUTES_A_DAY)
    clock = instance.format_time(minutes)
    if instance.start_date:
        return f"{instance.start_date + timedelta(days)} {clock}"
    return f"{clock} {days:+}d" if days else clock


def duration(instance: Instance, time: float) -> str:
    if not instance.clock_times:
        return f"{_plain_time(time)} {instance.time_unit or ''}".rstrip()
    hours, minutes = divmod(round(time), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def _plain_time(time: float) -> str:
    return number(round(time, 2) if time >= 1 else time)


def describe_problem(instance: Instance) -> str:
    parts = [counted(instance.num_customers, "customer")]
    if len(instance.vehicle_types) == 1 and (
        instance.demands.any() or instance.returns is not None
    ):
        parts.append(f"capacity {number(instance.capacity)}")
    if instance.vehicles is not None:
        parts.append(f"at most {counted(instance.vehicles, 'vehicle')}")
    if instance.time_windows is not None:
        parts.append("time windows")
    if instance.max_duration is not None:
        parts.append(f"routes of at most {number(instance.max_duration)}")
    if instance.pickup_of is not None:
        parts.append("pickup and delivery")
    counts = {
        "fleet": counted(len(instance.vehicle_types), "vehicle type"),
        "num_depots": counted(instance.num_depots, "depot"),
    }
    if all(vehicle.count == 1 for vehicle in instance.vehicle_types):
        counts["fleet"] = ""  # each type is a vehicle, and those were counted above
    asked = {name: need for name, need in constraints(instance).items() if name not in CLASSIC}
    parts += filter(None, dict.fromkeys(counts.get(name, need) for name, need in asked.items()))
    if instance.objective != "distance":
        parts.append(f"{instance.objective} objective")
    return f"{', '.join(parts)}. Distances: {instance.convention}."


def describe_search(view: SolutionView) -> str:
    if (search := view.search) is None:
        return ""
    ending = "was interrupted after" if view.interrupted else "ran for"
    return (
        f"Method {search.method} {ending} {search.seconds:.1f} s: "
        f"{counted(search.iterations, 'iteration')}, {counted(search.restarts, 'restart')}, "
        f"seed {search.seed}, {counted(search.workers, 'worker')}."
    )


def describe_settings(view: SolutionView) -> list[str]:
    settings = view.search.settings if view.search else None
    return [] if settings is None else settings.sentences()


def describe_neighbours(view: SolutionView) -> list[str]:
    neighbours = view.search.neighbours if view.search else None
    return [] if neighbours is None else neighbours.sentences()


def why_unserved(view: SolutionView, stop: int, *, is_brief: bool = False) -> str:
    """Return the reason with its figures, or nothing for a stop that a planner took out."""
    if (why := view.unserved_reasons.get(stop)) is None:
        return ""
    detail = why.detail if why.partner is None else f"it goes with {view.ids[why.partner]}"
    return f"{why.reason}: {detail}" if detail and not is_brief else why.reason


def describe_unserved(view: SolutionView) -> list[str]:
    """Return a line for each reason, with all of its stops."""
    names: dict[str, list[str]] = {}
    is_brief = sum(bool(why.detail) for why in view.unserved_reasons.values()) > MOST_EXPLAINED
    for stop in view.evaluation.unserved:
        names.setdefault(why_unserved(view, stop, is_brief=is_brief), []).append(view.ids[stop])
    return [
        f"Unserved: {', '.join(group)}" + (f" ({reason})" if reason else "")
        for reason, group in names.items()
    ]


def road_credit(view: SolutionView) -> str:
    return ROAD_CREDIT if view.instance.osrm else ""


def could_leave_later(route: RouteView) -> bool:
    """Whether a later departure would save waiting, and cost nothing."""
    day = route.itinerary
    return day.instance.objective != "cumulative" and day.useful_departure > day.departure


def has_own_costs(instance: Instance) -> bool:
    """Whether a route's cost is anything but its distance."""
    arrays = instance.arrays
    rates = [arrays.fixed_costs, arrays.time_costs, arrays.driving_costs, arrays.task_costs]
    has_leg_costs = any(network.leg_costs is not None for network in instance.networks)
    return has_leg_costs or bool(np.any([*rates, arrays.distance_costs - 1]))


def counts_money(instance: Instance) -> bool:
    """Whether the cost is made of a planner's prices, and is not a distance or a benchmark's."""
    return bool(instance.ids) and (has_own_costs(instance) or instance.prizes is not None)


def cost_writer(instance: Instance) -> Callable[[float], str]:
    return "{:.2f}".format if counts_money(instance) else number


def cost_sum(instance: Instance, parts: CostParts) -> str:
    """Write a cost by its parts, as in `fixed 25 + distance 95`."""
    write = cost_writer(instance)
    terms = [f"{name} {write(value)}" for name, value in parts._asdict().items() if value]
    return " + ".join(terms) or "0"


def describe_cost(view: SolutionView) -> str:
    if not has_own_costs(view.instance) and view.instance.prizes is None:
        return ""
    return f"Cost: {cost_sum(view.instance, view.evaluation.cost_parts)}"


def describe_route(view: SolutionView, route: RouteView) -> str:
    """Describe a route of a fleet in one line."""
    facts = [route.crew or route.itinerary.vehicle.name]
    if view.is_timed:
        facts.append(f"leaves at {moment(view.instance, route.itinerary.departure)}")
    if route.reload_places:
        facts.append(counted(len(route.reload_places), "reload"))
    if route.start_depot is None:
        facts.append("open start")
    if route.end_depot is None:
        facts.append("open end")
    return ", ".join(facts) + f"; cost: {cost_sum(view.instance, route.cost_parts)}"


def describe_vehicles(view: SolutionView) -> list[str]:
    """A line for each vehicle type that is used."""
    costs: dict[str, list[CostParts]] = {}
    for route in view.routes:
        costs.setdefault(route.crew or route.itinerary.vehicle.name, []).append(route.cost_parts)
    return [
        f"{name}: {counted(len(parts), 'route')}; "
        f"cost: {cost_sum(view.instance, CostParts(*np.sum(parts, axis=0)))}"
        for name, parts in costs.items()
    ]


def key_figures(view: SolutionView) -> dict[str, str]:
    """The figures of a solution, with what the objective ranks first at the front."""
    vehicles = {"Vehicles": str(len(view.solution.routes))}
    cost = {"Cost": cost_writer(view.instance)(view.evaluation.cost)}
    figures = vehicles | cost if view.instance.objective == "vehicles-first" else cost | vehicles
    if view.instance.objective == "cumulative" or describe_cost(view):
        figures["Distance"] = number(view.evaluation.distance)
    if view.evaluation.unserved:
        figures["Unserved"] = str(len(view.evaluation.unserved))
    for name, bound in view.search.lower_bounds.items() if view.search else ():
        figures[f"Lower bound {name}"] = number(bound)
    return figures


def headline(view: SolutionView) -> str:
    """The key figures in one line, and the verdict if it is bad."""
    figures = [f"{label} {value}" for label, value in key_figures(view).items()]
    return "  ·  ".join(figures if view.evaluation.feasible else [*figures, "Not feasible"])


def summary(view: SolutionView) -> str:
    """Describe a solution of any size in a few lines."""
    problem = f"{view.instance.name}: {describe_problem(view.instance)}"
    lines = [problem, describe_search(view), *describe_settings(view)[:1]]
    lines += [headline(view), describe_cost(view), *view.evaluation.violations[:3]]
    return "\n".join(printable(line) for line in lines if line)
