"""What a driver is handed for a route, in the workbook and the report."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..evaluation.breaches import Breach, sentences
from .overview import Column, Fact, load_dimensions, loaded, unloaded
from .own_columns import own_columns
from .quantities import Cell, Kind, Quantities
from .view import RouteView, SolutionView
from .wording import could_leave_later


class DriverSheet(NamedTuple):
    """Each column has a cell for each of the route's nodes. All sheets have the same columns."""

    route: RouteView
    facts: list[Fact]
    faults: Sequence[str]
    stops: list[Column]  # `No.` and `ID`
    own: list[Column]
    figures: list[Column]


def driver_sheets(view: SolutionView, quantities: Quantities) -> Iterator[DriverSheet]:
    nodes = [node for route in view.routes for node in route.nodes]
    stops = [
        Column("No.", Kind.COUNT, [cell for route in view.routes for cell in _numbers(route)]),
        Column("ID", Kind.TEXT, [view.ids[node] for node in nodes]),
    ]
    figures = [*_times(view, quantities, nodes), *_loads(view, nodes)]
    figures = [column for column in figures if any(cell not in (None, "") for cell in column.cells)]
    legs = [leg for route in view.routes for leg in (None, *route.itinerary.legs[1:].tolist())]
    figures.append(Column("Drive", Kind.DISTANCE, legs))
    ours = ["Vehicle", *(quantities.heading(each.heading, each.kind) for each in stops + figures)]
    own = [
        Column(heading, Kind.TEXT, [cells[node] for node in nodes])
        for heading, cells in own_columns(view.instance, ours).items()
    ]
    bounds = accumulate((len(route.nodes) for route in view.routes), initial=0)
    for route, faults, (first, end) in zip(
        view.routes, _faults(view), pairwise(bounds), strict=True
    ):
        parts = (
            [column._replace(cells=column.cells[first:end]) for column in columns]
            for columns in (stops, own, figures)
        )
        yield DriverSheet(route, _facts(view, route), faults, *parts)


def _facts(view: SolutionView, route: RouteView) -> list[Fact]:
    day = route.itinerary
    facts = [
        Fact("Stops", Kind.COUNT, len(route.stops)),
        Fact("Distance", Kind.DISTANCE, day.distance),
    ]
    if view.is_timed:
        facts.append(Fact("Leaves", Kind.MOMENT, day.departure))
        if could_leave_later(route):
            facts.append(Fact("May leave", Kind.MOMENT, day.useful_departure))
        facts.append(Fact("Done", Kind.MOMENT, day.end))
    return facts


def _numbers(route: RouteView) -> list[Cell]:
    cells: list[Cell] = ["Reload"] * len(route.nodes)
    cells[-1], cells[0] = "End", "Start"
    for number, place in enumerate(route.stop_places, start=1):
        cells[place] = number
    return cells


def _times(view: SolutionView, quantities: Quantities, nodes: list[int]) -> list[Column]:
    if not view.is_timed:
        return []
    arrivals: list[Cell] = []
    departures: list[Cell] = []
    for route in view.routes:
        arrivals += [None, *route.arrival[1:]]
        departures += [*route.leave[:-1], route.leave[-1] if route.end_depot is None else None]

    def noticeable(times: list[float]) -> list[Cell]:
        least = 0.5 if view.instance.clock_times else 0.5 / 10 ** quantities.decimals[Kind.DURATION]
        return [time if time > least else None for time in times]

    last = view.instance.num_customers
    waits = [wait for route in view.routes for wait in route.waits]
    delays = [delay or None for route in view.routes for delay in route.delays]
    windows = [quantities.windows(node) if 0 < node <= last else "" for node in nodes]
    return [
        Column("Window", Kind.TEXT, windows),
        Column("Arrive", Kind.MOMENT, arrivals),
        Column("Late by", Kind.DURATION, delays),
        Column("Wait", Kind.DURATION, noticeable(waits)),
        Column("Leave", Kind.MOMENT, departures),
    ]


def _loads(view: SolutionView, nodes: list[int]) -> Iterator[Column]:
    instance, arrays = view.instance, view.instance.arrays
    for index, unit in load_dimensions(instance).items():
        on_board: list[Cell] = []
        for route in view.routes:
            on_board += route.itinerary.loads[:, index].round(9).tolist()
            if route.end_depot is not None:
                on_board[-1] = None
        yield Column(f"Deliver{unit}", Kind.LOAD, unloaded(instance, nodes, index))
        yield Column(f"Collect{unit}", Kind.LOAD, loaded(instance, nodes, index))
        yield Column(f"On board{unit}", Kind.LOAD, on_board)
    for heading, partners in (("Goods for", arrays.delivery_of), ("Goods from", arrays.pickup_of)):
        names = [view.ids[partner] if partner else "" for partner in partners[nodes].tolist()]
        yield Column(heading, Kind.TEXT, names)


def _faults(view: SolutionView) -> list[Sequence[str]]:
    """Return the sentences on the rules that each route breaks."""
    breaches: list[list[Breach]] = [[] for _ in view.routes]
    for breach in view.evaluation.breaches:
        if breach.route is not None:
            breaches[breach.route].append(breach)
    return [sentences(view.instance, each, view.solution) for each in breaches]
