"""The best move found so far, held as a record until it is made."""

import numpy as np

from ..compilation.arrays import Record
from ..compilation.compiler import inlined, kernel
from ..kernels.moves import exchange_tails, join_heads, move_path
from ..kernels.plan import Plan
from ..kernels.problem import Problem

NO_MOVE, MOVE_PATH, EXCHANGE_PATHS, EXCHANGE_TAILS, JOIN_HEADS = range(5)
#: As the limit of a `reset`: no move is wanted.
UNWANTED = -np.inf


class MoveRecord(Record):
    kind: int
    cost: float
    neighbour: int
    first: int  #: the path that moves; in a 2-opt*, the two stops behind which it cuts
    last: int
    reverse: bool
    after: int  #: where the path goes
    displaced: int  #: in an exchange, the end of the path behind `after` that is displaced


@inlined
def reset(move: MoveRecord, limit: float) -> None:
    """From now on, look for a move that costs less than `limit`."""
    move.kind, move.cost = NO_MOVE, limit


@inlined
def set_move(
    move: MoveRecord,
    kind: int,
    cost: float,
    neighbour: int,
    first: int,
    last: int,
    reverse: bool,
    after: int,
) -> None:
    move.kind, move.cost, move.neighbour = kind, cost, neighbour
    move.first, move.last, move.reverse, move.after = first, last, reverse, after


@kernel
def perform(problem: Problem, plan: Plan, move: MoveRecord) -> None:
    if move.kind == EXCHANGE_TAILS:
        exchange_tails(problem, plan, move.first, move.last)
    elif move.kind == JOIN_HEADS:
        join_heads(problem, plan, move.first, move.last)
    else:
        vacated, displaced_first = plan.stops[move.first].previous, plan.stops[move.after].next
        move_path(problem, plan, move.first, move.last, move.reverse, move.after)
        if move.kind == EXCHANGE_PATHS:
            move_path(problem, plan, displaced_first, move.displaced, move.reverse, vacated)
