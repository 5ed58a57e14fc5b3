"""One thread's plan, and the annealing that it is given."""

import math
from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Floats, Indices
from ..kernels.chance import new_rng
from ..kernels.cooling import Cooling
from ..kernels.incumbent import new_incumbent, record
from ..kernels.orders import new_removed
from ..kernels.plan import new_plan
from ..kernels.problem import Problem
from ..kernels.strings import Strings
from ..kernels.tours import count_routes, load_tour, new_tour, store_tour
from ..settings.record import GuidedSettings
from .annealing import GuidedState, anneal
from .local_search import Effort
from .parameters import GuidedParameters
from .penalties import Steering
from .recreate import WIDE_ROUTES, insert_unrouted
from .repair import split_order
from .scales import InstanceScales

#: In units of the average cost of carrying load.
_LEAST_PENALTY, _MOST_PENALTY = 0.01, 1e9
_SETTLING_SHARE = 0.15


class AnnealingTask(NamedTuple):
    """Routes to anneal."""

    tour: Indices
    unrouted: Indices  #: customers to insert first
    seeds: Indices  #: the customers around which to ruin
    vehicles: int
    settles: bool = False  #: whether its last iterations aim at the routes that are overloaded


class Worker:
    def __init__(
        self,
        problem: Problem,
        scales: InstanceScales,
        parameters: GuidedParameters,
        seed: int,
        index: int,
    ) -> None:
        self._problem, self._scales, self._parameters = problem, scales, parameters
        self._whole_fleet = self.plan = new_plan(problem, scales.fleet)
        self._best = new_incumbent(problem)
        self._removed, self._rng = new_removed(problem), new_rng(seed, index)
        self._anchors = np.zeros(2 * problem.customers + WIDE_ROUTES + 1, np.uint32)

    def configure(self, settings: GuidedSettings) -> None:
        """Put the settings into the instance's units, and into the kernels' types."""
        problem, scales, parameters = self._problem, self._scales, self._parameters
        # The kernel divides all customers by the plan's routes, which is too many in a region.
        longest = min(settings.longest_string, scales.route_size)
        known = problem.neighbours.shape[1]
        self._state = GuidedState(
            strings=Strings(float(settings.mean_removed), float(longest)),
            steering=Steering(
                least=(_LEAST_PENALTY if parameters.overload else _MOST_PENALTY) * scales.penalty,
                most=_MOST_PENALTY * scales.penalty,
                step=float(settings.penalty_step),
                tolerated_share=float(settings.tolerated_share),
                reward=float(settings.packing_reward) * scales.penalty / problem.capacity,
                feasible_from=float(settings.feasible_from),
            ),
            effort=Effort(
                int(min(settings.neighbours, known)),
                int(min(settings.swap_neighbours, known)),
                float(settings.skip_above) * scales.leg if parameters.local_search else -math.inf,
            ),
            insertion_neighbours=int(settings.insertion_neighbours),
            recreate_price=float(settings.recreate_price),
            removed=self._removed,
            anchors=self._anchors,
            rng=self._rng,
        )

    def begin(self, task: AnnealingTask, penalties: Floats, iteration: int) -> None:
        """Take on `task`. A route starts from the `penalties` that its customers last had."""
        problem, state, fleet = self._problem, self._state, self._whole_fleet
        plan = self.plan = fleet._replace(route_order=fleet.route_order[: task.vehicles])
        load_tour(problem, plan, task.tour)
        routed, used = task.tour[task.tour > 0], slice(1, plan.totals.used + 1)
        unit, least, most = self._scales.penalty, state.steering.least, state.steering.most
        logs = np.log(penalties[routed].clip(least, most) / unit)
        route_logs = np.bincount(plan.stops["route"][routed], logs)[used]
        plan.routes["penalty"] = unit * np.exp(logs.mean())
        plan.routes["penalty"][used] = unit * np.exp(route_logs / plan.routes["size"][used])
        insert_unrouted(problem, plan, state.rng, task.unrouted, state.anchors)
        self._task, self._began = task, iteration
        self._best.score.cost = math.inf
        self.record_current(iteration)

    def record_current(self, iteration: int) -> None:
        """Record the plan as it stands, if it is feasible and the task's best."""
        if self.plan.routes["load"][self.plan.route_order].max() <= self._problem.capacity:
            record(self._problem, self.plan, self._best, iteration)

    def run(self, cooling: Cooling, end: float, first: int, last: int) -> None:
        """Run the iterations after `first` up to `last`, of a task that lasts until `end`."""
        seeds, settle_from = self._task.seeds, math.inf
        if self._task.settles and end < math.inf:
            settle_from = end - _SETTLING_SHARE * (end - self._began)
        arguments = self._problem, self.plan, self._state, self._best
        anneal(*arguments, seeds, cooling, settle_from, first, last)

    def finish(self, penalties: Floats, iteration: int) -> None:
        """Write back the penalties. If the routes were never feasible, cut them anew by `split`."""
        seeds = self._task.seeds
        penalties[seeds] = self.plan.routes["penalty"][self.plan.stops["route"][seeds]]
        self.record_current(iteration)
        if self.best_length == math.inf:
            current = self.current_tour()
            length, tour = split_order(self._problem, current[current > 0])
            if count_routes(tour) <= self._task.vehicles:
                self._best.tour[:] = tour
                self._best.score.cost, self._best.score.iteration = length, iteration

    @property
    def best_length(self) -> float:
        """The length of the task's best feasible routes, or infinity if there are none."""
        return float(self._best.score.cost)

    @property
    def improved_at(self) -> int:
        return self._best.score.iteration

    def best_tour(self) -> Indices:
        return self._best.tour.copy()

    def current_tour(self) -> Indices:
        tour = new_tour(self._problem)
        store_tour(self._problem, self.plan, tour)
        return tour
