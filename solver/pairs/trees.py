"""Learned trees that tell how likely a leg is, as the plain arrays that a guidance file holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...data import InputError
from ..compilation.arrays import Array, Floats, Indices
from ..compilation.compiler import kernel
from .features import DAY_FEATURES, PAIR_FEATURES, ROUTE_SIZE

#: A share may lie this far outside its range in training, and the route size by this factor.
_SHARE_MARGIN, _SIZE_MARGIN = 0.15, 2.0


@dataclass(frozen=True, eq=False)
class PairTrees:
    """Trees whose leaves add up to the log-odds that a good plan has a leg.

    The nodes of all trees stand in one list. A split's left child is the node after it.
    """

    roots: Indices
    rights: Indices  #: each split's right child, and 0 at a leaf
    features: Indices  #: each split's index in `PAIR_FEATURES`
    values: Floats  #: a leaf's value, or the most that a split sends to the left
    seen: Mapping[str, tuple[float, float]]  #: the range of each of `DAY_FEATURES` in training

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PairTrees) and all(
            map(np.array_equal, vars(self).values(), vars(other).values(), strict=True)
        )

    def chances(self, legs: Array[np.float32]) -> Floats:
        """Return the chance of each leg, from its row of `PAIR_FEATURES`."""
        odds = np.zeros(len(legs))
        _add_leaves(self.roots, self.rights, self.features, self.values, legs, odds)
        return 1 / (1 + np.exp(-odds.clip(-50, 50)))

    def unlikeness(self, day: Mapping[str, float]) -> str:
        """Say how a day is unlike those that the trees learned from, or return nothing."""
        for name, (low, high) in self.seen.items():
            least, most = low - _SHARE_MARGIN, high + _SHARE_MARGIN
            if name == ROUTE_SIZE:
                least, most = low / _SIZE_MARGIN, high * _SIZE_MARGIN
            if not least <= day[name] <= most:
                return (
                    f"the {DAY_FEATURES[name].lower()} ({day[name]:.2f}) is far from what the "
                    f"guidance has seen ({low:.2f} to {high:.2f})"
                )
        return ""

    @classmethod
    def from_json(cls, record: Any) -> Self:
        """The kernel checks no bounds, so every index is checked here."""
        try:
            indices = [np.array(record[key]) for key in ("roots", "rights", "features")]
            values = np.array(record["values"], float)
            seen = {name: _range(*record["seen"][name]) for name in DAY_FEATURES}
        except LookupError, TypeError, ValueError, OverflowError:
            raise InputError("the trees for pairs of stops are incomplete or malformed") from None
        roots, rights, features = indices
        if not (
            all(each.ndim == 1 and each.dtype.kind == "i" and each.min() >= 0 for each in indices)
            and rights.shape == features.shape == values.shape
            and max(roots.max(), rights.max()) < len(values)
            and ((rights == 0) | (rights > np.arange(len(values)))).all()
            and features.max() < len(PAIR_FEATURES)
            and np.isfinite(values).all()
        ):
            raise InputError("the trees for pairs of stops are damaged")
        roots, rights, features = (each.astype(np.uint32) for each in indices)
        return cls(roots, rights, features, values, seen)


def _range(low: float, high: float) -> tuple[float, float]:
    return float(low), float(high)


def warm_up() -> None:
    leaf = np.zeros(1, np.uint32)
    PairTrees(leaf, leaf, leaf, np.zeros(1), {}).chances(np.zeros((1, 1), np.float32))


@kernel
def _add_leaves(
    roots: Indices,
    rights: Indices,
    features: Indices,
    values: Floats,
    legs: Array[np.float32],
    odds: Floats,
) -> None:
    # With one tree at a time, the processor learns to predict its branches.
    for tree in range(len(roots)):
        for row in range(len(legs)):
            node = int(roots[tree])
            while rights[node]:
                node = node + 1 if legs[row, features[node]] <= values[node] else int(rights[node])
            odds[row] += values[node]
