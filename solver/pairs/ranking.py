"""Each customer's likeliest neighbours: by the learned trees if they apply, else by the formula."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...data import Instance
from ...data.model.neighbours import row_blocks
from ..compilation.arrays import Indices
from .features import PAIR_FEATURES, StopPairs, pairs_obstacle
from .formula import Formula
from .trees import PairTrees

#: What scoring takes, with room to spare, and the most that it may take of the time limit.
_SECONDS_A_CUSTOMER, _MOST_SHARE = 2.5e-4, 0.03
#: A run without a time limit counts as one with the longest default.
_LONGEST_LIMIT = 300.0


@dataclass(frozen=True)
class NeighbourChoice:
    """How ``alns`` ranked each stop's neighbours.

    Attributes
    ----------
    source
        "learned" or "formula".
    note
        Why the learned model was not used.
    """

    source: str
    note: str = ""

    def sentences(self) -> list[str]:
        if self.source == "learned":
            return ["A learned model told the search which stops belong together."]
        return [f"A formula told the search which stops belong together, as {self.note}."]

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def likely_neighbours(
    instance: Instance, nearest: Indices, trees: PairTrees | None, time_limit: float
) -> tuple[Indices, NeighbourChoice]:
    """Reorder each customer's `nearest`, so that those which may well be beside it come first."""
    if trees is None:
        note = "the guidance is off or has no model for that"
    else:
        note = pairs_obstacle(instance) or _time_obstacle(instance, time_limit)
    if trees is None or note:
        ranked = Formula(instance, nearest).ranked() if nearest.size else nearest
        return ranked, NeighbourChoice("formula", note)
    pairs = StopPairs(instance, nearest)
    if note := trees.unlikeness(pairs.day_features):
        return pairs.ranked, NeighbourChoice("formula", note)
    return _by_chance(pairs, trees), NeighbourChoice("learned")


def _time_obstacle(instance: Instance, time_limit: float) -> str:
    allowed = _MOST_SHARE * min(time_limit, _LONGEST_LIMIT)
    if instance.num_customers * _SECONDS_A_CUSTOMER > allowed:
        return "the learned model would take too much of the time limit"
    return ""


def _by_chance(pairs: StopPairs, trees: PairTrees) -> Indices:
    """Sort the candidates by the chance of a leg in either direction. The others stay behind."""
    ranked, candidates = pairs.ranked.copy(), pairs.candidates
    nodes, here = len(candidates), np.arange(len(candidates))[:, None]
    # Most stops are candidates of their own candidates, and such a pair is scored only once.
    codes = np.minimum(here, candidates) * nodes + np.maximum(here, candidates)
    codes, places = np.unique(codes, return_inverse=True)
    chances = np.empty(len(codes))
    for block in row_blocks(len(codes), len(PAIR_FEATURES)):
        one, other = np.divmod(codes[block], nodes)
        chances[block] = trees.chances(pairs.features(one, other))
        chances[block] += trees.chances(pairs.features(other, one))
    order = np.argsort(-chances[places], axis=1, kind="stable")
    ranked[:nodes, : candidates.shape[1]] = np.take_along_axis(candidates, order, axis=1)
    return ranked
