"""The words and figures that the terminal, the picture and the report share."""

import re

from ..instance import Instance
from .view import RouteView, SolutionView

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    """Spell out control characters, with which a file could otherwise steer the terminal."""
    return _CONTROL_CHARACTERS.sub(lambda found: ascii(found[0])[1:-1], text)


def number(value: float) -> str:
    """Whole numbers in full; others to six digits, and to two decimals when they are large."""
    if abs(value) >= 10_000:
        return f"{value:.2f}".removesuffix(".00")
    return f"{value:.6g}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def moment(instance: Instance, time: float) -> str:
    """A time as the user wrote times: HH:MM, or a number."""
    if instance.clock_times:
        return instance.format_time(round(time))
    return number(round(time, 2) if time >= 1 else time)


def duration(instance: Instance, time: float) -> str:
    if not instance.clock_times:
        return number(round(time, 2) if time >= 1 else time)
    hours, minutes = divmod(round(time), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def describe_problem(instance: Instance) -> str:
    parts = [counted(instance.num_customers, "customer")]
    if instance.demands.any():
        parts.append(f"capacity {number(instance.capacity)}")
    if instance.vehicles is not None:
        parts.append(f"at most {counted(instance.vehicles, 'vehicle')}")
    if instance.time_windows is not None:
        parts.append("time windows")
    if instance.max_duration is not None:
        parts.append(f"routes of at most {number(instance.max_duration)}")
    if instance.pickup_of is not None:
        parts.append("pickup and delivery")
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


def describe_unserved(view: SolutionView) -> str:
    """All of them, where a violation names only the first few."""
    names = ", ".join(view.ids[customer] for customer in view.evaluation.unserved)
    return names and f"Unserved: {names}"


def key_figures(view: SolutionView) -> dict[str, str]:
    """The figures of a solution, with what the objective ranks first at the front."""
    vehicles = {"Vehicles": str(len(view.solution.routes))}
    cost = {"Cost": number(view.evaluation.cost)}
    figures = vehicles | cost if view.instance.objective == "vehicles-first" else cost | vehicles
    if view.instance.objective == "cumulative":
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
    """A few lines, however large the solution is."""
    problem = f"{view.instance.name}: {describe_problem(view.instance)}"
    lines = [problem, describe_search(view), headline(view), *view.evaluation.violations[:3]]
    return "\n".join(map(printable, lines))


def route_headings(view: SolutionView) -> list[str]:
    timed = ["Back at", "Visits (arrival)"] if view.is_timed else ["Visits"]
    return ["Route", "Stops", "Load", "Distance", *timed]


def route_row(view: SolutionView, route: RouteView) -> list[str]:
    """The cells under `route_headings`."""
    cells = [str(route.number), str(len(route.stops))]
    cells += [number(route.peak_load), number(route.distance[-1])]
    visits = [view.ids[stop] for stop in route.stops]
    if view.is_timed:
        visits = [f"{name} ({_arrival(view, route, place)})" for place, name in enumerate(visits)]
        cells.append(moment(view.instance, route.arrival[-1]))
    return [*cells, (", " if view.instance.ids else " ").join(visits)]


def _arrival(view: SolutionView, route: RouteView, place: int) -> str:
    """An early arrival alone would look like a missed time window."""
    arrival, start = (moment(view.instance, times[place]) for times in (route.arrival, route.start))
    return arrival if arrival == start else f"{arrival}, waits until {start}"
