"""With whom each customer tries a swap: the neighbours that the guidance's trees rate highest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...data import Instance
from ...data.neighbours import row_blocks
from ...features.swaps import spacing, swap_features
from ...features.trees import LEAF, Tree
from ..kernels.compiler import Array, kernel

_PARTNERS = 24


class Walk(NamedTuple):
    """A tree whose leaves lead to themselves, so that every row takes `depth` steps."""

    feature: Array
    threshold: Array
    children: Array  #: a row a node: left, right
    value: Array
    depth: int


def choose_partners(instance: Instance, neighbours: Array, trees: Sequence[Tree]) -> Array:
    """Return a row of partners for each node. Without trees they are its nearest neighbours."""
    partners = np.array(neighbours[:, :_PARTNERS], order="C")
    if not trees or neighbours.shape[1] <= _PARTNERS:
        return partners
    unit, walks = spacing(instance, neighbours), [walk_of(tree) for tree in trees]
    for nodes in row_blocks(*neighbours.shape):
        candidates = neighbours[nodes]
        scores = predict(walks, swap_features(instance, nodes, candidates, unit))
        best = np.argsort(-scores, kind="stable")[:, :_PARTNERS]
        partners[nodes] = np.take_along_axis(candidates, best, axis=1)
    return partners


def walk_of(tree: Tree) -> Walk:
    is_leaf, nodes = np.equal(tree.left, LEAF), np.arange(len(tree.left))
    children = np.where(is_leaf, nodes, [tree.left, tree.right]).T.astype(np.uint32, order="C")
    depth, level = 0, np.zeros(1, np.uint32)
    while len(splits := level[~is_leaf[level]]):
        depth, level = depth + 1, children[splits].ravel()
    feature = np.where(is_leaf, 0, tree.feature).astype(np.uint32)
    threshold, value = np.array([tree.threshold, tree.value], float)
    return Walk(feature, threshold, children, value, depth)


def predict(walks: Sequence[Walk], features: Array) -> Array:
    """Return the log-odds. The first axis of `features` runs over the features."""
    by_feature = np.ascontiguousarray(features).reshape(len(features), -1)
    scores, nodes = np.zeros(by_feature.shape[1]), np.zeros(by_feature.shape[1], np.uint32)
    for walk in walks:
        _add_leaf_values(walk, by_feature, nodes, scores)
    return scores.reshape(features.shape[1:])


@kernel
def _add_leaf_values(walk: Walk, features: Array, nodes: Array, scores: Array) -> None:
    # All rows take each step together, so that no read waits for the one before it.
    for _ in range(walk.depth):
        for row in range(len(nodes)):
            node = nodes[row]
            is_above = features[walk.feature[node], row] > walk.threshold[node]
            nodes[row] = walk.children[node, np.uint64(is_above)]
    for row in range(len(nodes)):
        scores[row] += walk.value[nodes[row]]
        nodes[row] = 0


def warm_up_trees() -> None:
    """Load the kernel, which an instance of few customers would not call."""
    leaf = Tree([LEAF], [0.0], [LEAF], [LEAF], [0.0], [1])
    predict([walk_of(leaf)], np.zeros((1, 1), np.float32))
