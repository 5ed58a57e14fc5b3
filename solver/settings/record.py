"""The constants of `guided` that matter, as one record."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ..ranges import require


@dataclass(frozen=True, kw_only=True)
class GuidedSettings:
    """How ``guided`` searches. The defaults are the best constants found for all instances.

    Temperatures and `skip_above` are in typical legs, and prices in the mean cost of carrying a
    unit of load, so that none depends on the instance's units.

    Attributes
    ----------
    start_temperature, end_temperature
        The temperatures at which an annealing starts and ends.
    mean_removed, longest_string
        How many customers a ruin removes on average, and the most that one string may have.
    insertion_neighbours
        The recreate step tries to put a customer beside this many of its nearest neighbours.
    neighbours, swap_neighbours
        How many neighbours the local search tries for the moves that make two customers adjacent,
        and how many it tries for SWAP*.
    skip_above
        Local search is skipped if it would have to gain more than this.
    first_penalty, penalty_step
        The price of overload at the start, and the share by which each adjustment can raise it.
    recreate_price
        Half of the recreate steps pay only this share of that price. They overload more routes,
        which the local search then repairs.
    tolerated_share
        The share of routes that may stay overloaded at the start of an annealing.
    packing_reward
        The reward for a full route at the start of an annealing, as a multiple of what such a
        route costs on average. It grows with the square of the utilisation, so the lightest routes
        are emptied.
    feasible_from
        The tolerated share and the packing reward fall to zero over this share of an annealing.
    whole_share
        In a run without a pool, this share of the budget goes to annealing the whole solution.
        The rest goes to annealing its regions again.
    region_size, region_temperature, region_turns
        Roughly how many customers a region has, the temperature at which its annealing starts, and
        how many times each region is annealed.
    founder_sweeps
        A run builds a pool only if each first member can have this many iterations a customer. On
        a small instance, half the number of customers is enough.
    founding_share
        The share of the remaining budget that building those first members may take.
    child_temperature, child_sweeps
        The temperature at which a child's annealing starts, and how many iterations it gets for
        each customer on a route that the crossover changed.
    child_size
        A child takes routes with up to about this many customers from its second parent.
    restart_patience
        How many children in a row may fail to improve on the best before the pool restarts. The
        guidance scales it.
    """

    start_temperature: float = 5.4
    end_temperature: float = 0.049
    mean_removed: float = 11.7
    longest_string: int = 12
    insertion_neighbours: int = 12
    neighbours: int = 10
    swap_neighbours: int = 20
    skip_above: float = 150.0
    first_penalty: float = 4.4
    penalty_step: float = 0.06
    recreate_price: float = 0.5
    tolerated_share: float = 0.013
    packing_reward: float = 0.04
    feasible_from: float = 0.45
    whole_share: float = 0.85
    region_size: int = 230
    region_temperature: float = 0.4
    region_turns: float = 7.0
    founder_sweeps: float = 2000.0
    founding_share: float = 0.4
    child_temperature: float = 0.15
    child_sweeps: float = 5.0
    child_size: int = 500
    restart_patience: int = 400

    def __post_init__(self) -> None:
        for name, span in _VALID.items():
            require(self, name, *span, whole=name in _WHOLE)


_WHOLE = {field.name for field in fields(GuidedSettings) if field.type is int}
_VALID: dict[str, tuple[float, float]] = {
    "start_temperature": (1e-6, 1e3),
    "end_temperature": (1e-6, 1e3),
    "mean_removed": (1, 100),
    "longest_string": (1, 1000),
    "insertion_neighbours": (1, 100),
    "neighbours": (1, 100),
    "swap_neighbours": (0, 100),
    "skip_above": (0, float("inf")),
    "first_penalty": (0.01, 1e6),
    "penalty_step": (0.001, 1),
    "recreate_price": (0, 1),
    "tolerated_share": (0, 0.5),
    "packing_reward": (0, 10),
    "feasible_from": (0.01, 0.85),  # the rest of the annealing must suffice to end feasible
    "whole_share": (0.01, 1),
    "region_size": (1, 1e9),
    "region_temperature": (1e-6, 1e3),
    "region_turns": (0.1, 1e6),
    "founder_sweeps": (1, 1e9),
    "founding_share": (0.01, 1),
    "child_temperature": (1e-6, 1e3),
    "child_sweeps": (0.1, 1e6),
    "child_size": (1, 1e9),
    "restart_patience": (1, 1e15),
}

#: The settings that guidance chooses, and the ranges that a data set tries. Varying more of them,
#: or more widely, drowns the effects of these in noise.
LEARNED: dict[str, tuple[float, float]] = {
    "start_temperature": (0.8, 10),
    "end_temperature": (0.02, 0.15),
    "mean_removed": (7, 20),
    "longest_string": (6, 20),
    "first_penalty": (2, 14),
    "tolerated_share": (0.002, 0.08),
    "packing_reward": (0.01, 2),
    "whole_share": (0.35, 1),
    "region_size": (130, 600),
}


def learned_settings(values: Mapping[str, float]) -> GuidedSettings:
    """Return the defaults with these values, each brought into its range in `LEARNED`."""
    chosen: dict[str, Any] = {}
    for name, value in values.items():
        low, high = LEARNED[name]
        value = min(max(value, low), high)
        chosen[name] = round(value) if name in _WHOLE else float(f"{value:.3g}")
    return GuidedSettings(**chosen)
