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


class TableColumn(NamedTuple):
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


def unserved_table(view: SolutionView, quantities: Quantities) -> list[TableColumn]:
    """A row for each stop on no route, with what a planner needs to place it or to call it."""
    instance, stops = view.instance, list(view.evaluation.unserved)
    arrays = instance.arrays
    first = [
        TableColumn("ID", Kind.TEXT, [view.ids[stop] for stop in stops]),
        TableColumn(
            "Reason", Kind.TEXT, [why_unserved(view, stop) or "on no route" for stop in stops]
        ),
    ]
    needed, windows = needs(instance), [*map(arrays.windows_of, stops)]
    last = [
        TableColumn("Needs", Kind.TEXT, [needed[stop] for stop in stops]),
        TableColumn("Window", Kind.TEXT, [*map(quantities.windows, windows)]),
    ]
    for index, unit in load_dimensions(instance).items():
        last.append(TableColumn(f"Deliver{unit}", Kind.LOAD, unloaded(instance, stops, index)))
        last.append(TableColumn(f"Collect{unit}", Kind.LOAD, loaded(instance, stops, index)))
    if instance.priorities is not None:
        last.append(TableColumn("Priority", Kind.LOAD, instance.priorities[stops].tolist()))
    prizes = [prize if prize < math.inf else None for prize in arrays.prizes[stops].tolist()]
    last.append(TableColumn("Prize", Kind.COST, prizes))
    last = [column for column in last if any(column.cells)]
    own = own_columns(instance, [quantities.heading(c.heading, c.kind) for c in first + last])
    texts = [TableColumn(name, Kind.TEXT, [own[name][stop] for stop in stops]) for name in own]
    return first + texts + last


def needs(instance: Instance) -> list[str]:
    """Return the skills that each node needs, such as "chilled"."""
    if instance.skills is None:
        return [""] * instance.num_nodes
    return [", ".join(sorted(each)) for each in instance.skills]


def load_dimensions(instance: Instance) -> dict[int, str]:
    """Return the dimensions in which anything is carried, each with a suffix such as ` (kg)`."""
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
