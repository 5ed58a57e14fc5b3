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
        Of an annealing.
    mean_removed, longest_string
        Customers in a ruin, and in one of its strings.
    insertion_neighbours
        How many the recreate tries to put a customer beside.
    neighbours, swap_neighbours
        How many local search tries for the moves that make two customers adjacent, and for SWAP*.
    skip_above
        Local search is skipped if it would have to gain more than this.
    first_penalty, penalty_step
        The price of overload at the start, and its relative rise at each steering.
    recreate_price
        The share of that price which half of the recreates pay, leaving the rest to local search.
    tolerated_share
        The share of routes that may stay overloaded at the start of an annealing.
    packing_reward
        What a full route earns at the start of an annealing, in mean costs of a full route. It
        grows with the square of the utilisation, and so empties the lightest routes.
    feasible_from
        The share of an annealing by which those two have faded out.
    whole_share
        Without a pool, the share of the budget for the whole solution. Its regions get the rest.
    region_size, region_temperature, region_turns
        About the customers in a region, where its annealing starts, and how often one gets a turn.
    founder_sweeps
        A pool is founded if each founder can have this many iterations a customer. Half the number
        of customers is also enough.
    founding_share
        The share of the remaining budget that the founders may take.
    child_temperature, child_sweeps
        Where a child's annealing starts, and its iterations for each customer of a broken route.
    child_size
        About the most customers whose routes a child takes from its guide.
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
