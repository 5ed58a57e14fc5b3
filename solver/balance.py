"""Balancing: what is to be even among the routes, and how even a plan is."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..data import Instance, Solution, itineraries
from .compilation.arrays import Floats

MEASURES = ("shift", "stops", "load")


class BalanceGoal(NamedTuple):
    measure: str
    budget: float  #: the most that the plan may cost


@dataclass(frozen=True)
class Balance:
    """What balancing gained, and what it cost.

    Attributes
    ----------
    measure : {"shift", "stops", "load"}
    spread, cheapest_spread : float
        The largest measure of a route less the smallest, in the result and in the cheapest plan.
    cheapest : Solution
        The cheapest plan that was found.
    cheapest_cost : float
    """

    measure: str
    spread: float
    cheapest_spread: float
    cheapest: Solution = field(repr=False)
    cheapest_cost: float


def carried_loads(instance: Instance) -> Floats:
    """Return what each node adds to the load of a route: all that is loaded for it or at it."""
    arrays = instance.arrays
    return (arrays.deliveries + arrays.returns + arrays.transfers.clip(0))[:, 0]


def spread(instance: Instance, solution: Solution, measure: str) -> float:
    """Return the largest measure of a route less the smallest."""
    if measure == "shift":
        values = [route.end - route.useful_departure for route in itineraries(instance, solution)]
    elif measure == "load":
        loads = carried_loads(instance)
        values = [loads[list(route)].sum() for route in solution.routes]
    else:
        values = [len(route) for route in solution.routes]
    return float(max(values, default=0) - min(values, default=0))
