"""Boosted trees as plain arrays: taken from the libraries that fit them, and handed to `shap`."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

LEAF = -1


class Tree(NamedTuple):
    """One entry per node, the root first and children after their parent."""

    feature: list[int]
    threshold: list[float]  # go left when the value, as a float32, is at most this
    left: list[int]  # LEAF at a leaf
    right: list[int]
    value: list[float]  # at a leaf
    cover: list[int]  # training rows that reached the node


def sklearn_trees(booster: Any) -> list[Tree]:
    """Convert a binary `GradientBoostingClassifier` that was fitted with ``init="zero"``."""
    return [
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


def lightgbm_trees(booster: Any) -> list[Tree]:
    """Convert a `lightgbm.Booster` that saw only numbers, none of them missing."""
    trees = []
    for info in booster.dump_model()["tree_info"]:
        trees.append(Tree([], [], [], [], [], []))
        _append_nodes(trees[-1], info["tree_structure"])
    return trees


def step_tree(feature: int, cuts: NDArray[Any], values: NDArray[Any], counts: NDArray[Any]) -> Tree:
    """Return a balanced tree that gives one of the `values` below, between and above the `cuts`."""

    def node(first: int, last: int) -> dict[str, Any]:
        if first == last:
            return {"leaf_value": float(values[first]), "leaf_count": int(counts[first])}
        middle = (first + last) // 2
        return {
            "split_feature": feature,
            "threshold": float(cuts[middle]),
            "internal_count": int(counts[first : last + 1].sum()),
            "left_child": node(first, middle),
            "right_child": node(middle + 1, last),
        }

    tree = Tree([], [], [], [], [], [])
    _append_nodes(tree, node(0, len(cuts)))
    return tree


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


def is_well_formed(tree: Tree, num_features: int) -> bool:
    """Whether the nodes form a tree over that many features. `shap` checks no bounds."""
    splits = [node for node, child in enumerate(tree.left) if child != LEAF]
    children = [side[node] for node in splits for side in (tree.left, tree.right)]
    return bool(
        np.isfinite(np.array(tree, dtype=float)).all()
        and min(tree.cover) > 0
        and sorted(children) == list(range(1, len(tree.left)))
        and tree.right.count(LEAF) == tree.left.count(LEAF)
        and all(node < min(tree.left[node], tree.right[node]) for node in splits)
        and all(0 <= tree.feature[node] < num_features for node in splits)
    )


def tree_explainer(trees: list[Tree]) -> Any:
    """A path-dependent `shap.TreeExplainer`, where a missing value takes the fuller branch."""
    import shap  # takes seconds, which training need not spend

    def as_arrays(tree: Tree) -> dict[str, Any]:
        left, right, cover = np.array(tree.left), np.array(tree.right), np.array(tree.cover, float)
        return {
            "children_left": left,
            "children_right": right,
            "children_default": np.where(cover[left] >= cover[right], left, right),
            "features": np.array(tree.feature),
            "thresholds": np.array(tree.threshold, float),
            "values": np.array(tree.value, float)[:, None],
            "node_sample_weight": cover,
        }

    return shap.TreeExplainer({"trees": list(map(as_arrays, trees)), "input_dtype": np.float32})
