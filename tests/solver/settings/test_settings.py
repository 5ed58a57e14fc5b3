"""The settings reach the search, and the guidance chooses them."""

import json
import math
from dataclasses import asdict, fields, replace

import pytest

from routelens.data import InputError, Instance, generate
from routelens.features import extract
from routelens.solver import Guidance, GuidedParameters, GuidedSettings, load_guidance, solve
from routelens.solver.kernels.problem import new_problem
from routelens.solver.kernels.savings import savings_tour
from routelens.solver.settings.features import EARLY_FEATURES, Descent
from routelens.solver.settings.record import LEARNED, learned_settings
from routelens.solver.settings.rules import Effect, Reason, SettingsRules
from routelens.solver.trial import run_trial

RULES = SettingsRules(
    base={"start_temperature": 1.0, "mean_removed": 10.0},
    effects={
        "start_temperature": {"route_size": Effect((10.0, 20.0), (0.9, 1.0, 3.0))},
        "mean_removed": {"S19": Effect((0.2,), (1.0, 100.0)), "sweeps": Effect((), (1.01,))},
    },
    seen={"I01": (100, 200), "sweeps": (4, 5), "asymmetric": (0, 0)},
)
GUIDANCE = Guidance({}, settings=RULES)
TIGHT = generate(150, seed=1, depot=3, layout=1, demand=7, route_size=2)


def run(instance, iterations, **settings):
    parameters = GuidedParameters(settings=GuidedSettings(**settings))
    return solve(instance, max_iterations=iterations, parameters=parameters)


VARIED = LEARNED | {
    "region_size": (30, 100),
    "region_temperature": (0.1, 1),
    "region_turns": (0.5, 2),
    "insertion_neighbours": (6, 30),
    "neighbours": (5, 20),
    "swap_neighbours": (8, 64),
    "skip_above": (5, 1000),
    "penalty_step": (0.01, 0.5),
    "recreate_price": (0.2, 1),
    "feasible_from": (0.2, 0.8),
}


@pytest.mark.parametrize("name", VARIED)
@pytest.mark.slow
def test_each_setting_of_an_annealing_changes_the_search(name):
    with_regions = {"whole_share": 0.6}
    low, high = (GuidedSettings(**with_regions | {name: value}) for value in VARIED[name])
    assert run_trial(TIGHT, low, 16_000, 0)[:2] != run_trial(TIGHT, high, 16_000, 0)[:2]


@pytest.mark.slow
def test_each_setting_of_the_pool_changes_the_search():
    instance, quick = generate(150, seed=3, demand=4, route_size=2), {"founder_sweeps": 2}
    changes = [
        {},
        {"founder_sweeps": 9},
        {"founding_share": 0.6},
        {"child_temperature": 2},
        {"child_sweeps": 0.1},
        {"child_size": 10},
        {"restart_patience": 1, "child_sweeps": 0.1},
    ]
    known = set(VARIED).union(*changes)
    assert known == {field.name for field in fields(GuidedSettings)}
    routes = {str(run(instance, 12_000, **quick | change).routes) for change in changes}
    assert len(routes) == len(changes)


@pytest.mark.parametrize("iterations", [3000, 6000, 12_000])
def test_the_boldest_settings_still_end_well_below_the_start(iterations):
    bold = {name: high for name, (_, high) in LEARNED.items()}
    bold["first_penalty"] = LEARNED["first_penalty"][0]
    result = run(TIGHT, iterations, **asdict(learned_settings(bold)))
    assert result.cost < 0.99 * solve(TIGHT, max_iterations=0).cost


def test_a_trial_repeats_and_charges_for_dearer_iterations():
    cheap, dear = GuidedSettings(mean_removed=5), GuidedSettings(mean_removed=20)
    one, again, other = (run_trial(TIGHT, each, 6000, 1) for each in (cheap, cheap, dear))
    assert one == again
    assert one.iterations > 1.5 * other.iterations
    assert one.features == other.features
    assert list(one.features) == list(EARLY_FEATURES)
    assert one.features["sweeps"] == pytest.approx(6000 / 150, rel=0.1)
    final = extract(TIGHT, solve(TIGHT, max_iterations=300).solution)
    assert one.features["S19"] == pytest.approx(final["S19"], abs=0.06)


def test_no_feature_depends_on_the_units():
    plain = replace(TIGHT, rounding="exact")
    scaled = Instance.from_coordinates(
        plain.coordinates * 64, plain.demands * 8, plain.capacity * 8, rounding="exact"
    )
    tour = savings_tour(new_problem(plain))
    expected = Descent(plain, tour, leg=1, sweeps=5).features()
    assert Descent(scaled, tour, leg=64, sweeps=5).features() == pytest.approx(expected)


@pytest.mark.parametrize("route_size, heat", [("5-8", 0.9), ("12-16", 1.0), ("25-50", 3.0)])
def test_the_guidance_chooses_by_the_features_and_says_why(route_size, heat):
    instance = generate(120, seed=1, route_size=route_size)
    result = solve(instance, max_iterations=4000, guidance=GUIDANCE)
    choice = result.settings
    most_removed = LEARNED["mean_removed"][1]
    assert choice.settings == GuidedSettings(start_temperature=heat, mean_removed=most_removed)
    assert choice.source == "learned"
    assert [reason.feature for reason in choice.reasons] == ["S19", "route_size"][: 1 + (heat != 1)]
    assert choice.reasons[0] == Reason("mean_removed", "S19", pytest.approx(0.9, abs=0.1), 100)
    assert "times 100.00 for mean capacity utilisation" in choice.sentences()[1]
    assert "mean_removed is 20, an end of its range" in choice.sentences()[1]
    assert result.routes == run(instance, 4000, **asdict(choice.settings)).routes
    assert result.routes != solve(instance, max_iterations=4000, guidance="off").routes


def test_the_json_has_the_settings_and_the_reasons(tmp_path):
    solve(TIGHT, max_iterations=1000, guidance=GUIDANCE).save(tmp_path / "result.json")
    stored = json.loads((tmp_path / "result.json").read_text())["settings"]
    assert (stored["source"], stored["settings"]["start_temperature"]) == ("learned", 0.9)
    assert stored["reasons"][1].keys() == {"setting", "feature", "value", "factor"}


def lopsided():
    matrix = TIGHT.distance_matrix().copy()
    matrix[1, 2] += 1
    return Instance.from_matrix(matrix, TIGHT.demands, TIGHT.capacity)


@pytest.mark.parametrize(
    "instance, iterations, why",
    [
        (generate(30, seed=1), 1000, "customers (30) is far from"),
        (generate(450, seed=1), 4000, "customers (450) is far from"),
        (lopsided(), 1000, "has not seen asymmetric distances"),
        (TIGHT, 100, "ended before"),
    ],
)
def test_outside_what_was_seen_the_defaults_hold(instance, iterations, why):
    choice = solve(instance, max_iterations=iterations, guidance=GUIDANCE).settings
    assert (choice.settings, choice.source) == (GuidedSettings(), "default")
    assert why in choice.sentences()[0]


def test_rules_survive_a_file(tmp_path):
    path = tmp_path / "guidance.json"
    path.write_text(json.dumps({"format_version": 2, "settings": asdict(RULES)}))
    assert load_guidance(path).settings == RULES


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"base": {"colour": 1}}, "'colour' is not a setting"),
        ({"base": {"start_temperature": 1}}, "the base of mean_removed"),
        ({"base": dict.fromkeys(RULES.base, math.nan)}, "the base of"),
        ({"seen": {"S01": [0, 1]}}, "'S01', which the solver does not compute"),
        ({"seen": 3}, "malformed"),
        ({"seen": {"S19": [0, 10**400]}}, "malformed"),
        (
            {"effects": {"mean_removed": {"S19": {"thresholds": ["10", "9"], "factors": [1] * 3}}}},
            "a threshold",
        ),
        ({"effects": {"mean_removed": {"S19": {"thresholds": [1], "factors": [1]}}}}, "one more"),
        ({"effects": {"mean_removed": {"S19": {"thresholds": [], "factors": [0]}}}}, "a factor"),
    ],
)
def test_damaged_rules_are_refused(tmp_path, change, cause):
    path = tmp_path / "guidance.json"
    path.write_text(json.dumps({"format_version": 2, "settings": asdict(RULES) | change}))
    with pytest.raises(InputError, match=f"guidance.json.*{cause}"):
        load_guidance(path)


@pytest.mark.parametrize("bad", [{"neighbours": 2.5}, {"feasible_from": 1}, {"skip_above": "no"}])
def test_an_impossible_setting_is_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        GuidedSettings(**bad)
