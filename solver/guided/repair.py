"""Turning tours with too many routes, or too much load, into ones that the search can use."""

import numpy as np

from ..compilation.arrays import Indices
from ..kernels.problem import Problem
from ..kernels.split import new_split_space, split
from ..kernels.tours import new_tour, route_numbers, tour_of


def split_order(problem: Problem, order: Indices) -> tuple[float, Indices]:
    """Return the length and the tour of the best routes that visit customers in this order."""
    tour = new_tour(problem)
    return split(problem, new_split_space(problem), order, tour), tour


def limit_routes(problem: Problem, tour: Indices, most: int) -> tuple[Indices, Indices]:
    """Keep the `most` heaviest routes. Return their tour, and the customers of the others."""
    customers, routes = route_numbers(tour)
    loads = np.bincount(routes, problem.demand[customers])
    stays = np.isin(routes, np.argsort(-loads, kind="stable")[:most])
    unrouted = customers[~stays]
    largest_first = np.argsort(-problem.demand[unrouted], kind="stable")
    return tour_of(problem, customers[stays], routes[stays]), unrouted[largest_first]


def shed_overload(problem: Problem, tour: Indices) -> Indices:
    """Leave out the largest customers of each overloaded route, until it fits."""
    customers, routes = route_numbers(tour)
    smallest_first = np.lexsort((problem.demand[customers], routes))
    demands = problem.demand[customers[smallest_first]]
    loads = np.cumsum(demands)
    loads -= (loads - demands)[np.searchsorted(routes, routes)]
    served = np.sort(smallest_first[loads <= problem.capacity])
    return tour_of(problem, customers[served], routes[served])
