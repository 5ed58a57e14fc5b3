"""A plan as the planner reads it, in the workbook and the report: totals, routes, the unserved."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..instance import Instance
from .own_columns import own_columns
from .quantities import Cell, Kind, Quantities
from .view import SolutionView
from .wording import has_own_costs, why_unserved


class Fact(NamedTuple):
    label: str
    kind: Kind
    value: Cell


class Column(NamedTuple):
    heading: str
    kind: Kind
    cells: Sequence[Cell]


def totals(view: SolutionView) -> list[Fact]:
    instance, evaluation = view.instance, view.evaluation
    facts = [Fact("Stops served", Kind.COUNT, instance.num_customers - len(evaluation.unserved))]
    if evaluation.unserved:
        facts.append(Fact("Unserved", Kind.COUNT, len(evaluation.unserved)))
    facts.append(Fact("Vehicles", Kind.COUNT, len(view.routes)))
    facts.append(Fact("Distance", Kind.DISTANCE, evaluation.distance))
    if view.is_timed:
        shifts = math.fsum(route.itinerary.shift for route in view.routes)
        facts.append(Fact("Working time", Kind.DURATION, shifts))
    if has_own_costs(instance) or instance.prizes is not None or instance.objective == "cumulative":
        facts.append(Fact("Cost", Kind.COST, evaluation.cost))
    return facts


def cost_parts(view: SolutionView) -> list[Fact]:
    """Those that are not zero, where the cost is more than the distance."""
    if not has_own_costs(view.instance) and view.instance.prizes is None:
        return []
    labels = ("Fixed cost", "Distance cost", "Time cost", "Prizes lost")
    parts = zip(labels, view.evaluation.cost_parts, strict=True)
    return [Fact(label, Kind.COST, part) for label, part in parts if part]


def routes_overview(view: SolutionView) -> list[Column]:
    """A row for each route."""
    routes, days = view.routes, [route.itinerary for route in view.routes]
    columns = [Column("Route", Kind.COUNT, [route.name for route in routes])]
    if view.instance.fleet:
        columns.append(Column("Vehicle", Kind.TEXT, [day.vehicle.name for day in days]))
    if view.instance.num_depots > 1:
        columns.append(Column("From", Kind.TEXT, [view.ids[route.nodes[0]] for route in routes]))
    columns.append(Column("Stops", Kind.COUNT, [len(route.stops) for route in routes]))
    columns.append(Column("Distance", Kind.DISTANCE, [day.distance for day in days]))
    if view.is_timed:
        columns.append(Column("Leaves", Kind.MOMENT, [day.departure for day in days]))
        columns.append(Column("Done", Kind.MOMENT, [day.end for day in days]))
        columns.append(Column("Working time", Kind.DURATION, [day.shift for day in days]))
    if any(waits := [route.waiting for route in routes]):
        columns.append(Column("Waiting", Kind.DURATION, [wait or None for wait in waits]))
    if dimensions := load_dimensions(view.instance):
        for index, unit in dimensions.items():
            peaks = [route.peak_loads[index] for route in routes]
            columns.append(Column(f"Load{unit}", Kind.LOAD, peaks))
        columns.append(Column("Full", Kind.SHARE, [route.utilisation for route in routes]))
    if has_own_costs(view.instance):
        columns.append(Column("Cost", Kind.COST, [sum(day.cost_parts) for day in days]))
    return columns


def unserved_table(view: SolutionView, quantities: Quantities) -> list[Column]:
    """A row for each stop on no route, with what a planner needs to place it or to call it."""
    instance, stops = view.instance, list(view.evaluation.unserved)
    arrays = instance.arrays
    first = [
        Column("ID", Kind.TEXT, [view.ids[stop] for stop in stops]),
        Column("Reason", Kind.TEXT, [why_unserved(view, stop) or "on no route" for stop in stops]),
    ]
    last = [Column("Window", Kind.TEXT, [quantities.windows(stop) for stop in stops])]
    for index, unit in load_dimensions(instance).items():
        last.append(Column(f"Deliver{unit}", Kind.LOAD, unloaded(instance, stops, index)))
        last.append(Column(f"Collect{unit}", Kind.LOAD, loaded(instance, stops, index)))
    if instance.priorities is not None:
        last.append(Column("Priority", Kind.LOAD, instance.priorities[stops].tolist()))
    prizes = [prize if prize < math.inf else None for prize in arrays.prizes[stops].tolist()]
    last.append(Column("Prize", Kind.COST, prizes))
    last = [column for column in last if any(column.cells)]
    own = own_columns(instance, [quantities.heading(c.heading, c.kind) for c in first + last])
    texts = [Column(name, Kind.TEXT, [own[name][stop] for stop in stops]) for name in own]
    return first + texts + last


def load_dimensions(instance: Instance) -> dict[int, str]:
    """Those in which anything is carried, each with what follows a heading, such as ` (kg)`."""
    arrays = instance.arrays
    largest = (arrays.deliveries + arrays.returns + abs(arrays.transfers)).max(axis=0)
    names = enumerate((instance.load_unit, *instance.extra_loads))
    return {index: f" ({name})" if name else "" for index, name in names if largest[index]}


def unloaded(instance: Instance, nodes: list[int], dimension: int) -> list[Cell]:
    arrays, at = instance.arrays, (nodes, dimension)
    amounts = arrays.deliveries[at] - arrays.transfers[at].clip(max=0)
    return [amount or None for amount in amounts.tolist()]


def loaded(instance: Instance, nodes: list[int], dimension: int) -> list[Cell]:
    arrays, at = instance.arrays, (nodes, dimension)
    amounts = arrays.returns[at] + arrays.transfers[at].clip(min=0)
    return [amount or None for amount in amounts.tolist()]
