"""The working state of a search: its settings, the requests in hand, and the bank."""

from typing import NamedTuple

import numpy as np

from ....data import Instance
from ...compilation.arrays import Indices, Integers, Record, Records, new_record, new_records
from ...compilation.deferred import inlined, kernel
from ...compilation.references import by_reference
from ...kernels.chance import Rng, below, new_rng
from ...kernels.lengths import typical_distance
from ...kernels.orders import FARTHEST_FIRST, LARGEST_FIRST, NEAREST_FIRST, Removed, new_removed
from ...kernels.problem import Problem
from ..parameters import AlnsParameters
from ..problem.graph import Graph
from ..routes.editing import remove
from ..routes.plan import NOWHERE, UNROUTED, RichPlan
from .placement import Insertion

#: The k of regret-k.
REGRET_DEPTH = 3
#: What taking a request off its route costs, in the units of `work`.
_REMOVAL_WORK = 20
#: Priorities that are summed count to this many parts of a unit.
_PRIORITY_STEPS = 10**6


class AlnsSettings(Record):
    """The first fields are those of `AlnsParameters`."""

    mean_removed: float
    longest_string: float
    determinism: float
    blink_rate: float
    best_score: float
    better_score: float
    accepted_score: float
    segment: int
    reaction: float
    local_search: bool
    distance_span: float  # these three normalise Shaw's relatedness
    time_span: float
    demand_span: float
    unit: float  # what a mean leg costs
    load_price: float  # the prices that routes start with
    time_price: float
    evenness_price: float  # the price that balancing starts with
    bank_price: float  # for a request in the bank, and again for each absence
    first_markup: float  # the share by which prizes are raised as a cooling begins
    markup_by_heat: float  # the share by which they are raised for each unit of temperature
    prize_weight: float  # what they count for now
    bank_draws: int  # the most banked requests that one iteration tries
    strict: bool  # whether no route may break a rule
    insistent: bool  # whether absences count, so that hard requests push easy ones out
    fleet_first: bool
    remembers: bool  # whether an operator reads the history


class AlnsCounts(Record):
    waiting: int
    banked: int
    next_draw: int  # the bank is drawn from in turn, downwards from below this place
    listings: int
    seeds: int  # how many of `AlnsState.seeds` are in use
    routes_aside: int  # the routes of the solution that are not in the plan


class BankEntry(Record):
    absences: float  # how often the request has been drawn from the bank
    place: int  # in the bank, if it is there
    drawn: int  # the last listing that drew it
    is_aside: bool  # whether it lies outside the part of the problem that is searched


class Tier(Record):
    """The weight of the unserved stops of one tier."""

    unserved: int
    change: int  # by this iteration
    best: int  # in the best solution


class Candidate(Record):
    key: float
    number: int


@by_reference
class AlnsState(NamedTuple):
    settings: AlnsSettings
    counts: AlnsCounts
    rng: Rng
    seeds: Indices  #: the customers that are searched, each mostly near the one before
    removed: Removed  #: the requests that this iteration has to insert
    weights: Integers  #: what each node counts for in its tier if it is unserved
    bank: Indices  #: the requests without a prize that are on no route
    requests: Records[BankEntry]
    tiers: Records[Tier]
    #: A row a request: its cheapest places in different routes, and then room to look for one.
    insertions: Records[Insertion]
    candidates: Records[Candidate]  #: room to rank stops or to list routes
    listed: Integers  #: the last listing that held each route


def new_state(
    instance: Instance,
    problem: Problem,
    graph: Graph,
    plan: RichPlan,
    parameters: AlnsParameters,
    seed: int,
) -> AlnsState:
    nodes, (opens, closes, _) = instance.num_customers + 1, instance.timing
    given = {name: value for name, value in vars(parameters).items() if hasattr(AlnsSettings, name)}
    settings = new_record(AlnsSettings, **given)
    span = settings.distance_span = 2.5 * typical_distance(instance)
    horizon = (closes[0] if np.isfinite(closes[0]) else opens.max()) - opens[0]
    settings.time_span = horizon if horizon > 0 else span * graph.rules.pace
    settings.demand_span = plan.loads["peak"][:nodes, 0].max() or 1.0
    settings.local_search &= not graph.rules.cumulative
    settings.prize_weight = 1.0
    settings.fleet_first = instance.objective == "vehicles-first"
    return AlnsState(
        settings=settings,
        counts=new_record(AlnsCounts),
        rng=new_rng(seed),
        seeds=graph.sweep.copy(),
        removed=_new_removed(instance, problem, graph, plan),
        weights=_weights(instance),
        bank=np.zeros(nodes, np.uint32),
        requests=new_records(BankEntry, nodes),
        tiers=new_records(Tier, plan.stops["tier"][:nodes].max() + 1),
        insertions=new_records(Insertion, nodes, REGRET_DEPTH + 1),
        candidates=new_records(Candidate, len(plan.stops)),
        listed=np.zeros(len(plan.routes), np.int64),
    )


def _weights(instance: Instance) -> Integers:
    """If priorities are summed, the number of stops only breaks ties between equal sums."""
    arrays = instance.arrays
    steps = np.rint(arrays.priorities * _PRIORITY_STEPS * arrays.sums_priorities).astype(np.int64)
    return steps // (np.gcd.reduce(steps) or 1) * instance.num_nodes + 1


def _new_removed(instance: Instance, problem: Problem, graph: Graph, plan: RichPlan) -> Removed:
    """The orders go by all the loads of a customer, and by the nearest start."""
    nodes, (opens, closes, _) = np.arange(instance.num_customers + 1), instance.timing
    windows = (opens[nodes], closes[nodes]) if graph.rules.waits else None
    removed = new_removed(problem._replace(demand=problem.demand[nodes]), windows)
    removed.keys[:, LARGEST_FIRST] = -plan.loads["peak"][nodes].sum(axis=1)
    far = removed.keys[:, NEAREST_FIRST]
    for start in np.unique(instance.arrays.starts):
        np.minimum(far, instance.distances(start, nodes), out=far)
    removed.keys[:, FARTHEST_FIRST] = -far
    return removed


@inlined
def random_customer(state: AlnsState) -> int:
    return state.seeds[below(state.rng, state.counts.seeds)]


@inlined
def wait(state: AlnsState, request: int) -> None:
    state.removed.customers[state.counts.waiting] = request
    state.counts.waiting += 1


@kernel
def take(graph: Graph, plan: RichPlan, state: AlnsState, number: int) -> None:
    """Take a stop off its route, if it is on one. A customer's whole request then waits."""
    stop = plan.stops[number]
    if stop.route == UNROUTED:
        return
    remove(graph, plan, stop)
    if stop.partner != NOWHERE:
        remove(graph, plan, plan.stops[stop.partner])
    if not stop.is_depot:
        wait(state, stop.request)
    plan.totals.work += _REMOVAL_WORK
