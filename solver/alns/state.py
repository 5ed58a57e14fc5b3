"""The working state of a search: its settings, the requests in hand, and the bank."""

from typing import NamedTuple

import numpy as np

from ...data import Instance
from ..compilation.deferred import Array, Records, inlined, kernel
from ..compilation.references import by_reference
from ..kernels.chance import new_rng
from ..kernels.lengths import typical_distance
from ..kernels.orders import FARTHEST_FIRST, LARGEST_FIRST, NEAREST_FIRST, Removed, new_removed
from ..kernels.problem import Problem
from .editing import remove
from .network import Network
from .parameters import AlnsParameters
from .placement import INSERTION
from .plan import NOWHERE, UNROUTED, Plan

#: The k of regret-k.
REGRET_DEPTH = 3
#: What taking a request off its route costs, in the units of `work`.
_REMOVAL_WORK = 20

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
    ("local_search", "?"),
]
_SETTINGS = np.dtype(
    [
        *_PARAMETERS,
        ("distance_span", "f8"),  # these three normalise Shaw's relatedness
        ("time_span", "f8"),
        ("demand_span", "f8"),
        ("unit", "f8"),  # what a mean leg costs
        ("load_price", "f8"),  # the prices that routes start with
        ("time_price", "f8"),
        ("bank_price", "f8"),  # for a request in the bank, and again for each absence
        ("first_markup", "f8"),  # the share by which prizes are marked up as a cooling begins
        ("prize_weight", "f8"),  # what they count for now
        ("bank_draws", "i8"),  # the most banked requests that one iteration tries
        ("strict", "?"),  # whether no route may break a rule
        ("insistent", "?"),  # whether absences count, so that hard requests push easy ones out
        ("markup_by_heat", "f8"),  # the markup of prizes for each unit of temperature
        ("fleet_first", "?"),
        ("remembers", "?"),  # whether an operator reads the history
    ],
    align=True,
)
_COUNTS = np.dtype(
    [
        ("waiting", "i8"),
        ("banked", "i8"),
        ("next_draw", "i8"),  # the bank is drawn from in turn, downwards from below this place
        ("listings", "i8"),
    ]
)
_REQUEST = np.dtype(
    [
        ("absences", "f8"),  # how often it has been drawn from the bank
        ("place", "i8"),  # in the bank, if it is there
        ("drawn", "i8"),  # the last listing that drew it
    ]
)
#: The unserved stops of a level: now, more after this iteration, and in the best solution.
_LEVEL = np.dtype([("unserved", "i8"), ("change", "i8"), ("best", "i8")])
_CANDIDATE = np.dtype([("key", "f8"), ("number", "i8")])


@by_reference
class AlnsState(NamedTuple):
    settings: Records
    counts: Records
    rng: Array
    removed: Removed  #: the requests that this iteration has to insert
    bank: Array  #: the requests without a prize that are on no route
    requests: Records
    levels: Records
    insertions: Records  #: a row a request: its cheapest places in different routes, and a draft
    candidates: Records  #: room to rank stops or to list routes
    listed: Array  #: the last listing that held each route


def new_state(
    instance: Instance,
    problem: Problem,
    network: Network,
    plan: Plan,
    parameters: AlnsParameters,
    seed: int,
) -> AlnsState:
    nodes, (opens, closes, _) = instance.num_customers + 1, instance.timing
    settings = np.zeros(1, _SETTINGS)[0]
    for name, _type in _PARAMETERS:
        settings[name] = getattr(parameters, name)
    span = settings["distance_span"] = 2.5 * typical_distance(instance)
    horizon = (closes[0] if np.isfinite(closes[0]) else opens.max()) - opens[0]
    settings["time_span"] = horizon if horizon > 0 else span * network.rules["pace"]
    settings["demand_span"] = plan.loads["peak"][:nodes, 0].max() or 1.0
    settings["local_search"] &= not network.rules["cumulative"]
    settings["prize_weight"] = 1.0
    settings["fleet_first"] = instance.objective == "vehicles-first"
    return AlnsState(
        settings=settings,
        counts=np.zeros(1, _COUNTS)[0],
        rng=new_rng(seed),
        removed=_new_removed(instance, problem, network, plan),
        bank=np.zeros(nodes, np.uint32),
        requests=np.zeros(nodes, _REQUEST),
        levels=np.zeros(plan.stops["level"][:nodes].max() + 1, _LEVEL),
        insertions=np.zeros((nodes, REGRET_DEPTH + 1), INSERTION),
        candidates=np.zeros(len(plan.stops), _CANDIDATE),
        listed=np.zeros(len(plan.routes), np.int64),
    )


def _new_removed(instance: Instance, problem: Problem, network: Network, plan: Plan) -> Removed:
    """The orders go by all the loads of a customer, and by the nearest start."""
    nodes, (opens, closes, _) = np.arange(instance.num_customers + 1), instance.timing
    windows = (opens[nodes], closes[nodes]) if network.rules["waits"] else None
    removed = new_removed(problem._replace(demand=problem.demand[nodes]), windows)
    removed.keys[:, LARGEST_FIRST] = -plan.loads["peak"][nodes].sum(axis=1)
    far = removed.keys[:, NEAREST_FIRST]
    for start in np.unique(instance.arrays.starts):
        np.minimum(far, instance.distances(start, nodes), out=far)
    removed.keys[:, FARTHEST_FIRST] = -far
    return removed


@inlined
def wait(state: AlnsState, request: int) -> None:
    state.removed.customers[state.counts.waiting] = request
    state.counts.waiting += 1


@kernel
def take(network: Network, plan: Plan, state: AlnsState, number: int) -> None:
    """Take a stop off its route, if it is on one. A customer's whole request then waits."""
    stop = plan.stops[number]
    if stop.route == UNROUTED:
        return
    remove(network, plan, stop)
    if stop.partner != NOWHERE:
        remove(network, plan, plan.stops[stop.partner])
    if not stop.is_depot:
        wait(state, stop.request)
    plan.totals.work += _REMOVAL_WORK
