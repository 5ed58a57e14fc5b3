"""Boosted trees as plain arrays, with their predictions and SHAP values in numpy alone.

A leaf is a box: an interval on each feature that its path tests. When a feature is unknown, the
chance that it lies in the interval is the share of training rows that went that way. That one
rule gives predictions with missing values, and the values of path-dependent TreeSHAP (Lundberg
et al., 2020).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...data.geometry import Floats

LEAF = -1


class Tree(NamedTuple):
    """One entry per node, the root first and children after their parent."""

    feature: list[int]
    threshold: list[float]  # go left when the value, as a float32, is at most this
    left: list[int]  # LEAF at a leaf
    right: list[int]
    value: list[float]  # log-odds, at a leaf
    cover: list[int]  # training rows that reached the node


class _Interval(NamedTuple):
    low: float = -np.inf
    high: float = np.inf
    share: float = 1.0


class _Boxes(NamedTuple):
    """One column per leaf, and one row per interval; open intervals pad the short paths."""

    feature: NDArray[np.int64]
    low: Floats
    high: Floats
    share: Floats
    value: Floats


@dataclass(frozen=True)
class Ensemble:
    """Trees whose leaves add up to the log-odds of the positive class."""

    trees: list[Tree]

    @classmethod
    def from_sklearn(cls, booster: Any) -> Self:
        """Convert a binary `GradientBoostingClassifier` that was fitted with ``init="zero"``."""
        return cls(
            [
                Tree(
                    nodes.feature.tolist(),
                    nodes.threshold.tolist(),
                    nodes.children_left.tolist(),
                    nodes.children_right.tolist(),
                    (booster.learning_rate * nodes.value.ravel()).round(8).tolist(),
                    nodes.n_node_samples.tolist(),
                )
                for nodes in (stage.tree_ for stage in booster.estimators_.ravel())
            ]
        )

    @classmethod
    def from_lightgbm(cls, booster: Any) -> Self:
        """Convert a binary `Booster` that saw only numbers, none of them missing."""
        trees = []
        for info in booster.dump_model()["tree_info"]:
            trees.append(Tree([], [], [], [], [], []))
            _append_nodes(trees[-1], info["tree_structure"])
        return cls(trees)

    def check(self, num_features: int) -> None:
        """Raise `ValueError` unless the nodes form trees over that many features."""
        for tree in self.trees:
            splits = [node for node, child in enumerate(tree.left) if child != LEAF]
            children = [side[node] for node in splits for side in (tree.left, tree.right)]
            if (
                np.array(tree, dtype=float).ndim != 2
                or min(tree.cover) <= 0
                or sorted(children) != list(range(1, len(tree.left)))
                or not all(0 <= tree.feature[node] < num_features for node in splits)
            ):
                raise ValueError("a tree is malformed")
        if not np.isfinite(self.base_value):
            raise ValueError("a leaf has no value")

    @property
    def base_value(self) -> float:
        """The log-odds when nothing is known."""
        return float(self._boxes.share.prod(axis=0) @ self._boxes.value)

    def log_odds(self, rows: ArrayLike) -> Floats:
        """The prediction for each row; NaN is an unknown value."""
        value = self._boxes.value
        return np.array([self._inside(row).prod(axis=0) @ value for row in np.asarray(rows)])

    def shap_values(self, rows: ArrayLike) -> Floats:
        """Each feature's part in each row's log-odds, counted from `base_value`."""
        return np.array([self._shap_values_of(row) for row in np.asarray(rows)])

    def _shap_values_of(self, row: Floats) -> Floats:
        # A Shapley value is the mean gain from learning a feature, when each other one is known
        # with chance t, over t in [0, 1]. That is a polynomial, so Gauss's rule is exact.
        boxes = self._boxes
        gain = self._inside(row) - boxes.share
        others = np.zeros_like(gain)
        for t, weight in self._quadrature:
            chance = boxes.share + t * gain
            others += weight * chance.prod(axis=0) / chance
        parts = gain * others * boxes.value
        return np.bincount(boxes.feature.ravel(), parts.ravel(), len(row)).astype(float)

    def _inside(self, row: Floats) -> Floats:
        """The chance that the row lies in each interval: 0 or 1, unless the value is unknown."""
        boxes = self._boxes
        values = row.astype(np.float32).astype(float)[boxes.feature]
        inside = (boxes.low < values) & (values <= boxes.high)
        return np.where(np.isnan(values), boxes.share, inside)

    @cached_property
    def _quadrature(self) -> list[tuple[float, float]]:
        points, weights = np.polynomial.legendre.leggauss((len(self._boxes.feature) + 1) // 2)
        return list(zip((points + 1) / 2, weights / 2, strict=True))

    @cached_property
    def _boxes(self) -> _Boxes:
        leaves = [leaf for tree in self.trees for leaf in _leaves(tree, 0, {})]
        depth = max(1, *(len(box) for _, box in leaves))
        padding = [(0, *_Interval())] * depth
        padded = [
            ([(feature, *interval) for feature, interval in box.items()] + padding)[:depth]
            for _, box in leaves
        ]
        feature, low, high, share = np.array(padded).T.copy()
        values = np.array([value for value, _ in leaves], dtype=float)
        return _Boxes(feature.astype(np.int64), low, high, share, values)


def _append_nodes(tree: Tree, node: dict[str, Any]) -> int:
    """Add a node of LightGBM's dump and all below it; return its index."""
    index = len(tree.left)
    tree.feature.append(node.get("split_feature", LEAF))
    tree.threshold.append(node.get("threshold", 0.0))
    tree.value.append(node.get("leaf_value", 0.0))
    tree.cover.append(node.get("internal_count") or node.get("leaf_count") or 1)
    tree.left.append(LEAF)
    tree.right.append(LEAF)
    if "left_child" in node:
        tree.left[index] = _append_nodes(tree, node["left_child"])
        tree.right[index] = _append_nodes(tree, node["right_child"])
    return index


def _leaves(
    tree: Tree, node: int, box: dict[int, _Interval]
) -> Iterator[tuple[float, dict[int, _Interval]]]:
    """The value and the box of each leaf below `node`."""
    if tree.left[node] == LEAF:
        yield tree.value[node], box
        return
    feature, threshold = tree.feature[node], tree.threshold[node]
    low, high, share = box.get(feature, _Interval())
    for child, bounds in (
        (tree.left[node], (low, min(high, threshold))),
        (tree.right[node], (max(low, threshold), high)),
    ):
        interval = _Interval(*bounds, share * tree.cover[child] / tree.cover[node])
        yield from _leaves(tree, child, box | {feature: interval})
