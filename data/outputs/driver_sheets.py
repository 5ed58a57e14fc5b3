"""What a driver is handed for a route: in the workbook, in the report and on the phone."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from ..evaluation.breaches import Breach, sentences
from ..evaluation.steps import Step
from .overview import Fact, TableColumn, load_dimensions, loaded, needs, unloaded
from .own_columns import own_columns
from .quantities import Cell, Kind, Quantities
from .view import RouteView, SolutionView
from .wording import could_leave_later

REPLANNED = "Planned again"


class DriverSheet(NamedTuple):
    """Each column has a cell for each of the `steps`. All sheets have the same columns."""

    route: RouteView
    steps: list[Step]
    facts: list[Fact]
    faults: Sequence[str]
    stops: list[TableColumn]  # `No.` and `ID`
    needs: list[TableColumn]  # the skills, if any stop needs one
    own: list[TableColumn]
    figures: list[TableColumn]


def driver_sheets(view: SolutionView, quantities: Quantities) -> Iterator[DriverSheet]:
    rows = [_rows(route) for route in view.routes]
    steps = list(chain.from_iterable(rows))

    def by_node(heading: str, cells: Sequence[str]) -> TableColumn:
        texts = ["" if step.node is None else cells[step.node] for step in steps]
        return TableColumn(heading, Kind.TEXT, texts)

    stops = [TableColumn("No.", Kind.COUNT, [*map(_number, steps)]), by_node("ID", view.ids)]
    needed = _filled([by_node("Needs", needs(view.instance))])
    figures = _filled([*_times(view, quantities, steps), *_loads(view, steps)])
    figures.append(TableColumn("Drive", Kind.DISTANCE, _legs(view.routes, rows)))
    ours = [quantities.heading(each.heading, each.kind) for each in stops + needed + figures]
    own = [by_node(*each) for each in own_columns(view.instance, ["Vehicle", *ours]).items()]

    bounds = pairwise(accumulate(map(len, rows), initial=0))
    for route, faults, (first, end) in zip(view.routes, _faults(view), bounds, strict=True):
        parts = (
            [column._replace(cells=column.cells[first:end]) for column in columns]
            for columns in (stops, needed, own, figures)
        )
        yield DriverSheet(route, steps[first:end], _facts(view, route), faults, *parts)


def _rows(route: RouteView) -> list[Step]:
    """An open end has nothing to tell. An open start has the load with which the day begins."""
    steps = route.itinerary.steps
    return steps[:-1] if steps[-1].node is None else steps


def _filled(columns: list[TableColumn]) -> list[TableColumn]:
    return [column for column in columns if any(cell not in (None, "") for cell in column.cells)]


def _number(step: Step) -> Cell:
    return step.position + 1 if step.kind == "stop" else step.kind.capitalize()


def _facts(view: SolutionView, route: RouteView) -> list[Fact]:
    day = route.itinerary
    facts = [
        Fact("Stops", Kind.COUNT, len(route.stops)),
        Fact("Distance", Kind.DISTANCE, day.distance),
    ]
    if view.is_timed:
        if day.steps[0].service:
            facts.append(Fact("Loading starts", Kind.MOMENT, day.steps[0].start))
        facts.append(Fact("Leaves", Kind.MOMENT, day.departure))
        if could_leave_later(route):
            facts.append(Fact("May leave", Kind.MOMENT, day.useful_departure))
        facts.append(Fact("Done", Kind.MOMENT, day.end))
    if view.solution.log and view.solution.log.now is not None:
        facts.append(Fact(REPLANNED, Kind.MOMENT, view.solution.log.now))
    return facts


def _legs(routes: list[RouteView], rows: list[list[Step]]) -> list[Cell]:
    """A break does not divide the distance of its leg."""
    return [
        None if step.kind in ("start", "break") else route.itinerary.legs.item(step.index)
        for route, steps in zip(routes, rows, strict=True)
        for step in steps
    ]


def _times(view: SolutionView, quantities: Quantities, steps: list[Step]) -> list[TableColumn]:
    if not view.is_timed:
        return []

    def noticeable(times: list[float]) -> list[Cell]:
        least = 0.5 if view.instance.clock_times else 0.5 / 10 ** quantities.decimals[Kind.DURATION]
        return [time if time > least else None for time in times]

    def windows(step: Step) -> str:
        is_shown = step.kind in ("stop", "break")
        return quantities.windows(view.windows_of(step)) if is_shown else ""

    def arrival(step: Step) -> Cell:
        return None if step.kind == "start" and not step.service else step.arrival

    return [
        TableColumn("Window", Kind.TEXT, [*map(windows, steps)]),
        TableColumn("Arrive", Kind.MOMENT, [*map(arrival, steps)]),
        TableColumn("Late by", Kind.DURATION, [view.delay_of(step) or None for step in steps]),
        TableColumn("Wait", Kind.DURATION, noticeable([step.wait for step in steps])),
        TableColumn("Setup", Kind.DURATION, [step.setup or None for step in steps]),
        TableColumn("Leave", Kind.MOMENT, [None if s.kind == "end" else s.leave for s in steps]),
    ]


def _loads(view: SolutionView, steps: list[Step]) -> Iterator[TableColumn]:
    instance, arrays = view.instance, view.instance.arrays
    nodes = [step.node or 0 for step in steps]  # like a depot, a break has no goods of its own
    for index, unit in load_dimensions(instance).items():
        on_board = [
            None if step.kind in ("break", "end") else round(step.load[index], 9) for step in steps
        ]
        yield TableColumn(f"Deliver{unit}", Kind.LOAD, unloaded(instance, nodes, index))
        yield TableColumn(f"Collect{unit}", Kind.LOAD, loaded(instance, nodes, index))
        yield TableColumn(f"On board{unit}", Kind.LOAD, on_board)
    for heading, partners in (("Goods for", arrays.delivery_of), ("Goods from", arrays.pickup_of)):
        names = [view.ids[partner] if partner else "" for partner in partners[nodes].tolist()]
        yield TableColumn(heading, Kind.TEXT, names)


def _faults(view: SolutionView) -> list[Sequence[str]]:
    """Return the sentences on the rules that each route breaks, or on its breakdown."""
    breaches: list[list[Breach]] = [[] for _ in view.routes]
    for breach in view.evaluation.breaches:
        if breach.route is not None:
            breaches[breach.route].append(breach)
    broken = ["The vehicle has broken down, so the route ends early."]
    return [
        broken if route.is_broken else sentences(view.instance, each, view.solution)
        for route, each in zip(view.routes, breaches, strict=True)
    ]
