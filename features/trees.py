"""Decision trees over features, as the plain arrays that `learning` writes and `solver` reads."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

LEAF = -1


class Tree(NamedTuple):
    """One entry per node, the root first and children after their parent."""

    feature: list[int]
    threshold: list[float]  # go left when the value, as a float32, is at most this
    left: list[int]  # LEAF at a leaf
    right: list[int]
    value: list[float]  # log-odds, at a leaf
    cover: list[int]  # training rows that reached the node


def checked_trees(records: Iterable[Tree | Mapping[str, Any]], num_features: int) -> list[Tree]:
    """Return the records as trees over that many features, or raise `ValueError`."""
    try:
        trees = [one if isinstance(one, Tree) else Tree(**one) for one in records]
        if all(_is_sound(tree, num_features) for tree in trees):
            return trees
    except (ValueError, TypeError, ArithmeticError):
        pass
    raise ValueError("a tree is malformed")


def _is_sound(tree: Tree, num_features: int) -> bool:
    numbers = np.array(tree)
    if numbers.ndim != 2 or numbers.dtype.kind not in "if" or not np.isfinite(numbers).all():
        return False
    splits = [node for node, child in enumerate(tree.left) if child != LEAF]
    children = [side[node] for node in splits for side in (tree.left, tree.right)]
    return (
        np.array([tree.feature, tree.left, tree.right]).dtype.kind == "i"
        and min(tree.cover) > 0
        and sorted(children) == list(range(1, len(tree.left)))
        and all(0 <= tree.feature[node] < num_features for node in splits)
    )
