"""The rounds of a run that is long for its instance: a pool, and children of its members."""

from collections.abc import Iterator

import numpy as np

from ....data import Instance
from ...crossover import exchange_routes, within_fleet
from ...kernels.tours import count_routes
from ...pool import Member, admit, differing, draw_parents, new_member
from ..search.snapshots import Snapshot
from .course import Course

#: A full round has at least this many iterations, and this many times the customers squared.
_SHORTEST_ROUND, _ROUND_EFFORT = 1000, 1.5
#: A run has room for about this many full rounds, or else it has no pool.
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 40
#: Full rounds fill the pool during this share of the run; later, one round in so many is full.
_FOUNDING_SHARE, _FULL_EVERY = 0.4, 25
_LARGEST_POOL = 16
#: The length and the first temperature of a round after a crossing, beside those of a full one.
_CROSSED_LENGTH, _CROSSED_HEAT = 0.2, 0.25


def usual_horizon(instance: Instance) -> float:
    """Return how many iterations to plan for while the length of a run is not known."""
    return _MOST_ROUNDS * _shortest_round(instance)


def _shortest_round(instance: Instance) -> float:
    return max(_SHORTEST_ROUND, _ROUND_EFFORT * instance.num_customers**2)


class Rounds:
    """They get what is left of the run."""

    def __init__(self, instance: Instance, course: Course, rng: np.random.Generator) -> None:
        self._instance, self._course, self._rng = instance, course, rng
        self._began, self._rounds = course.iterations, 0
        self._pool: list[Member] = []
        self._served = True  # whether the last round left out no more than the best solution

    @property
    def have_room(self) -> bool:
        return self._budget >= _FEWEST_ROUNDS * self.length

    @property
    def length(self) -> float:
        """The iterations of a full round."""
        return max(_shortest_round(self._instance), self._budget / _MOST_ROUNDS)

    def anneal_one(self, afresh: bool) -> Iterator[None]:
        """Run a round. A full one starts from the best solution, or `afresh` from nothing."""
        course, annealer, began = self._course, self._course.annealer, self._course.iterations
        self._rounds += 1
        is_full = began - self._began < _FOUNDING_SHARE * self._budget
        is_full |= len(self._pool) < 2 or not self._rounds % _FULL_EVERY
        if is_full:
            # A start from nothing gives more variety, but on a tight fleet it may serve too few.
            course.start(annealer.nothing if afresh and self._served else course.best())
            annealer.mark_up_prizes()
            yield from course.cool(1.0, lambda: began + self.length)
        else:
            course.start(self._child())
            yield from course.cool(_CROSSED_HEAT, lambda: began + _CROSSED_LENGTH * self.length)
        self._served = annealer.standing.unserved <= course.standing.unserved
        if self._served:
            self._admit(new_member(annealer.standing, *annealer.best()), is_full)

    def admit_best(self) -> None:
        self._admit(new_member(self._course.standing, *self._course.best()), True)

    @property
    def _budget(self) -> float:
        return self._course.horizon - self._began

    def _admit(self, member: Member, may_grow: bool) -> None:
        if not count_routes(member.tour):
            return
        is_new = all(len(differing(member, other)) for other in self._pool)
        if is_new and may_grow and len(self._pool) < _LARGEST_POOL:
            self._pool.append(member)
        elif self._pool:
            admit(self._pool, member)

    def _child(self) -> Snapshot:
        course = self._course
        start, guide = draw_parents(self._pool, self._rng, greed=course.iterations / course.horizon)
        child = exchange_routes(self._instance, self._rng, start, guide)
        details, given = start.details.copy(), child.customers[child.routes < 0]
        details[given] = guide.details[given]
        return course.annealer.with_routes(details, within_fleet(child))
