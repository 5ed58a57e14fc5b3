"""Split (Prins, 2004) in linear time (Vidal, 2016): the best routes that keep a given order."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Indices, Integers, Record, Records, new_records
from ..compilation.compiler import kernel
from .problem import DEPOT, Problem, distance


class Cut(Record):
    """A place between two customers at which a route may end."""

    load: float  #: of the customers ahead of this cut
    potential: float  #: plus the length along the order, the cost with a route that starts here
    start: int  #: the cut at which the best route that ends here starts


class SplitSpace(NamedTuple):
    cuts: Records[Cut]
    queue: Integers


def new_split_space(problem: Problem) -> SplitSpace:
    size = problem.customers + 1
    return SplitSpace(new_records(Cut, size), np.zeros(size, np.int64))


@kernel
def split(problem: Problem, space: SplitSpace, order: Indices, tour: Indices) -> float:
    """Cut `order`, which lists customers only, into routes. Fill `tour` and return its length."""
    cuts, queue = space.cuts, space.queue
    front = back = 0
    cost = along = 0.0
    for index in range(len(order)):
        customer = order[index]
        if index:
            along += distance(problem, order[index - 1], customer)
        cuts[index].potential = cost + distance(problem, DEPOT, customer) - along
        while back > front and cuts[queue[back - 1]].potential > cuts[index].potential:
            back -= 1
        queue[back] = index
        back += 1
        end = cuts[index + 1]
        end.load = cuts[index].load + problem.demand[customer]
        while front < back - 1 and end.load - cuts[queue[front]].load > problem.capacity:
            front += 1
        end.start = queue[front]
        cost = cuts[end.start].potential + along + distance(problem, customer, DEPOT)
    _write_routes(cuts, order, tour)
    return cost


@kernel
def _write_routes(cuts: Records[Cut], order: Indices, tour: Indices) -> None:
    for index in range(len(tour)):
        tour[index] = DEPOT
    length, end = 0, len(order)
    while end:
        for index in range(cuts[end].start, end):
            tour[length] = order[index]
            length += 1
        length += 1
        end = cuts[end].start
