"""`sisr` as the run loop sees it."""

from ...data import Instance
from ..kernels.chance import new_rng
from ..kernels.cooling import Cooling
from ..kernels.incumbent import new_incumbent, record
from ..kernels.lengths import typical_distance
from ..kernels.orders import new_removed
from ..kernels.plan import new_plan
from ..kernels.problem import MATRIX_LIMIT, new_problem
from ..kernels.savings import savings_tour
from ..kernels.strings import Strings
from ..kernels.tours import load_tour, new_tour
from ..search import IncumbentSearch, Setup
from .annealing import SisrState, anneal
from .parameters import SisrParameters

#: The typical distance on the 1,000 by 1,000 grid for which the paper states its temperatures.
_PAPER_SCALE = 500.0


class SisrSearch(IncumbentSearch):
    Parameters = SisrParameters

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        parameters: SisrParameters = setup.parameters
        scale = typical_distance(instance) / _PAPER_SCALE
        self._temperatures = (
            scale * parameters.start_temperature,
            scale * parameters.end_temperature,
        )
        problem = self._problem = setup.problem(instance)
        self._plan = new_plan(problem)
        self._best = new_incumbent(problem)
        self._state = SisrState(
            strings=Strings(
                float(parameters.mean_removed),
                float(parameters.longest_string),
                float(parameters.split_rate),
                float(parameters.split_stop),
            ),
            blink_rate=float(parameters.blink_rate),
            removed=new_removed(problem),
            rng=new_rng(setup.seed),
        )
        if setup.initial is not None:
            start = new_tour(problem, setup.initial.routes)
        elif problem.customers > MATRIX_LIMIT:
            start = savings_tour(problem)  # merging one route per customer would use up the budget
        else:
            start = new_tour(problem, ([customer] for customer in range(1, problem.customers + 1)))
        load_tour(problem, self._plan, start)
        record(problem, self._plan, self._best, 0)

    @classmethod
    def warm_up(cls) -> None:
        super().warm_up()
        savings_tour(new_problem(cls.tiny_instance()))

    def advance(self, until: int, horizon: float) -> None:
        cooling = Cooling(*self._temperatures, 0.0, horizon)
        first, self.iterations = self.iterations, until
        anneal(self._problem, self._plan, self._state, self._best, cooling, first, until)

    def record_current(self) -> None:
        record(self._problem, self._plan, self._best, self.iterations)
