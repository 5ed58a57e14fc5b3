"""What a solution file says, and how that fits an instance."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ..errors import InputError, figure, listed, quoted
from ..evaluation import evaluate
from ..geometry import ROUND, SELF_ROUNDING_METRICS
from ..instance import Instance
from ..notes import Notes
from ..outputs.view import SolutionView
from ..solution import Solution

SCALES = (0.001, 0.01, 0.1, 10, 100, 1000, 10000)  # some solvers count in whole smaller units


class SavedSolution(NamedTuple):
    """Routes by the customers' numbers, by their ids, or both."""

    numbers: Solution | None = None
    ids: list[list[str]] | None = None  # a depot inside a route is a reload
    vehicles: list[str] | None = None  # the name of each route's type
    cost: Decimal | None = None  # which keeps the number of digits that were written


def solution_for(instance: Instance | None, saved: SavedSolution, notes: Notes) -> Solution:
    """Return the routes in the instance's numbers. Ids decide where there are any."""
    if instance is None:
        if saved.numbers is None:
            raise InputError("the routes name their stops by id: read_solution needs the instance")
        return saved.numbers
    solution = _by_ids(instance, saved, notes)
    if instance.fleet is not None and solution.vehicle_types is None:
        types = _vehicle_types(instance, saved.vehicles)
        solution = Solution(solution.routes, types, solution.reloads)
    if saved.cost is not None:
        _check_cost(instance, solution, saved.cost, notes)
    return solution


def _by_ids(instance: Instance, saved: SavedSolution, notes: Notes) -> Solution:
    if saved.ids is None:
        assert saved.numbers is not None
        return saved.numbers
    names = [name for route in saved.ids for name in route]
    node_of = _nodes_by_name(SolutionView(instance, Solution([])).ids, names)
    if saved.numbers is not None and names:
        has_no_own_ids = saved.ids == [[*map(str, route)] for route in saved.numbers.routes]
        if (instance.ids is None and not has_no_own_ids) or (has_no_own_ids and not node_of):
            notes.warnings.append(
                "only one of the solution and the instance has ids, so stops are matched by their "
                "row numbers"
            )
            return saved.numbers
    if unknown := [quoted(name) for name in dict.fromkeys(names) if name not in node_of]:
        raise InputError(
            f"{instance.name} has no stop with the id {listed(unknown)}: "
            "correct the id, or take it out of the routes"
        )
    visits = [_without_ends([node_of[name] for name in route], instance) for route in saved.ids]
    solution = Solution.from_visits(visits, instance.depots if instance.fleet else ())
    if saved.numbers is not None and saved.numbers.routes != solution.routes:
        notes.warnings.append(
            "the solution's 'routes' and 'route_ids' disagree, as when the table was sorted anew "
            "or one of them was edited; the ids decide"
        )
    return solution


def _vehicle_types(instance: Instance, names: list[str] | None) -> list[int] | None:
    index_of = {vehicle.name: index for index, vehicle in enumerate(instance.vehicle_types)}
    if len(instance.vehicle_types) == 1:
        return None
    if names is None:
        raise InputError("the routes do not say which vehicle types they use")
    for name in names:
        if name not in index_of and name.removeprefix("'") not in index_of:
            known = listed([*map(quoted, index_of)])
            raise InputError(f"there is no vehicle type {quoted(name)}, only {known}")
    return [index_of[name if name in index_of else name[1:]] for name in names]


def _nodes_by_name(ids: Sequence[str], names: list[str]) -> dict[str, int]:
    """Match exactly, or else as a spreadsheet leaves an id, if that fits only one stop."""
    exact = {name: node for node, name in enumerate(ids)}
    found = {name: exact[name] for name in names if name in exact}
    if missing := set(names) - found.keys():
        alike: dict[str, list[int]] = {}
        for node, name in enumerate(ids):
            alike.setdefault(_as_in_a_spreadsheet(name), []).append(node)
        for name in missing:
            if len(nodes := alike.get(_as_in_a_spreadsheet(name), [])) == 1:
                found[name] = nodes[0]
    return found


def _as_in_a_spreadsheet(name: str) -> str:
    """Drop the apostrophe against formulas, leading zeros, and differences that do not show."""
    plain = " ".join(unicodedata.normalize("NFKC", name).removeprefix("'").split())
    return re.sub(r"^0+(?=\d+$)", "", plain)


def _without_ends(route: list[int], instance: Instance) -> list[int]:
    """Planners may list the depots at which a route starts and ends."""
    first = 1 if route and route[0] in instance.depots else 0
    return route[first : -1 if route and route[-1] in instance.depots else None]


def _check_cost(instance: Instance, solution: Solution, stated: Decimal, notes: Notes) -> None:
    """Warn if the stated cost is not the routes', and name the rounding that explains it."""
    cost = evaluate(instance, solution).cost
    noise = 1e-9 * abs(cost)
    last_digit = 10.0 ** min(0, int(stated.as_tuple().exponent))
    if abs(cost - float(stated)) <= noise:
        return
    costs = {instance.rounding: cost}
    if instance.metric not in SELF_ROUNDING_METRICS:
        for rounding in [rounding for rounding in ROUND if rounding != instance.rounding]:
            with suppress(InputError):  # longer legs can put a window out of reach
                costs[rounding] = evaluate(replace(instance, rounding=rounding), solution).cost
    # A whole number is the sum of whole legs sooner than a rounded sum.
    exactly = [name for name, value in costs.items() if abs(value - float(stated)) <= noise]
    nearly = [name for name, value in costs.items() if abs(value - float(stated)) < last_digit]
    fitting = (exactly or nearly) if last_digit == 1 else nearly
    if instance.rounding in fitting:
        return
    difference = f"the stated cost is {stated}, but these routes cost {figure(cost)}"
    if fitting:
        cause = f"it fits the rounding '{fitting[0]}' (--rounding {fitting[0]})"
        notes.warnings.append(f"{difference} with the rounding '{instance.rounding}'; {cause}")
    elif scales := [scale for scale in SCALES if math.isclose(scale * cost, stated, rel_tol=1e-3)]:
        notes.warnings.append(f"{difference}; it fits distances scaled by {figure(scales[0])}")
    else:
        notes.warnings.append(f"{difference}: the stops, the routes or the options have changed")
