"""The operators' names, and which of them a search uses."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ...data import InputError, Instance

#: Shaw's removals come last, before the code with which the first solution is built.
(
    STRING,
    TAIL_EXCHANGE,
    TRIP_EXCHANGE,
    VEHICLE_TYPE,
    RANDOM,
    RANDOM_ROUTE,
    CLUSTER,
    COST_REDUCING,
    WORST,
    NEIGHBOUR_GRAPH,
    REQUEST_GRAPH,
    SHAW_DISTANCE,
    SHAW_ARRIVAL,
    SHAW_WINDOWS,
    SHAW_REQUESTS,
    NO_REMOVAL,
) = range(16)
BLINK, BASIC_GREEDY, DEEP_GREEDY, REGRET = range(4)


def _always(instance: Instance) -> bool:
    return True


def _cumulative(instance: Instance) -> bool:
    return instance.objective == "cumulative"


def _windows(instance: Instance) -> bool:
    return instance.time_windows is not None and instance.pickup_of is None


def _requests(instance: Instance) -> bool:
    return instance.pickup_of is not None


def _mixed_fleet(instance: Instance) -> bool:
    return len(instance.vehicle_types) > 1


def _reloads(instance: Instance) -> bool:
    return bool(instance.arrays.reloads.any())


class Operator(NamedTuple):
    name: str
    kind: str
    code: int
    bias: float = 1.0  #: multiplies its weight on the roulette wheel
    suits: Callable[[Instance], bool] = _always  #: whether it is used by default


OPERATORS = (
    Operator("string", "removal", STRING, bias=40.0),
    Operator("tail-exchange", "removal", TAIL_EXCHANGE, bias=15.0),
    Operator("trip-exchange", "removal", TRIP_EXCHANGE, bias=40.0, suits=_reloads),
    Operator("vehicle-type", "removal", VEHICLE_TYPE, bias=10.0, suits=_mixed_fleet),
    Operator("random", "removal", RANDOM),
    Operator("random-route", "removal", RANDOM_ROUTE),
    Operator("worst", "removal", WORST),
    Operator("cluster", "removal", CLUSTER),
    Operator("shaw-distance", "removal", SHAW_DISTANCE, suits=_cumulative),
    Operator("shaw-arrival", "removal", SHAW_ARRIVAL, suits=_cumulative),
    Operator("neighbour-graph", "removal", NEIGHBOUR_GRAPH, suits=_cumulative),
    Operator("request-graph", "removal", REQUEST_GRAPH, suits=_cumulative),
    Operator("shaw-windows", "removal", SHAW_WINDOWS, suits=_windows),
    Operator("shaw-requests", "removal", SHAW_REQUESTS, suits=_requests),
    Operator("cost-reducing", "removal", COST_REDUCING, suits=_requests),
    Operator("blink", "insertion", BLINK, bias=60.0),
    Operator("basic-greedy", "insertion", BASIC_GREEDY),
    Operator("deep-greedy", "insertion", DEEP_GREEDY),
    Operator("regret-3", "insertion", REGRET),
)


def choose_operators(
    instance: Instance, kind: str, named: Collection[str], without: Collection[str]
) -> list[Operator]:
    """Return the `named` operators of one kind or, if there are none, those that suit."""
    of_kind = [operator for operator in OPERATORS if operator.kind == kind]
    chosen = [operator for operator in of_kind if operator.name in named]
    chosen = chosen or [operator for operator in of_kind if operator.suits(instance)]
    chosen = [operator for operator in chosen if operator.name not in without]
    if not chosen:
        raise InputError(f"alns has no {kind} operator left without {', '.join(without)}")
    return chosen
