"""The kinds of vehicle that the search tells apart, and what ties a stop to one of them.

Equal types are one kind. If a plan is to be kept, or moving its stops has a cost, each of its
vehicles is a kind of its own.
"""

from typing import NamedTuple

import numpy as np

from ....data import Instance, Solution
from ...compilation.arrays import Integers

ANY_VEHICLE = ANY_TRIP = -1
#: A type's other fields decide its kind. Its skills count by the stops that they let it serve.
_NO_MATTER_OF_KIND = {"name", "driver", "count", "skills"}


class Holds(NamedTuple):
    kinds: Integers  #: for each of the instance's types, its kind

    # An entry a kind of vehicle
    types: Integers  #: the first of the instance's types that it stands for
    counts: Integers

    # An entry a node
    planned: Integers  #: the kind of its own that served it in the initial plan, or ANY_VEHICLE
    holders: Integers  #: the only kind of vehicle that may serve it, or ANY_VEHICLE
    turns: Integers  #: from 1, its place among the stops whose order is held; otherwise 0
    trips: Integers  #: from 0, the trip on which it must stay, or ANY_TRIP

    @property
    def shared_kinds(self) -> int:
        """The number of kinds that come before the vehicles of the initial plan."""
        return int(self.kinds.max()) + 1


def new_holds(
    instance: Instance, initial: Solution | None, keep: str | None, move_cost: float
) -> Holds:
    """`initial` must be within the fleet."""
    arrays, kinds = instance.arrays, _kinds(instance)
    shared = np.unique(kinds, return_index=True)[1]
    given = initial if initial is not None and (keep or move_cost) else Solution([])
    types = np.array([given.vehicle_type(route) for route in range(len(given.routes))], dtype=int)
    spare = arrays.counts - np.bincount(types, minlength=len(kinds))
    counts = np.minimum(np.bincount(kinds, spare).astype(int), instance.num_customers)

    planned, trips = np.full((2, instance.num_nodes), ANY_VEHICLE)
    turns = np.zeros(instance.num_nodes, int)
    for index, route in enumerate(given.routes):
        planned[list(route)] = len(shared) + index
        if keep == "order":
            turns[list(route)] = 1 + np.arange(len(route))
        if keep == "trips":
            trips[list(route)] = _trip_numbers(instance, given, index)
    # A request goes where either of its stops is held.
    partners = arrays.pickup_of + arrays.delivery_of
    planned = np.where(planned == ANY_VEHICLE, planned[partners], planned)
    return Holds(
        kinds=kinds,
        types=np.concatenate([shared, types]),
        counts=np.concatenate([counts, np.ones_like(types)]),
        planned=planned,
        holders=planned if keep else np.full_like(planned, ANY_VEHICLE),
        turns=np.where(turns, turns, turns[arrays.delivery_of]),
        trips=trips,
    )


def _trip_numbers(instance: Instance, plan: Solution, route: int) -> Integers:
    """Number the trip of each customer. The only empty trip that counts is one to a first load."""
    vehicle, visits = instance.vehicle_types[plan.vehicle_type(route)], np.array(plan.visits(route))
    is_stop = instance.arrays.is_customer[visits]
    loads_elsewhere = not is_stop[0] and (vehicle.open_start or visits[0] != vehicle.start)
    return np.unique(np.cumsum(~is_stop)[is_stop], return_inverse=True)[1] + loads_elsewhere


def _kinds(instance: Instance) -> Integers:
    arrays, kinds = instance.arrays, []
    known: dict[tuple[object, ...], int] = {}
    for index, vehicle in enumerate(instance.vehicle_types):
        fields = [value for name, value in vars(vehicle).items() if name not in _NO_MATTER_OF_KIND]
        key = (repr(fields), arrays.may_visit[index].tobytes(), arrays.stay_rows[index])
        kinds.append(known.setdefault(key, len(known)))
    return np.array(kinds)
