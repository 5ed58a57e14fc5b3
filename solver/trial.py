"""A run with given settings that repeats exactly, for learning which settings are best."""

from contextlib import closing
from typing import NamedTuple

from ..data import Instance
from .guided.parameters import GuidedParameters
from .guided.search import GuidedSearch
from .methods import choose_method, compile_method
from .search import Setup
from .settings.record import GuidedSettings

_SLICES = 400


class Trial(NamedTuple):
    cost: float
    iterations: int
    features: dict[str, float]  #: those from which a solve would have chosen the settings


def run_trial(instance: Instance, settings: GuidedSettings, budget: float, seed: int) -> Trial:
    """Search for `budget` standard iterations.

    Counted work takes the clock's place, so settings that make an iteration dearer get fewer.
    """
    compile_method(choose_method(instance, "guided"))
    with closing(GuidedSearch(instance, Setup(GuidedParameters(settings=settings), seed))) as run:
        step, horizon = 1, budget
        while run.work < budget or run.descent is None:
            run.advance(run.iterations + step, horizon)
            horizon = max(run.iterations * budget / run.work, run.iterations + 1)
            step = 1 + int(min(4 * step, horizon / _SLICES, (horizon - run.iterations) / 2))
        run.record_current()
        return Trial(run.best_cost, run.iterations, run.descent.features())
