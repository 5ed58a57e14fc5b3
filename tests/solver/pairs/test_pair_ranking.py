import json
from dataclasses import replace

import numpy as np
import pytest

from routelens.data import InputError, generate, read_instance, write_day
from routelens.solver import load_guidance, solve
from routelens.solver.pairs.features import PAIR_FEATURES, StopPairs
from routelens.solver.pairs.ranking import likely_neighbours
from routelens.solver.pairs.trees import PairTrees

STUMP = {
    "roots": [0],
    "rights": [2, 0, 0],
    "features": [0, 0, 0],
    "values": [1.0, 2.0, -2.0],
    "seen": {name: [0, 100] for name in ("P22", "P23", "P24", "P25")},
}


@pytest.fixture
def day(tmp_path):
    def read(seed=0, customers=80):
        write_day(tmp_path / "day.vrp", customers, seed=seed)
        return read_instance(tmp_path / "day.vrp")

    return read


def pairs_of(instance):
    pairs = StopPairs(instance, instance.neighbours(100).astype(np.uint32))
    targets = pairs.candidates[1:]
    return pairs.features(np.repeat(1 + np.arange(len(targets)), 30), targets.ravel())


@pytest.mark.parametrize("seed", range(8))
def test_the_features_are_finite_and_the_ranking_keeps_the_neighbours(day, seed):
    instance = day(seed)
    assert np.isfinite(pairs_of(instance)).all()
    nearest = instance.neighbours(100).astype(np.uint32)
    ranked, choice = likely_neighbours(instance, nearest, PairTrees.from_json(STUMP), np.inf)
    assert choice.source == "learned"
    assert np.array_equal(np.sort(ranked), np.sort(nearest))


def test_the_features_ignore_the_units(day):
    given = day()
    instance = replace(
        generate(60, seed=1),
        rounding="exact",
        time_windows=np.add(given.time_windows[:61], [0, 5000]),
    )
    scaled = replace(
        instance,
        coordinates=8 * instance.coordinates,
        time_windows=8 * instance.time_windows,
        demands=4 * instance.demands,
        capacity=4 * instance.capacity,
    )
    assert pairs_of(scaled) == pytest.approx(pairs_of(instance), rel=1e-4, abs=1e-4)


def test_stops_at_one_address_and_banned_legs_give_finite_features():
    instance = generate(40, seed=1)
    assert np.isfinite(pairs_of(replace(instance, coordinates=0 * instance.coordinates))).all()
    matrix = instance.distance_matrix().astype(float)
    matrix[1:20, 20:] = np.inf
    assert np.isfinite(pairs_of(replace(instance, matrix=matrix, metric="explicit"))).all()


def test_a_stump_sends_low_values_to_its_first_leaf():
    legs = np.zeros((3, len(PAIR_FEATURES)), np.float32)
    legs[:, 0] = 0.5, 1.0, 1.5
    expected = 1 / (1 + np.exp([-2, -2, 2]))
    assert PairTrees.from_json(STUMP).chances(legs) == pytest.approx(expected)


@pytest.mark.parametrize(
    "damage",
    [
        {"roots": [3]},
        {"roots": []},
        {"roots": [-1]},
        {"roots": [0.5]},
        {"rights": [3, 0, 0]},
        {"rights": [2, 1, 0]},
        {"rights": [2, 0, 2]},
        {"rights": [2, 0]},
        {"features": [25, 0, 0]},
        {"values": [1, None, 0]},
        {"values": "many"},
        {"seen": {}},
    ],
)
def test_damaged_trees_are_refused(damage, tmp_path):
    (tmp_path / "g.json").write_text(json.dumps({"format_version": 3, "pairs": STUMP | damage}))
    with pytest.raises(InputError, match="trees for pairs of stops"):
        load_guidance(tmp_path / "g.json")


def test_the_shipped_model_ranks_more_legs_first_than_the_formula(day):
    found = {"learned": 0, "formula": 0}
    for seed in range(4):
        instance = day(seed, 150)
        nearest = instance.neighbours(100).astype(np.uint32)
        routes = solve(instance, max_iterations=6000, guidance="off").routes
        for trees in (load_guidance("learned").pairs, None):
            ranked, choice = likely_neighbours(instance, nearest, trees, np.inf)
            for route in routes:
                found[choice.source] += (route[1:] == ranked[route[:-1], :4].T).sum()
    assert found["learned"] > 1.03 * found["formula"] > 0


@pytest.mark.parametrize("seed", range(3))
def test_the_ranking_is_that_of_scoring_each_stops_legs_by_themselves(day, seed):
    instance, trees = day(seed), replace(load_guidance("learned").pairs, seen={})
    nearest = instance.neighbours(100).astype(np.uint32)
    ranked, pairs = (
        likely_neighbours(instance, nearest, trees, np.inf)[0],
        StopPairs(instance, nearest),
    )
    for stop, there in enumerate(pairs.candidates):
        here = np.full(len(there), stop)
        out, back = (trees.chances(pairs.features(*leg)) for leg in ((here, there), (there, here)))
        assert np.array_equal(ranked[stop, :30], there[np.argsort(-out - back, kind="stable")])


def test_the_result_says_whether_the_model_was_used_and_why_not(day):
    def outcome(instance, **options):
        result = solve(instance, **{"method": "alns", "max_iterations": 300} | options)
        assert result.neighbours.note in result.guidance_effect or "off" in result.guidance_effect
        return result.neighbours.note or result.neighbours.source, result.routes

    learned, off = outcome(day()), outcome(day(), guidance="off")
    assert learned[0] == "learned" and "is off" in off[0] and learned[1] != off[1]
    assert outcome(day(), workers=2)[0] == "learned"
    assert "at most 30 stops" in outcome(day(customers=30))[0]
    assert "width of the windows" in outcome(generate(80, seed=0))[0]
    assert (
        "cumulative"
        in outcome(replace(generate(40, seed=0), objective="cumulative", vehicles=20))[0]
    )
    assert "time limit" in outcome(day(), max_iterations=None, time_limit=0.01)[0]


def test_the_json_and_the_report_say_it_too(day, routelens, tmp_path):
    day()
    files = "--output", tmp_path / "plan.json", "--report", tmp_path / "plan.html"
    assert routelens("solve", tmp_path / "day.vrp", "--max-iterations", 300, *files).status == 0
    record = json.loads((tmp_path / "plan.json").read_text())
    assert record["neighbours"] == {"source": "learned", "note": ""}
    assert "A learned model told the search" in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.parametrize("depot_has_hours", [True, False])
def test_the_features_ignore_where_the_clock_starts(depot_has_hours):
    def day_from(morning):
        opens = morning + np.random.default_rng(0).uniform(2000, 8000, 61)
        windows = np.column_stack([opens, opens + 1000])
        windows[::2] = 0, np.inf
        if depot_has_hours:
            windows[0] = morning, morning + 11_000
        return replace(generate(60, seed=1), time_windows=windows)

    assert pairs_of(day_from(1.7e9)) == pytest.approx(pairs_of(day_from(1e5)), abs=1e-3)


def test_a_pickup_without_a_load_is_known_to_lead_to_its_delivery():
    pickup_of = np.zeros(32, int)
    pickup_of[2] = 1
    instance = replace(generate(31, seed=1), demands=np.zeros(32), pickup_of=pickup_of)
    pairs = StopPairs(instance, instance.neighbours(100).astype(np.uint32))
    legs = pairs.features(np.array([1, 2, 1]), np.array([2, 1, 3]))
    assert legs[:, list(PAIR_FEATURES).index("P20")].tolist() == [1, -1, 0]
