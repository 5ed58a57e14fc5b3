"""Guidance files, and the swap partners that their trees choose."""

import json
from dataclasses import replace

import lightgbm
import numpy as np
import pytest

from routelens.data import InputError, Instance, generate
from routelens.features.swaps import SWAP_FEATURES
from routelens.learning.trees import Ensemble
from routelens.solver import Guidance, load_guidance, solve
from routelens.solver.guided.partners import choose_partners, predict, walk_of

#: Prefers the partners of equal demand.
STUMP = {
    "feature": [list(SWAP_FEATURES).index("P09"), -1, -1],
    "threshold": [0.0, 0.0, 0.0],
    "left": [1, -1, -1],
    "right": [2, -1, -1],
    "value": [0.0, 1.0, -1.0],
    "cover": [2, 1, 1],
}


def with_tree(**changes):
    record = {"format_version": 1, "weights": {"S19": 1}, "swap_trees": [STUMP | changes]}
    return json.dumps(record)


@pytest.mark.parametrize(("depth", "rows"), [(1, 1000), (4, 1000), (9, 1000), (4, 10)])
def test_the_kernel_equals_lightgbm(depth, rows):
    values = np.random.default_rng(0).normal(size=(2000, 5)).round(1).astype(np.float32)
    labels = values[:, 0] + values[:, 1] * values[:, 2] > 0
    settings = {"objective": "binary", "max_depth": depth, "verbose": -1, "num_threads": 1}
    booster = lightgbm.train(settings, lightgbm.Dataset(values[:rows], labels[:rows]), 20)
    walks = [walk_of(tree) for tree in Ensemble.from_lightgbm(booster).trees]
    assert predict(walks, values.T.copy()) == pytest.approx(booster.predict(values, raw_score=True))


def test_partners_are_the_best_rated_neighbours_and_else_the_nearest():
    instance = generate(150, seed=0, demand="1-10")
    neighbours = instance.neighbours(100).astype(np.uint32)
    nearest = choose_partners(instance, neighbours, ())
    width = nearest.shape[1]
    assert (nearest == neighbours[:, :width]).all()
    chosen = choose_partners(instance, neighbours, Guidance({"S19": 1}, {}, [STUMP]).swap_trees)
    for customer in range(1, 151):
        differs = instance.demands != instance.demands[customer]
        assert list(chosen[customer]) == sorted(neighbours[customer], key=differs.item)[:width]


def test_the_shipped_trees_prefer_like_demands_on_the_way_to_the_depot():
    instance = generate(300, seed=0, depot="corner", layout="uniform", demand="1-100", route_size=3)
    neighbours, own = instance.neighbours(100).astype(np.uint32), np.arange(1, 301)[:, None]
    angles = np.arctan2(*instance.coordinates.T)

    def differences(trees):
        partners = choose_partners(instance, neighbours, trees)[1:]
        return [np.median(abs(each[own] - each[partners])) for each in (instance.demands, angles)]

    assert np.less(differences(load_guidance("learned").swap_trees), differences(())).all()


def test_only_the_trees_change_a_run_without_restarts():
    instance = generate(150, seed=1, demand="1-100")
    learned = load_guidance("learned")
    off, bare, full = (
        solve(instance, max_iterations=1000, guidance=guidance).routes
        for guidance in ("off", replace(learned, swap_trees=()), learned)
    )
    assert off == bare != full


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("arc", [0, 1e15])
def test_partners_are_chosen_when_stops_coincide_or_arcs_are_forbidden(arc):
    matrix = arc * np.random.default_rng(0).integers(2, size=(41, 41)) * (1 - np.eye(41))
    instance = Instance.from_matrix(matrix, [0] * 41, 5)
    neighbours = instance.neighbours(100).astype(np.uint32)
    partners = choose_partners(instance, neighbours, load_guidance("learned").swap_trees)
    for own, near in zip(partners, neighbours, strict=True):
        assert len(set(own) & set(near)) == len(own)


def test_a_file_without_trees_still_loads(tmp_path):
    record = {"format_version": 1, "weights": {"S19": 1.0, "S20": 0.4}, "importance": {"S19": 0.9}}
    (tmp_path / "guidance.json").write_text(json.dumps(record | {"explained_on": {}}))
    expected = Guidance(record["weights"], record["importance"])
    assert load_guidance(tmp_path / "guidance.json") == expected


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("{", "JSON"),
        ("[]", "format_version"),
        ('{"format_version": 99}', "newer"),
        ('{"format_version": 1, "weights": {"S07": 1}}', "S07"),
        ('{"format_version": 1, "weights": {"S19": "high"}}', "must be a number"),
        ('{"format_version": 1, "weights": {"S19": 1e308}}', "must be a number from"),
        ('{"format_version": 1, "weights": {"S19": 1}, "swap_trees": 3}', "damaged"),
        (with_tree(feature=[len(SWAP_FEATURES), 0, 0]), "damaged"),
        (with_tree(feature=[0.5, 0, 0]), "damaged"),
        (with_tree(left=[0, -1, -1]), "damaged"),
        (with_tree(right=[3, -1, -1]), "damaged"),
        (with_tree(value=[0, 1]), "damaged"),
        (with_tree(value=[0, "1", None]), "damaged"),
    ],
)
def test_a_faulty_guidance_file_is_refused(tmp_path, content, named):
    (tmp_path / "guidance.json").write_text(content)
    with pytest.raises(InputError, match=named):
        load_guidance(tmp_path / "guidance.json")


def test_guidance_of_another_type_is_refused():
    with pytest.raises(InputError, match="not True"):
        load_guidance(True)
