"""What a route's load costs: a penalty for overload, less a reward for tight packing.

Each route has its own penalty, as capacity is worth more far from the depot.
"""

import math
from typing import NamedTuple

from ..compilation.compiler import inlined, kernel
from ..kernels.chance import Rng, below
from ..kernels.plan import Plan, depot_of, overload_price
from ..kernels.problem import Problem
from ..kernels.steering import TARGETED_RISE, scaled_penalty, steering_factors


class Steering(NamedTuple):
    least: float  #: the lowest penalty
    most: float  #: the highest
    step: float  #: the relative rise of an overloaded route's penalty at each steering
    tolerated_share: float  #: the share of the routes that may be overloaded at first
    reward: float  #: the reward for tight packing at first
    feasible_from: float  #: the progress by which that share and that reward have fallen to 0


@inlined
def relaxation(steering: Steering, progress: float) -> float:
    """Return how much is left of the tolerance and the reward, from 1 down to 0."""
    return math.sqrt(max(0.0, 1 - progress / steering.feasible_from))


@inlined
def load_price(problem: Problem, plan: Plan, route: int, load: float, share: float) -> float:
    """Return what it costs `route` to take on `load`, with this `share` of its penalty."""
    price = share * overload_price(problem, plan, route, load)
    if plan.totals.reward:
        carried = plan.routes[route].load
        price -= _reward_change(problem, plan, carried, carried + load)
    return price


@inlined
def _reward_change(problem: Problem, plan: Plan, before: float, after: float) -> float:
    before, after = min(before, problem.capacity), min(after, problem.capacity)
    return plan.totals.reward * (after - before) * (after + before)


@inlined
def penalty_change(problem: Problem, plan: Plan) -> tuple[float, int]:
    """Return how the loads' price, and the number of overloaded routes, changed since `keep`."""
    price, overloaded = 0.0, 0
    for index in range(plan.totals.changed_routes):
        route = plan.changed_routes[index]
        excess = max(plan.routes[route].load - problem.capacity, 0.0)
        kept_excess = max(plan.kept_routes[route].load - problem.capacity, 0.0)
        price += plan.routes[route].penalty * (excess - kept_excess)
        price -= _reward_change(
            problem, plan, plan.kept_routes[route].load, plan.routes[route].load
        )
        overloaded += int(excess > 0) - int(kept_excess > 0)
    return price, overloaded


@inlined
def count_overloaded(problem: Problem, plan: Plan) -> int:
    count = 0
    for rank in range(plan.totals.used):
        count += plan.routes[plan.route_order[rank]].load > problem.capacity
    return count


@inlined
def steer_penalties(problem: Problem, plan: Plan, steering: Steering, progress: float) -> None:
    """Raise the penalties of overloaded routes, and slowly lower the others."""
    tolerated = steering.tolerated_share * relaxation(steering, progress)
    rise, fall = steering_factors(steering.step, plan.totals.used, tolerated, progress)
    for rank in range(plan.totals.used):
        route = plan.routes[plan.route_order[rank]]
        factor = rise if route.load > problem.capacity else fall
        route.penalty = scaled_penalty(route.penalty, factor, steering.least, steering.most)


@kernel
def target_overload(problem: Problem, plan: Plan, rng: Rng, steering: Steering) -> int:
    """Raise the penalty of an overloaded route, which must exist; return one of its customers."""
    rank = below(rng, plan.totals.used)
    while plan.routes[plan.route_order[rank]].load <= problem.capacity:
        rank = rank + 1 if rank + 1 < plan.totals.used else 0
    route, stop = plan.routes[plan.route_order[rank]], depot_of(problem, plan.route_order[rank])
    route.penalty = scaled_penalty(route.penalty, TARGETED_RISE, steering.least, steering.most)
    for _ in range(1 + below(rng, route.size)):
        stop = plan.stops[stop].next
    return stop
