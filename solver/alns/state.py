"""The working state of a search: its settings, the requests in hand, and the bank."""

from typing import NamedTuple

import numpy as np

from ...data import Instance
from ..kernels.chance import new_rng
from ..kernels.compiler import Array, Records, inlined, kernel
from ..kernels.lengths import typical_distance
from ..kernels.orders import Removed, new_removed
from ..kernels.plan import UNROUTED, Plan, remove, spare_route
from ..kernels.problem import Problem
from .parameters import AlnsParameters
from .timetable import Timetable

#: The k of regret-k.
REGRET_DEPTH = 3
#: What taking a request off its route costs, in the units of `work`.
REMOVAL_WORK = 20

_PARAMETERS = [
    ("mean_removed", "f8"),
    ("longest_string", "f8"),
    ("determinism", "f8"),
    ("blink_rate", "f8"),
    ("best_score", "f8"),
    ("better_score", "f8"),
    ("accepted_score", "f8"),
    ("segment", "i8"),
    ("reaction", "f8"),
]
_SETTINGS = np.dtype(
    [
        *_PARAMETERS,
        ("distance_span", "f8"),  # these three normalise Shaw's relatedness
        ("time_span", "f8"),
        ("demand_span", "f8"),
        ("penalty", "f8"),  # for a request in the bank, and again for each absence
        ("bank_draws", "i8"),  # the most banked requests that one iteration tries
        ("fleet", "i8"),
        ("fleet_first", "?"),
        ("remembers", "?"),  # whether an operator reads the history
    ],
    align=True,
)
_COUNTS = np.dtype(
    [
        ("waiting", "i8"),
        ("banked", "i8"),
        ("bank_front", "i8"),
        ("drawn", "i8"),  # how many of the waiting requests came from the bank
        ("listings", "i8"),
    ]
)
_INSERTION = np.dtype([("cost", "f8"), ("route", "u4"), ("after", "u4"), ("second_after", "i8")])
_CANDIDATE = np.dtype([("key", "f8"), ("number", "i8")])


class AlnsState(NamedTuple):
    settings: Records
    counts: Records
    rng: Array
    removed: Removed  #: the requests that this iteration has to insert
    bank: Array  #: a circular queue of the requests that fit nowhere
    absences: Array  #: how often each request has been drawn from the bank
    insertions: Records  #: a row a request: its cheapest places in different routes, in order
    candidates: Records  #: room to rank stops or to list routes
    listed: Array  #: the last listing that held each route


def new_state(
    instance: Instance,
    problem: Problem,
    plan: Plan,
    table: Timetable,
    parameters: AlnsParameters,
    seed: int,
) -> AlnsState:
    nodes, (opens, closes, _) = instance.num_customers + 1, instance.timing
    settings = np.zeros(1, _SETTINGS)[0]
    for name, _type in _PARAMETERS:
        settings[name] = getattr(parameters, name)
    span = settings["distance_span"] = 2.5 * typical_distance(instance)
    horizon = (closes[0] if np.isfinite(closes[0]) else opens.max()) - opens[0]
    settings["time_span"] = horizon if horizon > 0 else span / instance.speed
    settings["demand_span"] = instance.demands.max() or 1.0
    settings["fleet"] = len(plan.route_order)
    settings["fleet_first"] = instance.objective == "vehicles-first"
    return AlnsState(
        settings=settings,
        counts=np.zeros(1, _COUNTS)[0],
        rng=new_rng(seed),
        removed=new_removed(problem, (opens, closes) if table.waits else None),
        bank=np.zeros(nodes, np.uint32),
        absences=np.zeros(nodes),
        insertions=np.zeros((nodes, REGRET_DEPTH), _INSERTION),
        candidates=np.zeros(2 * nodes, _CANDIDATE),
        listed=np.zeros(len(plan.routes), np.int64),
    )


@inlined
def allowed_spare(plan: Plan, settings: Records) -> int:
    """Return an empty route that may be used, or UNROUTED."""
    return spare_route(plan) if plan.totals.used < settings.fleet else UNROUTED


@kernel
def take(problem: Problem, plan: Plan, table: Timetable, state: AlnsState, stop: int) -> None:
    """Move the request of `stop` from its route to the waiting list, unless it is on none."""
    if plan.stops[stop].route == UNROUTED:
        return
    state.removed.customers[state.counts.waiting] = table.visits[stop].request
    state.counts.waiting += 1
    for _ in range(1 + table.paired):
        remove(problem, plan, stop)
        stop = table.visits[stop].partner
    table.totals.work += REMOVAL_WORK


@inlined
def bank_price(state: AlnsState, request: int) -> float:
    return state.settings.penalty * (1 + state.absences[request])


@inlined
def banked_request(state: AlnsState, index: int) -> int:
    """Return the request at `index` of the queue."""
    return state.bank[(state.counts.bank_front + index) % len(state.bank)]


@kernel
def draw_from_bank(state: AlnsState) -> float:
    """Let the first `drawn` banked requests wait too; return their price."""
    counts, owed = state.counts, 0.0
    for index in range(counts.drawn):
        request = state.removed.customers[counts.waiting] = banked_request(state, index)
        counts.waiting += 1
        state.absences[request] += 1
        owed += bank_price(state, request)
    return owed


@kernel
def settle_bank(state: AlnsState, accepted: bool) -> None:
    """Send the requests that are still waiting, or else those drawn, to the back of the queue."""
    counts = state.counts
    returning = counts.waiting if accepted else counts.drawn
    for index in range(returning):
        request = state.removed.customers[index] if accepted else banked_request(state, index)
        state.bank[(counts.bank_front + counts.banked + index) % len(state.bank)] = request
    counts.bank_front = (counts.bank_front + counts.drawn) % len(state.bank)
    counts.banked += returning - counts.drawn
