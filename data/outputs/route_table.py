"""The table with a row per route, as the terminal and the report show it."""

from collections.abc import Callable, Sequence

from .view import RouteView, SolutionView
from .wording import could_leave_later, has_own_costs, moment, number

Columns = dict[str, Callable[[RouteView], str]]

TEXT_COLUMNS = ("Vehicle", "From", "To", "Visits", "Visits (arrival)")


def route_table(
    view: SolutionView, routes: Sequence[RouteView]
) -> tuple[list[str], list[list[str]]]:
    """The headings, and the cells for these of the view's routes."""
    columns: Columns = {
        "Route": lambda route: str(route.name),
        **_vehicle_columns(view),
        "Stops": lambda route: str(len(route.stops)),
        **{heading: _peak_load(index) for index, heading in enumerate(load_headings(view, "Load"))},
        "Distance": lambda route: number(route.distance[-1]),
        **_cost_columns(view),
        **_time_columns(view),
        "Visits (arrival)" if view.is_timed else "Visits": lambda route: _visits(view, route),
    }
    return list(columns), [[cell(route) for cell in columns.values()] for route in routes]


def load_headings(view: SolutionView, word: str) -> list[str]:
    return [word, *(f"{word} ({name})" for name in view.instance.extra_loads)]


def _peak_load(dimension: int) -> Callable[[RouteView], str]:
    return lambda route: number(route.peak_loads[dimension])


def _vehicle_columns(view: SolutionView) -> Columns:
    columns: Columns = {}
    if view.has_fleet:
        columns["Vehicle"] = lambda route: route.itinerary.vehicle.name
    if view.instance.num_depots > 1:
        columns["From"] = lambda route: view.ids[route.nodes[0]]
    if any(route.end_depot != route.nodes[0] for route in view.routes):
        columns["To"] = lambda route: "open" if (end := route.end_depot) is None else view.ids[end]
    return columns


def _cost_columns(view: SolutionView) -> Columns:
    if not has_own_costs(view.instance):
        return {}
    columns: Columns = {}
    if view.evaluation.cost_parts.fixed:
        columns["Fixed cost"] = lambda route: number(route.itinerary.cost_parts.fixed)
    columns["Distance cost"] = lambda route: number(route.itinerary.cost_parts.distance)
    if view.evaluation.cost_parts.time:
        columns["Time cost"] = lambda route: number(route.itinerary.cost_parts.time)
    return columns


def _time_columns(view: SolutionView) -> Columns:
    if not view.is_timed:
        return {}
    instance = view.instance
    columns: Columns = {}
    if view.has_fleet:
        columns["Leaves"] = lambda route: moment(instance, route.itinerary.departure)
    if any(map(could_leave_later, view.routes)):
        columns["May leave"] = lambda route: moment(instance, route.itinerary.useful_departure)
    goes_home = all(route.end_depot == route.nodes[0] for route in view.routes)
    heading = "Back at" if goes_home else "Done at"
    return columns | {heading: lambda route: moment(instance, route.itinerary.end)}


def _visits(view: SolutionView, route: RouteView) -> str:
    reloads, visits = set(route.reload_places), []
    for place in route.visit_places:
        name = view.ids[route.nodes[place]]
        name = f"[reload at {name}]" if place in reloads else name
        visits.append(f"{name} ({_arrival(view, route, place)})" if view.is_timed else name)
    return (", " if view.instance.ids else " ").join(visits)


def _arrival(view: SolutionView, route: RouteView, place: int) -> str:
    """An early arrival alone would look like a missed time window."""
    arrival, start = (moment(view.instance, times[place]) for times in (route.arrival, route.start))
    return arrival if arrival == start else f"{arrival}, waits until {start}"
