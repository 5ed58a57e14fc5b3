"""What a solution file says, and how that fits an instance."""

from collections import Counter
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import chain, pairwise
from typing import Any, NamedTuple

from ..common.errors import InputError, listed, quoted
from ..common.ids import loose_id, places_of
from ..common.notes import Notes
from ..instance import Instance
from ..model.solution import RouteName, Solution
from ..outputs.view import node_ids
from .logs import with_log
from .stated_costs import check_stated_cost
from .stated_times import StatedRoute, with_stated_times

NO_VEHICLE = -1  # a solve gives such a route a spare vehicle, or plans its stops anew


class SavedSolution(NamedTuple):
    """Routes by the customers' numbers, by their ids, or both."""

    numbers: Solution | None = None
    ids: list[list[str]] | None = None  # a depot inside a route is a reload
    vehicles: list[str] | None = None  # the name of each route's type
    cost: Decimal | None = None  # which keeps the number of digits that were written
    names: Sequence[RouteName | None] | None = None
    starts: list[str] | None = None  # the depot that each route is said to leave
    drivers: list[str] | None = None
    #: Whether a depot at the front of each route is a reload, and not its start
    reloads_first: list[bool] | None = None
    ends: Collection[str] = ()  # the ids at which routes are said to start or end
    log: Any = None  # as `log_record` made it
    times: Sequence[StatedRoute] = ()  # what a table shows of the times


class SavedPlan(NamedTuple):
    """A saved solution in an instance's terms."""

    solution: Solution
    cancelled: Sequence[str] = ()  # ids that the instance lacks
    lost_vehicles: Sequence[str] = ()  # types that it lacks
    has_times: bool = True  # whether the file says when each stop was planned

    def losses(self) -> list[str]:
        """Say what the file has and the instance has not."""
        lost = {"stops": self.cancelled, "vehicles": self.lost_vehicles}
        return [
            f"No longer among the {what}, and taken out: {listed([*map(quoted, names)], 50)}."
            for what, names in lost.items()
            if names
        ]


def plan_for(
    instance: Instance, saved: SavedSolution, notes: Notes, *, outdated: bool
) -> SavedPlan:
    """Match the stops by id if there are ids. Only an `outdated` plan may have unknown ones."""
    if _ids_decide(instance, saved, notes):
        plan = _by_ids(instance, saved, notes)
    else:
        assert saved.numbers is not None
        plan = _by_numbers(instance, saved.numbers, saved, notes)
    if plan.cancelled and not (outdated and plan.solution.routes):
        way_out = "correct the id, or take it out of the routes, as solve --initial does"
        raise InputError(
            f"{instance.name} has no stop with the id {listed([*map(quoted, plan.cancelled)])}: "
            + (way_out if plan.solution.routes else "is this the plan of another problem?")
        )
    solution = with_log(instance, plan.solution, saved.log)
    plan = plan._replace(solution=solution, has_times=saved.log is not None or bool(saved.times))
    if outdated and saved.log is None and saved.times:
        plan = plan._replace(solution=with_stated_times(instance, plan.solution, saved.times))
    if outdated:
        _check_repeats(instance, plan.solution, notes)
    else:
        _check_vehicles(instance, plan)
    if saved.cost is not None and not (outdated and saved.ids):
        check_stated_cost(instance, plan.solution, saved.cost, notes)
    return plan


def _ids_decide(instance: Instance, saved: SavedSolution, notes: Notes) -> bool:
    if saved.ids is None or saved.numbers is None or not any(saved.ids):
        return saved.ids is not None
    names = [name for route in saved.ids for name in route]
    has_no_own_ids = saved.ids == [[*map(str, route)] for route in saved.numbers.routes]
    if instance.ids is None:
        are_one_sided = not has_no_own_ids and not set(names) <= set(node_ids(instance))
    else:
        are_one_sided = has_no_own_ids and not places_of(names, instance.ids)
    if are_one_sided:
        notes.warnings.append(
            "only one of the solution and the instance has ids, so stops are matched by their "
            "row numbers"
        )
    return not are_one_sided


def _by_numbers(
    instance: Instance, given: Solution, saved: SavedSolution, notes: Notes
) -> SavedPlan:
    types, lost = _vehicle_types(instance, saved.vehicles, notes)
    solution = Solution(given.routes, given.vehicle_types or types, given.reloads)
    if saved.names and len(saved.names) == len(solution.routes):
        solution = solution.named(saved.names)
    return SavedPlan(solution, (), lost)


def _nodes_called(names: list[str], instance: Instance) -> dict[str, int]:
    """A plan may name all its stops by another column, as 0.2.0 did beside an order number."""
    found = places_of(names, node_ids(instance))
    if set(found.values()) <= set(instance.depots):
        for cells in (instance.own_columns or {}).values():
            others = places_of(names, cells) | found
            if len(set(cells)) >= instance.num_customers and len(others) == len(set(names)):
                return others
    return found


def _by_ids(instance: Instance, saved: SavedSolution, notes: Notes) -> SavedPlan:
    routes = saved.ids or []
    names = [name for route in routes for name in route]
    node_of, depots = _nodes_called(names, instance), set(instance.depots)
    known = [[node_of[name] for name in route if name in node_of] for route in routes]
    used = [index for index, nodes in enumerate(known) if not depots.issuperset(nodes)]
    vehicles = saved.vehicles and [saved.vehicles[index] for index in used]
    types, lost = _vehicle_types(instance, vehicles, notes)
    kinds, visits, firsts = types or [0] * len(used), [], []
    stated = places_of(saved.starts, node_ids(instance)) if saved.starts else {}
    for index, kind in zip(used, kinds, strict=True):
        nodes, vehicle = known[index], instance.vehicle_types[kind]
        start = instance.arrays.starts.item(kind)
        if saved.reloads_first and saved.reloads_first[index] and nodes[0] in depots:
            is_reload = kind != NO_VEHICLE and (vehicle.open_start or nodes[0] != start)
        else:
            is_reload = False
        visits.append([nodes[0]] * is_reload + _between_ends(nodes, depots))
        first = start if is_reload else nodes[0]
        firsts.append(stated.get(saved.starts[index], first) if saved.starts else first)
    every = saved.names or range(1, len(routes) + 1)
    solution = Solution.from_visits(visits, depots, types).named(
        [every[index] for index in used], avoid=filter(None, every)
    )
    _check_starts(instance, solution, firsts, notes)
    if saved.drivers:
        _check_drivers(instance, solution, [saved.drivers[index] for index in used], notes)
    cancelled = [name for name in dict.fromkeys(names) if name not in node_of]
    if lost:  # a vehicle that is gone takes its home along, which was no stop
        cancelled = [name for name in cancelled if name not in saved.ends]
    if saved.numbers is not None and saved.numbers.routes != solution.routes and not cancelled:
        notes.warnings.append(
            "the solution's 'routes' and 'route_ids' disagree, as when the table was sorted anew "
            "or one of them was edited; the ids decide"
        )
    return SavedPlan(solution, cancelled, lost)


def _between_ends(nodes: list[int], depots: set[int]) -> list[int]:
    """Drop the depots at which a route starts and ends, and a reload for a trip without stops."""
    pairs = pairwise([-1, *nodes])
    nodes = [node for before, node in pairs if node != before or node not in depots]
    return nodes[nodes[0] in depots : -1 if nodes[-1] in depots else None]


def _vehicle_types(
    instance: Instance, names: list[str] | None, notes: Notes
) -> tuple[list[int] | None, list[str]]:
    """Return each route's type, and the names that the fleet lacks."""
    if names is None:
        return None, []
    fleet, ids = instance.vehicle_types, node_ids(instance)
    own = [vehicle.name or "vehicle" for vehicle in fleet]
    # With several depots, a type may be called "van at west". With one left, it is "van".
    starts = instance.arrays.starts.tolist()
    placed = [f"{name} at {ids[start]}" for name, start in zip(own, starts, strict=True)]
    index_of = places_of(names, placed) | places_of(names, own)
    lost = [name for name in dict.fromkeys(names) if name and name not in index_of]
    if len(fleet) > 1:
        return [index_of.get(name, NO_VEHICLE) for name in names], lost
    if lost and index_of:
        return [NO_VEHICLE if name in lost else 0 for name in names], lost
    if lost and lost != ["vehicle"]:
        others = fleet[0].label if instance.fleet else "identical vehicles, as no fleet is given"
        notes.warnings.append(f"the routes of {listed([*map(quoted, lost)])} are given to {others}")
    return None, []


def _check_vehicles(instance: Instance, plan: SavedPlan) -> None:
    known = listed([quoted(vehicle.name or "vehicle") for vehicle in instance.vehicle_types])
    types = plan.solution.vehicle_types
    if plan.lost_vehicles:
        raise InputError(f"there is no vehicle type {quoted(plan.lost_vehicles[0])}, only {known}")
    if types is None and plan.solution.routes and len(instance.vehicle_types) > 1:
        raise InputError(
            f"the routes do not say which vehicle types they use: add a column 'vehicle', or "
            f"'route_vehicles' to JSON, with one of {known}"
        )
    if types and NO_VEHICLE in types:
        raise InputError(
            f"{plan.solution.label(types.index(NO_VEHICLE))} needs a vehicle: one of {known}"
        )


def _check_repeats(instance: Instance, solution: Solution, notes: Notes) -> None:
    """A planner who copies a row instead of cutting it leaves the stop in both places."""
    visits, known = Counter(chain.from_iterable(solution.routes)), range(instance.num_nodes)
    if repeated := [instance.label(s) for s, n in visits.items() if n > 1 and s in known]:
        notes.warnings.append(
            f"in the plan more than once, and kept only in the first place: {listed(repeated)}"
        )


def _check_starts(instance: Instance, solution: Solution, firsts: list[int], notes: Notes) -> None:
    for index, first in enumerate(firsts):
        kind = solution.vehicle_type(index)
        if first in instance.depots and kind >= 0 and first != instance.arrays.starts[kind]:
            notes.warnings.append(
                f"{solution.label(index)} begins with {instance.label(first)}, but "
                "starts where its vehicle does, "
                f"at {instance.label(instance.arrays.starts.item(kind))}"
            )


def _check_drivers(instance: Instance, solution: Solution, stated: list[str], notes: Notes) -> None:
    """A driver belongs to a vehicle, so another name in the plan cannot count."""
    if not any(vehicle.driver for vehicle in instance.vehicle_types):
        return
    for index, name in enumerate(stated):
        vehicle = instance.vehicle_types[kind := solution.vehicle_type(index)]
        if name and kind != NO_VEHICLE and loose_id(name) != loose_id(vehicle.driver or ""):
            notes.warnings.append(
                f"the driver {quoted(name)} of {solution.label(index)} is not read, as the table "
                f"of vehicles gives {quoted(vehicle.name)} to "
                f"{quoted(vehicle.driver) if vehicle.driver else 'nobody'}. To change the driver, "
                "edit that table or give the route another vehicle"
            )


def route_name(text: str) -> RouteName:
    """Read a route's name from a cell, where a spreadsheet may have changed it a little."""
    number = text.removesuffix(".0")
    return (
        int(number) if number.isdecimal() and len(number) < 10 else text.removeprefix("'") or text
    )


def customer_number(word: str, where: str = "") -> int:
    try:
        return int(word)
    except ValueError:
        raise InputError(f"{where}{quoted(word)} is not a customer's number") from None
