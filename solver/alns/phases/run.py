"""The phases of an `alns` run: serve everyone, empty routes, try the large choices, and anneal."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from ....data import Instance, Solution, fleet_constraints, generate
from ...kernels.incumbent import Standing
from ...kernels.tours import solution_of
from ...pairs import trees
from ...regions import POLISHED_GAIN
from ...result import OperatorStats
from ...search import Search, Setup
from ..parameters import AlnsParameters
from ..search.annealer import Mode
from ..search.chaining import chained_routes
from .bounds import cumulative_bounds
from .choices import LargeChoices
from .course import Course
from .regions import RegionSearch
from .rounds import Rounds, usual_horizon

#: The first attempt to serve everyone gets this share of the run, and each further one twice that.
_FIRST_ATTEMPT_SHARE, _SHORTEST_ATTEMPT = 0.01, 100
#: All attempts get this share; the second where stops may stay unserved.
_SERVING_SHARE, _LENIENT_SERVING_SHARE = 0.8, 0.25
#: Route emptying gets at most the first share of the run, and the second for any one route.
_EMPTYING_SHARE, _ATTEMPT_SHARE = 0.5, 0.2
#: A cold descent gets this share.
_DESCENT_SHARE = 0.005
#: The first trials of large choices get at most this share, or end after so many failures.
_CHOOSING_SHARE, _CHOOSING_PATIENCE = 0.1, 8
#: Without a pool, one annealing gets this share of what is left, and its regions get the rest.
#: In a run too short for regions it gets the second share, if the rest is needed for trials.
_WHOLE_SHARE, _SHORT_WHOLE_SHARE = 0.6, 0.85
#: Each region is annealed about this often, but for at least so many iterations a customer.
_REGION_TURNS, _FEWEST_SWEEPS = 10, 30
#: What later trials get for each iteration of the rounds, or else of the regions.
_TRIALS_BESIDE_ROUNDS, _TRIALS_BESIDE_REGIONS = 0.1, 0.5


class AlnsSearch(Search):
    Parameters = AlnsParameters
    mends = True

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        self._instance, self._setup = instance, setup
        self._course = Course(instance, setup)
        self._annealer = self._course.annealer
        self.neighbours = self._annealer.neighbours
        self._rng = np.random.default_rng(setup.seed)
        self._bounds = cumulative_bounds(instance) if instance.objective == "cumulative" else {}
        self._slices = self._run()

    @classmethod
    def warm_up(cls) -> None:
        windows = [(0, 1e5), *((1e4 + 100 * stop, 1e4 + 100 * stop + 50) for stop in range(12))]
        instance = replace(generate(12, seed=0), time_windows=np.array(windows))
        search = cls(instance, Setup(AlnsParameters()))
        search.advance(2, 2.0)
        chained_routes(instance, *search._annealer.arguments[:2])
        trees.warm_up()

    def advance(self, until: int, horizon: float) -> None:
        course = self._course
        course.until = until
        course.horizon = horizon if horizon < math.inf else usual_horizon(self._instance)
        next(self._slices)
        self.iterations = until

    @property
    def standing(self) -> Standing:
        return self._course.standing

    @property
    def best_cost(self) -> float:
        unserved, _, cost = self.standing
        return math.inf if unserved and not self._instance.allow_unserved else cost

    @property
    def improved_at(self) -> int:
        return self._course.improved_at

    def best(self) -> Solution:
        return self._annealer.solution(self._course.best())

    def record_current(self) -> None:
        self._course.record_current()

    def operators(self) -> tuple[OperatorStats, ...]:
        return self._annealer.operators()

    def lower_bounds(self) -> dict[str, float]:
        return self._bounds

    def _run(self) -> Iterator[None]:
        instance, course = self._instance, self._course
        yield from self._serve_everyone()
        yield from self._empty_routes()
        if self._setup.balance:  # evenness is no sum over regions, so only rounds can improve it
            rounds = Rounds(instance, course, self._rng)
            yield from self._anneal_whole(rounds, math.inf, math.inf)
            while True:
                yield from rounds.anneal_one(afresh=True)
        is_polished = yield from self._descend()
        regions = RegionSearch(instance, course, self._rng)
        choices = LargeChoices(instance, course, regions, self._rng)
        yield from self._choose(choices)
        is_polished &= not choices.wins
        rounds = Rounds(instance, course, self._rng)
        if not is_polished:
            yield from self._anneal_whole(
                rounds, _WHOLE_SHARE, _SHORT_WHOLE_SHARE if choices else math.inf
            )
        rounds.admit_best()
        yield from self._alternate(rounds, regions, choices, is_polished)

    def _serve_everyone(self) -> Iterator[None]:
        course = self._course
        share = _LENIENT_SERVING_SHARE if self._instance.allow_unserved else _SERVING_SHARE
        for attempt in count():
            if not course.standing.unserved or course.iterations >= share * course.horizon:
                return

            def end(began: int = course.iterations, attempt: int = attempt) -> float:
                length = max(_SHORTEST_ATTEMPT, _FIRST_ATTEMPT_SHARE * course.horizon) * 2**attempt
                return min(began + length, share * course.horizon)

            is_penalised = course.parameters.penalties and attempt % 2
            course.start(course.best(), Mode.PENALISED if is_penalised else Mode.INSISTENT)
            yield from course.cool(1.0, end, until_served=True)

    def _empty_routes(self) -> Iterator[None]:
        course, annealer = self._course, self._annealer
        fewest = 1 if fleet_constraints(self._instance) else self._instance.min_vehicles
        while course.standing.fleet > fewest and not annealer.standing.unserved:
            if course.iterations >= _EMPTYING_SHARE * course.horizon:
                return

            def end(began: int = course.iterations) -> float:
                return min(
                    began + _ATTEMPT_SHARE * course.horizon, _EMPTYING_SHARE * course.horizon
                )

            best = course.best()
            routes = sorted(solution_of(best.tour).routes, key=len)[1:]
            course.start(annealer.with_routes(best.details, routes), Mode.INSISTENT, fewer_routes=1)
            yield from course.cool(1.0, end, until_served=True)

    def _descend(self) -> Generator[None, None, bool]:
        """Return whether the run began from a polished plan, which much heat would only spoil."""
        course, began, before = self._course, self._course.iterations, self._course.standing
        course.start(course.best(), Mode.STRICT)
        shortest = min(self._instance.num_customers, _SHORTEST_ATTEMPT)
        yield from course.cool(0.0, lambda: began + max(_DESCENT_SHARE * course.horizon, shortest))
        gained = course.standing < before._replace(cost=before.cost * (1 - POLISHED_GAIN))
        return self._setup.initial is not None and not gained

    def _choose(self, choices: LargeChoices) -> Iterator[None]:
        course, began, failures = self._course, self._course.iterations, 0
        trials = choices.of_whole_problem()
        while choices and failures < _CHOOSING_PATIENCE:
            if course.iterations >= began + _CHOOSING_SHARE * course.horizon:
                return
            wins, trial = choices.wins, trials.pop(0) if trials else None
            sweeps = 2 * _DESCENT_SHARE * course.horizon / self._instance.num_customers
            yield from choices.try_one(sweeps, trial)
            failures = 0 if trial or choices.wins > wins else failures + 1

    def _anneal_whole(self, rounds: Rounds, share: float, short_share: float) -> Iterator[None]:
        """Anneal the best solution. If the run has room for rounds, this is the first of them.

        Otherwise it gets `share` of what is left, or `short_share` if regions would not fit.
        """
        course, began = self._course, self._course.iterations

        def end() -> float:
            if rounds.have_room:
                return began + rounds.length
            left = course.horizon - began
            is_worth_it = (1 - _WHOLE_SHARE) * left >= _FEWEST_SWEEPS * self._instance.num_customers
            return began + (share if is_worth_it else short_share) * max(left, 1)

        course.start(course.best())
        self._annealer.mark_up_prizes()
        yield from course.cool(1.0, end)

    def _alternate(
        self, rounds: Rounds, regions: RegionSearch, choices: LargeChoices, is_polished: bool
    ) -> Iterator[None]:
        """Give the next turn, for ever, to whichever has had the least of its share."""
        course, customers = self._course, self._instance.num_customers
        sweeps = _FEWEST_SWEEPS
        if not rounds.have_room:
            sweeps = max(
                sweeps, int(course.horizon - course.iterations) // customers // _REGION_TURNS
            )
        turns = (
            # From nothing, a round would make the large choices wrongly again.
            lambda: rounds.anneal_one(afresh=not choices.wins),
            lambda: regions.anneal_one(sweeps),
            lambda: choices.try_one(sweeps),
        )
        spent = [customers, customers, 0]  # so that a trial comes first
        while True:
            shares = (0.0, 1.0, bool(choices) * _TRIALS_BESIDE_REGIONS)
            if rounds.have_room:
                shares = (1.0, float(is_polished), bool(choices) * _TRIALS_BESIDE_ROUNDS)
            turn = min(np.flatnonzero(shares), key=lambda turn: spent[turn] / shares[turn])
            began, before = course.iterations, course.standing
            yield from turns[turn]()
            spent[turn] += max(course.iterations - began, _SHORTEST_ATTEMPT)  # a trial may be void
            if turn and rounds.have_room and course.standing < before:
                rounds.admit_best()
