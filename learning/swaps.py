"""Which customers of a good solution could trade routes at little cost?"""

import math

import numpy as np
from numpy.typing import NDArray

from ..data import InputError, Instance, Solution
from ..features.swaps import DEPOT, SWAP_FEATURES, spacing, swap_features

SAMPLED_CUSTOMERS, NEIGHBOURS = 10, 100

Route = tuple[int, ...]


def swap_columns(
    instance: Instance, solution: Solution, random: np.random.Generator
) -> dict[str, NDArray]:
    """Pair a few customers with their neighbours. A swap under one `spacing` is cheap."""
    if instance.num_customers < 2:
        raise InputError("a swap needs two customers")
    neighbours = instance.neighbours(NEIGHBOURS)
    unit = spacing(instance, neighbours)
    sample = np.sort(random.permutation(instance.num_customers)[:SAMPLED_CUSTOMERS]) + 1
    features = swap_features(instance, sample, neighbours[sample], unit)
    customers, partners = np.repeat(sample, neighbours.shape[1]), neighbours[sample].ravel()
    route_of = {customer: route for route in solution.routes for customer in route}
    costs = [
        swap_cost(instance, route_of[customer], customer, route_of[partner], partner)
        for customer, partner in zip(customers.tolist(), partners.tolist(), strict=True)
    ]
    return {
        "customer": customers,
        "partner": partners,
        "cheap": np.less(costs, unit),
        **{name: values.ravel() for name, values in zip(SWAP_FEATURES, features, strict=True)},
    }


def swap_cost(instance: Instance, route: Route, customer: int, other: Route, partner: int) -> float:
    """The added length if each takes its best place on the other's route, and fits there."""
    trades = (route, customer, partner), (other, partner, customer)
    if route == other or not all(_fits(instance, *trade) for trade in trades):
        return math.inf
    return sum(_replacement_cost(instance, *trade) for trade in trades)


def _fits(instance: Instance, route: Route, old: int, new: int) -> bool:
    return instance.demands[[*route, new]].sum() - instance.demands[old] <= instance.load_limit


def _replacement_cost(instance: Instance, route: Route, old: int, new: int) -> float:
    stops = np.array([DEPOT, *route, DEPOT])
    rest = stops[stops != old]
    legs = instance.distances(rest[:-1], rest[1:])
    detours = instance.distances(rest[:-1], new) + instance.distances(new, rest[1:]) - legs
    return float(legs.sum() + detours.min() - instance.distances(stops[:-1], stops[1:]).sum())
