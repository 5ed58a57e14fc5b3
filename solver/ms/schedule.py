"""How the search changes as it stalls: more neighbours, granular insertion, and restarts."""

from typing import NamedTuple

from ...data import Instance
from ..compilation.compiler import inlined
from .parameters import MsParameters
from .perturbation import FULL_INSERTION

#: Routes are long if a vehicle holds more average demands than this (Equation 6).
_LONG_ROUTE = 20
#: The neighbourhoods grow once in this many iterations without a new best.
_GROWTH_PERIOD_SHORT, _GROWTH_PERIOD_LONG = 100, 150


class AppliedParameters(NamedTuple):
    """The parameters as they apply to one instance."""

    long_routes: bool
    neighbours: int
    neighbours_growth: int
    max_neighbours: int
    relinking_share: float  #: 0 without path relinking


class RestartState(NamedTuple):
    """What decides when the current pool restarts."""

    started_at: int
    threshold: int  #: the longest stall without a restart
    restarts_since_best: int  #: when the pool started


def applied_parameters(
    instance: Instance, parameters: MsParameters, listed: int
) -> AppliedParameters:
    """`listed` is how many neighbours the problem lists for each customer."""
    long_routes = bool(instance.capacity > _LONG_ROUTE * instance.demands.mean())
    return AppliedParameters(
        long_routes=long_routes,
        neighbours=int(parameters.neighbours_long if long_routes else parameters.neighbours_short),
        neighbours_growth=int(parameters.neighbours_growth),
        max_neighbours=min(int(parameters.max_neighbours), listed),
        relinking_share=float(parameters.relinking_share) if parameters.path_relinking else 0.0,
    )


@inlined
def search_neighbours(parameters: AppliedParameters, stall: int) -> int:
    """Return how many neighbours a customer has, `stall` iterations after the last new best."""
    period = _GROWTH_PERIOD_LONG if parameters.long_routes else _GROWTH_PERIOD_SHORT
    grown = parameters.neighbours + stall // period * parameters.neighbours_growth
    return min(grown, parameters.max_neighbours)


@inlined
def insertion_neighbours(parameters: AppliedParameters, restarts: int, neighbours: int) -> int:
    """Choose full, full granular or granular insertion by the restarts since the last best."""
    if parameters.long_routes:
        return FULL_INSERTION if restarts < 2 else neighbours
    if restarts < 3:
        return FULL_INSERTION
    return parameters.max_neighbours if restarts == 3 else neighbours


@inlined
def restarts_since_best(restart: RestartState, improved_at: int) -> int:
    """Return the number of restarts since the last new best."""
    return restart.restarts_since_best if improved_at <= restart.started_at else 0


@inlined
def restart_is_due(restart: RestartState, improved_at: int, iteration: int) -> bool:
    return iteration - max(improved_at, restart.started_at) > restart.threshold
