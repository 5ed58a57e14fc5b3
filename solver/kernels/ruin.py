"""Adjacent string removal (Christiaens and Vanden Berghe)."""

from ..compilation.arrays import Indices
from ..compilation.compiler import inlined, kernel
from .chance import Rng, below
from .plan import UNROUTED, Plan, is_depot, remove
from .problem import Problem
from .strings import Strings, draw_first_spared, draw_string, draw_string_count


@kernel
def remove_strings(
    problem: Problem, plan: Plan, rng: Rng, shape: Strings, seed: int, removed: Indices
) -> int:
    """Remove a string from each of a few unchanged routes near `seed`.

    List the customers in `removed`, and return their number.
    """
    mean_size = problem.customers / plan.totals.used
    strings = draw_string_count(rng, shape, mean_size)
    count = 0
    for rank in range(-1, problem.neighbours.shape[1]):
        customer = seed if rank < 0 else problem.neighbours[seed, rank]
        route = plan.stops[customer].route
        if route == UNROUTED or plan.routes[route].changed:
            continue
        length, spared = draw_string(rng, shape, mean_size, plan.routes[route].size)
        stop = _window_start(problem, plan, rng, customer, length + spared)
        first_spared = draw_first_spared(rng, length, spared)
        for index in range(length + spared):
            following = plan.stops[stop].next
            if index < first_spared or index >= first_spared + spared:
                remove(problem, plan, stop)
                removed[count] = stop
                count += 1
            stop = following
        strings -= 1
        if strings <= 0:
            break
    return count


@inlined
def _window_start(problem: Problem, plan: Plan, rng: Rng, customer: int, length: int) -> int:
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
