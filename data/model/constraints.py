"""Naming what an instance asks for, so that nothing that cannot honour it drops it silently."""

from weakref import WeakKeyDictionary

import numpy as np

from .instance import Instance

_known: WeakKeyDictionary[Instance, tuple[str, ...]] = WeakKeyDictionary()


def fleet_constraints(instance: Instance) -> tuple[str, ...]:
    """Name all that the instance has beyond one depot and identical vehicles with one load.

    If there is none, `capacity`, `vehicles`, `demands`, `timing`, `pickup_of`, `speed` and
    `distances` say all that decides a solution's cost and feasibility, banned legs aside.

    Returns
    -------
    tuple of str
        Phrases that complete "cannot honour ...", such as "several depots".
    """
    if instance not in _known:
        _known[instance] = _fleet_constraints(instance)
    return _known[instance]


def _fleet_constraints(instance: Instance) -> tuple[str, ...]:
    arrays, types = instance.arrays, instance.vehicle_types
    is_single = arrays.is_customer & (arrays.pickup_of + arrays.delivery_of == 0)
    present = {
        "several vehicle types": len(types) > 1,
        "several depots": instance.num_depots > 1,
        "open routes": any(vehicle.open for vehicle in types),
        "fixed costs": arrays.fixed_costs.any(),
        "distance costs": (arrays.distance_costs != 1).any(),
        "time costs": arrays.time_costs.any(),
        "working hours": any(vehicle.earliest or vehicle.latest is not None for vehicle in types),
        "a longest shift": any(vehicle.max_shift for vehicle in types),
        "a most distance": any(vehicle.max_distance for vehicle in types),
        "a most number of stops": any(vehicle.max_stops for vehicle in types),
        "reloads": any(vehicle.reload for vehicle in types),
        "skills": instance.skills is not None,
        "several load dimensions": instance.extra_demands is not None,
        "returns to the depot": arrays.is_backhaul.any(),
        "deliveries before returns": instance.deliveries_first and arrays.is_backhaul.any(),
        "requests among other stops": instance.pickup_of is not None and is_single.any(),
        "several time windows": instance.extra_windows is not None,
        "release times": instance.release_times is not None,
        "prizes": instance.prizes is not None,
        "unserved stops": instance.allow_unserved,
        "travel times of their own": _durations_matter(instance),
    }
    return tuple(name for name, is_present in present.items() if is_present)


def times_matter(instance: Instance) -> bool:
    """Whether a route's times can change its cost or its feasibility."""
    arrays = instance.arrays
    limits = (arrays.closes, arrays.latest_ends, arrays.max_shifts)
    return bool(
        instance.objective == "cumulative"
        or arrays.time_costs.any()
        or any(limit.min() < np.inf for limit in limits)
    )


def direction_matters(instance: Instance) -> bool:
    """Whether driving a route backwards can change its cost or its feasibility."""
    return bool(
        not instance.is_symmetric
        or instance.objective == "cumulative"
        or instance.time_windows is not None
        or instance.pickup_of is not None
        or instance.arrays.is_backhaul.any()
        or (instance.arrays.ends != instance.arrays.starts).any()
        or any(vehicle.reload for vehicle in instance.vehicle_types)
        or (instance.durations is not None and (instance.durations != instance.durations.T).any())
    )


def _durations_matter(instance: Instance) -> bool:
    hold_the_bans = instance.has_banned_legs and instance.matrix is None
    return instance.durations is not None and (hold_the_bans or times_matter(instance))
