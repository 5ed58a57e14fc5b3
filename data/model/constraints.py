"""What an instance asks for, so that a method or a writer can refuse what it does not support."""

from collections.abc import Callable, Collection, Mapping
from weakref import WeakKeyDictionary

import numpy as np

from .declarations import Unit, declared
from .fleet import LIMITS, VehicleType
from .problem import RoutingProblem

Condition = Callable[[RoutingProblem], object]

#: The constraints of the classic benchmark sets, which `fleet_constraints` leaves out
CLASSIC = frozenset(
    {"vehicles", "time_windows", "max_duration", "pickup_of"}
    | {"banned_legs", "vehicles-first", "cumulative"}
)


def _has_returns(problem: RoutingProblem) -> bool:
    return bool(problem.arrays.is_backhaul.any())


def _mixes_requests(problem: RoutingProblem) -> bool:
    if problem.pickup_of is None:
        return False
    return 2 * int(np.count_nonzero(problem.pickup_of)) < problem.num_customers


def _durations_matter(problem: RoutingProblem) -> bool:
    hold_the_bans = problem.has_banned_legs and problem.matrix is None
    return hold_the_bans or times_matter(problem)


#: A field that is set makes its `need`. These fields make it only under a further condition.
_ONLY_IF: dict[str, Condition] = {
    "fleet": lambda problem: len(problem.vehicle_types) > 1,
    "vehicles": lambda problem: (problem.vehicles or 0) < problem.num_customers,
    "earliest": lambda problem: any(vehicle.earliest for vehicle in problem.vehicle_types),
    "skills": lambda problem: problem.skills,
    "extra_returns": _has_returns,
    "deliveries_first": _has_returns,
    "durations": _durations_matter,
}
#: Needs that follow from a field's values, and not from its being set
_FROM_VALUES: dict[str, tuple[str, Condition]] = {
    "mixed_requests": ("requests among other stops", _mixes_requests),
    "banned_legs": ("banned legs", lambda problem: problem.has_banned_legs),
    "vehicles-first": ("the vehicles-first objective", lambda p: p.objective == "vehicles-first"),
    "cumulative": ("the cumulative objective", lambda p: p.objective == "cumulative"),
}
#: Programs compare the phrases of `fleet_constraints`, so those stay as they were released.
_RELEASED_PHRASES = {
    "max_shift": "a longest shift",
    "max_distance": "a most distance",
    "max_stops": "a most number of stops",
    "durations": "travel times of their own",
}

_known: WeakKeyDictionary[RoutingProblem, dict[str, str]] = WeakKeyDictionary()


def constraints(problem: RoutingProblem) -> Mapping[str, str]:
    """Return all that the problem asks for beyond one capacity and the shortest distance.

    A key is a field's name or a key of `_FROM_VALUES`. Its phrase completes "does not support".
    """
    if problem not in _known:
        own = list(declared(RoutingProblem).values())
        of_stops = list(declared(RoutingProblem)).index("skills")
        asked = {
            field.name: field.need
            for field in (*own[:of_stops], *declared(VehicleType).values(), *own[of_stops:])
            if field.need and field.name in problem.fields_in_use
            if field.name not in _ONLY_IF or _ONLY_IF[field.name](problem)
        }
        asked |= {name: need for name, (need, holds) in _FROM_VALUES.items() if holds(problem)}
        _known[problem] = asked
    return _known[problem]


def unsupported(problem: RoutingProblem, supported: Collection[str]) -> list[str]:
    """Return a phrase for each of the problem's `constraints` whose key is not `supported`."""
    asked = constraints(problem).items()
    return list(dict.fromkeys(need for name, need in asked if name not in supported))


def fleet_constraints(instance: RoutingProblem) -> tuple[str, ...]:
    """Name all that the instance has beyond one depot and identical vehicles with one load.

    If there is nothing, a solution's cost and feasibility depend only on `capacity`, `vehicles`,
    `demands`, `timing`, `pickup_of`, `speed`, `distances` and any banned legs.

    Returns
    -------
    tuple of str
        Phrases such as "several depots".
    """
    asked = constraints(instance).items()
    phrases = (_RELEASED_PHRASES.get(name, need) for name, need in asked if name not in CLASSIC)
    return tuple(dict.fromkeys(phrases))


def times_matter(problem: RoutingProblem) -> bool:
    """Whether a route's times can change its cost or its feasibility."""
    arrays = problem.arrays
    limits = [arrays.limits[name] for name, each in LIMITS.items() if each.unit is Unit.DURATION]
    return bool(
        problem.objective == "cumulative"
        or any(rate.any() for rate in (arrays.time_costs, arrays.driving_costs, arrays.task_costs))
        or len(arrays.break_durations)
        or any(limit.min() < np.inf for limit in (arrays.closes, arrays.latest_ends, *limits))
    )


def direction_matters(problem: RoutingProblem) -> bool:
    """Whether driving a route backwards can change its cost or its feasibility."""
    arrays = problem.arrays
    one_way = {"time_windows", "pickup_of", "reload", "open_start", "breaks", "places"}
    tables = [table for legs in problem.networks for table in (legs.durations, legs.leg_costs)]
    return bool(
        not all(network.is_symmetric for network in problem.networks)
        or problem.objective == "cumulative"
        or one_way & problem.fields_in_use
        or arrays.is_backhaul.any()
        or (arrays.ends != arrays.starts).any()
        or any(table is not None and (table != table.T).any() for table in tables)
    )
