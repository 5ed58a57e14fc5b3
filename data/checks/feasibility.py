"""Proofs by arithmetic that an instance has no solution. A solvable one is never refused."""

from collections.abc import Sequence

import numpy as np

from ..common.errors import InputError, figure, quoted
from ..model.arrays import Arrays
from ..model.geometry import Floats
from ..model.problem import RoutingProblem
from ..model.timing import TIME_TOLERANCE
from .obstacles import Obstacles

WAY_OUT = "--allow-unserved serves as many stops as possible"


def check_solvable(problem: RoutingProblem) -> None:
    """Refuse the problem if its required stops cannot all be served."""
    arrays = problem.arrays
    try:
        for obstacle in Obstacles(problem).among(arrays.is_required):
            problem.labels.refuse_first(obstacle.nodes, obstacle.complaint)
        if arrays.counts.max() < arrays.num_customers:
            _check_fleet_loads(arrays, problem.extra_loads)
            _check_fleet_hours(arrays)
        _check_fleet_stops(arrays)
        _check_backhauls(arrays)
    except InputError as error:
        raise InputError(f"{error}; {WAY_OUT}", error.node) from None


def _check_fleet_loads(arrays: Arrays, loads: Sequence[str]) -> None:
    used = arrays.counts > 0
    if arrays.reloads[used].any():
        return
    counts, names = arrays.counts[used], ["", *(f"{quoted(load)} " for load in loads)]
    for what, table in (("demand", arrays.deliveries), ("return", arrays.returns)):
        for load, amounts in enumerate(table[arrays.is_required].T):
            capacities, limits = arrays.capacities[used, load], arrays.load_limits[used, load]
            if len(counts) == 1 and 0 < capacities[0] < np.inf:
                _check_one_type(names[load] + what, amounts, counts[0], capacities[0], limits[0])
            elif amounts.sum() > counts @ limits:
                raise InputError(
                    f"the total {names[load]}{what} of {figure(amounts.sum())} is more than the "
                    f"{figure(np.dot(counts, capacities))} that the whole fleet holds"
                )


def _check_one_type(what: str, amounts: Floats, count: int, capacity: float, limit: float) -> None:
    if (fewest := np.ceil(amounts.sum() / limit)) > count:
        raise InputError(
            f"the total {what} of {figure(amounts.sum())} needs at least {fewest:.0f} vehicles "
            f"of capacity {figure(capacity)}, but the fleet has {count}"
        )
    largest_first = -np.sort(-amounts[amounts > 1e-9 * capacity])
    per_vehicle = np.floor(limit / largest_first)
    needed = np.ceil(np.arange(1, len(largest_first) + 1) / per_vehicle)
    if needed.max(initial=0) > count:
        last = int(needed.argmax())
        raise InputError(
            f"{last + 1} customers have a {what} of {figure(largest_first[last])} or more and a "
            f"vehicle of capacity {figure(capacity)} holds {per_vehicle[last]:.0f} of them, so at "
            f"least {needed[last]:.0f} vehicles are needed, but the fleet has {count}"
        )


def _check_fleet_hours(arrays: Arrays) -> None:
    used = arrays.counts > 0
    hours = np.clip(arrays.latest_ends - arrays.earliest_departures, 0, arrays.max_shifts)[used]
    quickest = arrays.services[np.unique(arrays.stay_rows[used])].min(axis=0)
    counts, work = arrays.counts[used], quickest[arrays.is_required].sum()
    if work > counts @ (hours + TIME_TOLERANCE):
        each = f"each vehicle has {figure(hours[0])}"
        supply = (
            each if len(counts) == 1 else f"the shifts add up to {figure(np.dot(counts, hours))}"
        )
        raise InputError(
            f"the service times add up to {figure(work)} and {supply}, "
            f"which is not enough for a fleet of {counts.sum()}"
        )


def _check_fleet_stops(arrays: Arrays) -> None:
    if (stops := arrays.is_required.sum()) > (most := arrays.counts @ arrays.max_stops):
        raise InputError(f"there are {stops} stops, but the whole fleet may make only {most}")


def _check_backhauls(arrays: Arrays) -> None:
    only_backhauls = arrays.is_backhaul[arrays.is_customer].all()
    if arrays.deliveries_first and only_backhauls and arrays.is_required.any():
        raise InputError("every route must begin with a delivery, but all the stops have returns")
