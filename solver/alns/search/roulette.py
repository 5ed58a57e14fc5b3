"""Roulette selection, with weights that follow each operator's score for its work."""

from collections.abc import Sequence

from ...compilation.arrays import Record, Records, new_records
from ...compilation.deferred import inlined, kernel
from ...kernels.chance import Rng, uniform
from ..catalogue import Operator

#: No operator's weight counts for less than this share of the largest, so that each can recover.
_FLOOR = 0.05


class Slot(Record):
    code: int
    bias: float
    weight: float
    edge: float  # where its part of the wheel ends
    score: float  # in this segment
    work: float  # in this segment
    uses: int
    successes: int


def new_wheel(operators: Sequence[Operator]) -> Records[Slot]:
    wheel = new_records(Slot, len(operators))
    wheel["code"] = [operator.code for operator in operators]
    wheel["bias"] = [operator.bias for operator in operators]
    wheel["weight"], wheel["edge"] = 1.0, wheel["bias"].cumsum()
    return wheel


@inlined
def spin(wheel: Records[Slot], rng: Rng) -> Slot:
    """Draw an operator's slot."""
    drawn, index = uniform(rng) * wheel[len(wheel) - 1].edge, 0
    while wheel[index].edge < drawn:
        index += 1
    return wheel[index]


@inlined
def credit(slot: Slot, score: float, work: int, success: bool) -> None:
    slot.score += score
    slot.work += work
    slot.uses += 1
    slot.successes += success


@kernel
def end_segment(wheel: Records[Slot], iterations: int, reaction: float) -> None:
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
