"""How the search changes as it stalls: more neighbours, narrower insertion, and restarts."""

from typing import NamedTuple

from ...data import Instance
from ..kernels.compiler import inlined
from .parameters import MsParameters
from .perturbation import EVERYWHERE

#: Routes are long if a vehicle holds more average demands than this (Equation 6).
_LONG_ROUTE = 20
#: The neighbourhoods grow once in this many iterations without a new best.
_GROWTH_PERIOD_SHORT, _GROWTH_PERIOD_LONG = 100, 150


class Settings(NamedTuple):
    """The parameters as they apply to one instance."""

    long_routes: bool
    neighbours: int
    neighbours_growth: int
    max_neighbours: int
    relinking_share: float  #: 0 without path relinking


class Epoch(NamedTuple):
    """The life of one pool."""

    started_at: int
    threshold: int  #: the longest stall that it survives
    barren_restarts: int  #: since the last new best, as it started


def settings_for(instance: Instance, parameters: MsParameters, listed: int) -> Settings:
    """`listed` is how many neighbours the problem lists for each customer."""
    long_routes = bool(instance.capacity > _LONG_ROUTE * instance.demands.mean())
    return Settings(
        long_routes=long_routes,
        neighbours=int(parameters.neighbours_long if long_routes else parameters.neighbours_short),
        neighbours_growth=int(parameters.neighbours_growth),
        max_neighbours=min(int(parameters.max_neighbours), listed),
        relinking_share=float(parameters.relinking_share) if parameters.path_relinking else 0.0,
    )


@inlined
def granular_size(settings: Settings, stall: int) -> int:
    """Return how many neighbours a customer has, `stall` iterations after the last new best."""
    period = _GROWTH_PERIOD_LONG if settings.long_routes else _GROWTH_PERIOD_SHORT
    grown = settings.neighbours + stall // period * settings.neighbours_growth
    return min(grown, settings.max_neighbours)


@inlined
def insertion_width(settings: Settings, barren: int, granular: int) -> int:
    """Choose full, full granular or granular insertion after `barren` restarts in vain."""
    if settings.long_routes:
        return EVERYWHERE if barren < 2 else granular
    if barren < 3:
        return EVERYWHERE
    return settings.max_neighbours if barren == 3 else granular


@inlined
def barren_restarts(epoch: Epoch, improved_at: int) -> int:
    """Return the number of restarts since the last new best."""
    return epoch.barren_restarts if improved_at <= epoch.started_at else 0


@inlined
def restart_is_due(epoch: Epoch, improved_at: int, iteration: int) -> bool:
    return iteration - max(improved_at, epoch.started_at) > epoch.threshold
