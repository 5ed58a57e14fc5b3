"""Roulette selection, with weights that follow each operator's score for its work."""

from collections.abc import Sequence

import numpy as np

from ..compilation.deferred import Array, Records, inlined, kernel
from ..kernels.chance import uniform
from .operators import Operator

#: No operator's weight counts for less than this share of the largest, so that each can recover.
_FLOOR = 0.05
_SLOT = np.dtype(
    [
        ("code", "i8"),
        ("bias", "f8"),
        ("weight", "f8"),
        ("edge", "f8"),  # where its part of the wheel ends
        ("score", "f8"),  # in this segment
        ("work", "f8"),  # in this segment
        ("uses", "i8"),
        ("successes", "i8"),
    ]
)


def new_wheel(operators: Sequence[Operator]) -> Records:
    wheel = np.zeros(len(operators), _SLOT)
    wheel["code"] = [operator.code for operator in operators]
    wheel["bias"] = [operator.bias for operator in operators]
    wheel["weight"], wheel["edge"] = 1.0, wheel["bias"].cumsum()
    return wheel


@inlined
def spin(wheel: Records, rng: Array) -> Records:
    """Draw an operator's slot."""
    drawn, index = uniform(rng) * wheel[len(wheel) - 1].edge, 0
    while wheel[index].edge < drawn:
        index += 1
    return wheel[index]


@inlined
def credit(slot: Records, score: float, work: int, success: bool) -> None:
    slot.score += score
    slot.work += work
    slot.uses += 1
    slot.successes += success


@kernel
def end_segment(wheel: Records, iterations: int, reaction: float) -> None:
    """Move each weight towards what its operator scored for a mean iteration's work."""
    mean_work, largest, edge = 0.0, 1e-100, 0.0
    for index in range(len(wheel)):
        mean_work += wheel[index].work / iterations
    for index in range(len(wheel)):
        slot = wheel[index]
        if slot.work:
            slot.weight += reaction * (slot.score * mean_work / slot.work - slot.weight)
        slot.score = slot.work = 0.0
        largest = max(largest, slot.weight)
    for index in range(len(wheel)):
        slot = wheel[index]
        edge = slot.edge = edge + slot.bias * max(slot.weight, _FLOOR * largest)
