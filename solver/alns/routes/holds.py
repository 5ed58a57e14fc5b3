"""What `keep` asks for, as data: each vehicle that holds stops becomes a kind of its own."""

from typing import NamedTuple

import numpy as np

from ....data import Instance, Solution
from ...compilation.arrays import Integers


class Holds(NamedTuple):
    # An entry a kind of vehicle
    types: Integers  #: its index among the instance's types
    counts: Integers

    # An entry a node
    holders: Integers  #: the only kind of vehicle that may serve it, or -1
    turns: Integers  #: from 1, its place among the stops whose order is held; otherwise 0
    levels: Integers  #: leaving it out is worse than leaving out any number of a higher level


def new_holds(instance: Instance, initial: Solution | None, keep: str | None) -> Holds:
    """`initial` must be within the fleet. Held stops outrank all priorities: they are loaded."""
    arrays, kinds = instance.arrays, len(instance.vehicle_types)
    held = initial.routes if initial is not None and keep else ()
    types = [initial.vehicle_type(route) for route in range(len(held)) if initial is not None]
    holders, turns = np.full(instance.num_nodes, -1), np.zeros(instance.num_nodes, int)
    for index, route in enumerate(held):
        holders[list(route)] = kinds + index
        if keep == "order":
            turns[list(route)] = 1 + np.arange(len(route))
    # A request goes where either of its stops is held.
    partners = arrays.pickup_of + arrays.delivery_of
    holders = np.where(holders < 0, holders[partners], holders)
    turns = np.where(turns, turns, turns[arrays.delivery_of])
    ranks = arrays.priority_ranks
    return Holds(
        types=np.array([*range(kinds), *types]),
        counts=np.array([*(arrays.counts - np.bincount(types, minlength=kinds)), *[1] * len(held)]),
        holders=holders,
        turns=turns,
        levels=np.where(holders < 0, ranks + (ranks.max() + 1) * bool(held), ranks),
    )
