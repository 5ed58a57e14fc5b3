"""The words and figures that the terminal, the picture and the report share."""

from ...data import Instance
from .plan import Plan, Tour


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


def describe_problem(instance: Instance) -> str:
    parts = [counted(instance.num_customers, "customer"), f"capacity {number(instance.capacity)}"]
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


def describe_search(plan: Plan) -> str:
    if (search := plan.search) is None:
        return ""
    ending = "was interrupted after" if plan.interrupted else "ran for"
    return (
        f"Method {search.method} {ending} {search.seconds:.1f} s: "
        f"{counted(search.iterations, 'iteration')}, {counted(search.restarts, 'restart')}, "
        f"seed {search.seed}, {counted(search.workers, 'worker')}."
    )


def describe_unserved(plan: Plan) -> str:
    """All of them, where a violation names only the first few."""
    names = ", ".join(plan.ids[customer] for customer in plan.evaluation.unserved)
    return names and f"Unserved: {names}"


def key_figures(plan: Plan) -> dict[str, str]:
    """The figures of a solution, with what the objective ranks first at the front."""
    vehicles = {"Vehicles": str(len(plan.solution.routes))}
    cost = {"Cost": number(plan.evaluation.cost)}
    figures = vehicles | cost if plan.instance.objective == "vehicles-first" else cost | vehicles
    if plan.instance.objective == "cumulative":
        figures["Distance"] = number(plan.evaluation.distance)
    if plan.evaluation.unserved:
        figures["Unserved"] = str(len(plan.evaluation.unserved))
    for name, bound in plan.search.lower_bounds.items() if plan.search else ():
        figures[f"Lower bound {name}"] = number(bound)
    return figures


def route_headings(plan: Plan) -> list[str]:
    timed = ["Back at", "Visits (arrival)"] if plan.is_timed else ["Visits"]
    return ["Route", "Stops", "Load", "Distance", *timed]


def route_row(plan: Plan, tour: Tour) -> list[str]:
    """The cells under `route_headings`."""
    cells = [str(tour.number), str(len(tour.stops))]
    cells += [number(tour.peak_load), number(tour.distance[-1])]
    visits = [plan.ids[stop] for stop in tour.stops]
    if plan.is_timed:
        *arrivals, back = (moment(plan.instance, time) for time in tour.arrival)
        visits = [f"{name} ({time})" for name, time in zip(visits, arrivals, strict=True)]
        cells.append(back)
    return [*cells, (", " if plan.instance.ids else " ").join(visits)]
