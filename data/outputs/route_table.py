"""The table with a row for each route, as the terminal, the report and the workbook show it."""

from collections.abc import Callable, Iterator, Sequence

from .overview import TableColumn, load_dimensions
from .quantities import Cell, Kind
from .view import RouteView, SolutionView
from .wording import could_leave_later, has_own_costs, moment

#: A column before it is filled in: its heading, its kind, and what it says of a route
Recipe = tuple[str, Kind, Callable[[RouteView], Cell]]

COST_PARTS = {"fixed": "Fixed cost", "distance": "Distance cost", "time": "Time cost"}


def route_table(view: SolutionView, routes: Sequence[RouteView] | None = None) -> list[TableColumn]:
    """Return the columns that apply to the plan, for all of its routes or for these."""
    recipes = (*_vehicles(view), *_work(view), *_costs(view), *_times(view))
    shown = view.routes if routes is None else routes
    return [TableColumn(heading, kind, [*map(cell, shown)]) for heading, kind, cell in recipes]


def visits_column(view: SolutionView, routes: Sequence[RouteView], *, timed: bool) -> TableColumn:
    """Return each route's stops, reloads and breaks in one text."""
    separator = ", " if view.instance.ids else " "
    cells = [separator.join((_timed_visits if timed else _visits)(view, each)) for each in routes]
    return TableColumn("Visits (arrival)" if timed else "Visits", Kind.TEXT, cells)


def _vehicles(view: SolutionView) -> Iterator[Recipe]:
    def depot(node: int | None) -> str:
        return "open" if node is None else view.ids[node]

    yield "Route", Kind.NAME, lambda route: route.name
    if view.instance.fleet:
        yield "Vehicle", Kind.TEXT, lambda route: route.itinerary.vehicle.name
    if view.has_drivers:
        yield "Driver", Kind.TEXT, lambda route: route.itinerary.vehicle.driver
    if view.instance.num_depots > 1 or any(route.start_depot is None for route in view.routes):
        yield "From", Kind.TEXT, lambda route: depot(route.start_depot)
    if any(route.end_depot != route.nodes[0] for route in view.routes):
        yield "To", Kind.TEXT, lambda route: "broken" if route.is_broken else depot(route.end_depot)


def _work(view: SolutionView) -> Iterator[Recipe]:
    def peak_load(dimension: int) -> Callable[[RouteView], Cell]:
        return lambda route: route.peak_loads[dimension]

    yield "Stops", Kind.COUNT, lambda route: len(route.stops)
    if dimensions := load_dimensions(view.instance):
        for index, unit in dimensions.items():
            yield f"Load{unit}", Kind.LOAD, peak_load(index)
        yield "Full", Kind.SHARE, lambda route: route.utilisation
    yield "Distance", Kind.DISTANCE, lambda route: route.itinerary.distance


def _costs(view: SolutionView) -> Iterator[Recipe]:
    def part(name: str) -> Callable[[RouteView], Cell]:
        return lambda route: getattr(route.cost_parts, name)

    if has_own_costs(view.instance):
        for name, heading in COST_PARTS.items():
            if getattr(view.evaluation.cost_parts, name):
                yield heading, Kind.COST, part(name)
        yield "Cost", Kind.COST, lambda route: sum(route.cost_parts)


def _times(view: SolutionView) -> Iterator[Recipe]:
    if not view.is_timed:
        return
    yield "Leaves", Kind.MOMENT, lambda route: route.itinerary.departure
    if any(map(could_leave_later, view.routes)):
        yield "May leave", Kind.MOMENT, lambda route: route.itinerary.useful_departure
    yield "Done", Kind.MOMENT, lambda route: route.itinerary.end
    yield "Working time", Kind.DURATION, lambda route: route.itinerary.shift
    if any(route.waiting for route in view.routes):
        yield "Waiting", Kind.DURATION, lambda route: route.waiting or None


def _visits(view: SolutionView, route: RouteView) -> list[str]:
    return [_name(view, route.nodes[place]) for place in route.visit_places]


def _timed_visits(view: SolutionView, route: RouteView) -> Iterator[str]:
    for step in route.itinerary.steps[1:-1]:
        arrival, start = (moment(view.instance, time) for time in (step.arrival, step.start))
        if step.node is None:
            yield f"[break] ({start})"
        else:  # an early arrival alone would look like a missed time window
            wait = "" if arrival == start else f", waits until {start}"
            yield f"{_name(view, step.node)} ({arrival}{wait})"


def _name(view: SolutionView, node: int) -> str:
    is_stop = 0 < node <= view.instance.num_customers
    return view.ids[node] if is_stop else f"[reload at {view.ids[node]}]"
