"""Adjacent string removal (Christiaens and Vanden Berghe)."""

from typing import NamedTuple

import numpy as np

from ..compilation.compiler import Array, inlined, kernel
from .chance import below, uniform
from .plan import UNROUTED, Plan, is_depot, remove
from .problem import Problem


class Strings(NamedTuple):
    """The shape of a ruin."""

    mean_removed: float
    longest: float
    split_rate: float  #: the share of strings that spare some customers in their middle
    split_stop: float  #: the chance, at each customer, that the spared part ends


@kernel
def remove_strings(
    problem: Problem, plan: Plan, rng: Array, shape: Strings, seed: int, removed: Array
) -> int:
    """Remove a string from each of a few unchanged routes near `seed`; return how many left."""
    longest = min(shape.longest, problem.customers / plan.totals.used)
    strings = int(1 + uniform(rng) * (4 * shape.mean_removed / (1 + longest) - 1))
    count = 0
    for rank in range(-1, problem.neighbours.shape[1]):
        customer = seed if rank < 0 else problem.neighbours[seed, rank]
        route = plan.stops[customer].route
        if route == UNROUTED or plan.routes[route].changed:
            continue
        size = plan.routes[route].size
        length = min(size, int(1 + uniform(rng) * min(size, longest)))
        spared = 0
        if 1 < length < size and uniform(rng) < shape.split_rate:
            extra = np.log(1.0 - uniform(rng)) / np.log(1.0 - shape.split_stop)
            spared = 1 + int(min(extra, size - length - 1))
        stop = _window_start(problem, plan, rng, customer, length + spared)
        ahead_of_spared = 1 + below(rng, length - 1) if spared else length
        for index in range(length + spared):
            following = plan.stops[stop].next
            if index < ahead_of_spared or index >= ahead_of_spared + spared:
                remove(problem, plan, stop)
                removed[count] = stop
                count += 1
            stop = following
        strings -= 1
        if strings <= 0:
            break
    return count


@inlined
def _window_start(problem: Problem, plan: Plan, rng: Array, customer: int, length: int) -> int:
    """Draw one of the runs of `length` customers that include `customer`; return its first."""
    ahead = behind = 0
    first, stop = customer, plan.stops[customer].next
    while behind < length - 1 and not is_depot(problem, stop):
        behind, stop = behind + 1, plan.stops[stop].next
    while ahead < length - 1 and not is_depot(problem, plan.stops[first].previous):
        ahead, first = ahead + 1, plan.stops[first].previous
    for _ in range(below(rng, ahead + behind + 2 - length)):
        first = plan.stops[first].next
    return first
