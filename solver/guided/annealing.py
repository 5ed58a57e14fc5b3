"""The inner loop: ruin, recreate, local search, and acceptance by simulated annealing."""

from typing import NamedTuple

from ..compilation.arrays import Indices
from ..compilation.compiler import kernel
from ..kernels.chance import Rng, annealing_allowance, uniform
from ..kernels.cooling import Cooling, progress, temperature
from ..kernels.incumbent import Incumbent, record, record_is_due
from ..kernels.orders import Removed, draw_order, sort_removed
from ..kernels.plan import Plan, keep, undo
from ..kernels.problem import Problem
from ..kernels.ruin import remove_strings
from ..kernels.steering import is_widespread
from ..kernels.strings import Strings
from .local_search import Effort, improve_changed
from .penalties import (
    Steering,
    count_overloaded,
    penalty_change,
    relaxation,
    steer_penalties,
    target_overload,
)
from .recreate import find_anchors, recreate

_WIDE_SHARE = 0.03
_TARGETED_SHARE = _DISCOUNTED_SHARE = 0.5
_STEERINGS_PER_SWEEP = 5


class GuidedState(NamedTuple):
    strings: Strings
    steering: Steering
    effort: Effort
    insertion_neighbours: int
    recreate_price: float
    removed: Removed
    anchors: Indices
    rng: Rng


@kernel
def anneal(
    problem: Problem,
    plan: Plan,
    state: GuidedState,
    best: Incumbent,
    seeds: Indices,
    cooling: Cooling,
    settle_from: float,
    first: int,
    last: int,
) -> None:
    """Run the iterations after `first`, up to and including `last`.

    The ruins are centred on the `seeds` in turn, which keeps their data in the processor's cache.
    Some are aimed at overloaded routes instead: when there are many of those, and from the
    iteration `settle_from` on.
    """
    rng, removed, steering = state.rng, state.removed, state.steering
    overloaded = count_overloaded(problem, plan)
    steering_period = len(seeds) // _STEERINGS_PER_SWEEP + 1
    for iteration in range(first + 1, last + 1):
        if iteration % steering_period == 0:
            steer_penalties(problem, plan, steering, progress(cooling, iteration))
        relaxed = relaxation(steering, progress(cooling, iteration))
        plan.totals.reward = relaxed * steering.reward
        tolerated = relaxed * steering.tolerated_share
        limit = plan.totals.length + annealing_allowance(rng, temperature(cooling, iteration))

        seed = seeds[iteration % len(seeds)]
        is_settling = overloaded > 0 and iteration >= settle_from and tolerated == 0
        is_urgent = is_settling or is_widespread(overloaded, plan.totals.used, tolerated)
        if is_urgent and uniform(rng) < _TARGETED_SHARE:
            seed = target_overload(problem, plan, rng, steering)
        count = remove_strings(problem, plan, rng, state.strings, seed, removed.customers)
        customers, wide = removed.customers[:count], uniform(rng) < _WIDE_SHARE
        anchors = find_anchors(problem, plan, rng, customers, wide, state.anchors)
        sort_removed(rng, draw_order(rng, removed), removed, count)
        share = state.recreate_price if uniform(rng) < _DISCOUNTED_SHARE else 1.0
        recreate(
            problem, plan, customers, state.anchors[:anchors], state.insertion_neighbours, share
        )
        if plan.totals.length + penalty_change(problem, plan)[0] - limit <= state.effort.skip_above:
            improve_changed(problem, plan, state.effort)

        price, more_overloaded = penalty_change(problem, plan)
        if plan.totals.length + price > limit:
            undo(plan)
            continue
        keep(plan)
        overloaded += more_overloaded
        if not overloaded and record_is_due(problem, best, iteration):
            record(problem, plan, best, iteration)
