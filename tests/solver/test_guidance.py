"""Guidance files."""

import json

import pytest

from routelens.data import InputError, InputWarning, generate, write_instance
from routelens.solver import Guidance, MsParameters, load_guidance, solve

INSTANCE = generate(200, seed=1, route_size="3-5")
OTHER_RULES = {"base": {"start_temperature": 9.0}, "effects": {}, "seen": {}}


def written(folder, **record):
    path = folder / "guidance.json"
    path.write_text(json.dumps({"format_version": 2, **record}))
    return path


def restarting(guidance):
    limits = {"max_iterations": 100, "parameters": MsParameters(restart_patience=10)}
    return solve(generate(30, seed=1), method="guided-ms", guidance=guidance, **limits)


def test_a_file_gives_its_weights_and_importance(tmp_path):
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
        ('{"format_version": 1, "weights": {"S19": 1}, "weights_are_noise": "no"}', "true or"),
    ],
)
def test_a_faulty_guidance_file_is_refused(tmp_path, content, named):
    (tmp_path / "guidance.json").write_text(content)
    with pytest.raises(InputError, match=named):
        load_guidance(tmp_path / "guidance.json")


def test_guidance_of_another_type_is_refused():
    with pytest.raises(InputError, match="not True"):
        load_guidance(True)


def test_a_file_of_weights_keeps_the_shipped_rules(tmp_path):
    path = written(tmp_path, weights={"S19": 0.5})
    shipped = solve(INSTANCE, max_iterations=15000)
    for guidance in (path, load_guidance(path)):
        own = solve(INSTANCE, max_iterations=15000, guidance=guidance)
        assert own.settings.source == "learned"
        assert (own.settings, own.routes) == (shipped.settings, shipped.routes)
        assert "chose the settings with the shipped rules" in own.guidance_effect
    assert restarting(path).restart_thresholds != restarting("learned").restart_thresholds


def test_a_file_of_rules_keeps_the_shipped_weights(tmp_path):
    path = written(tmp_path, settings=OTHER_RULES)
    result = solve(INSTANCE, max_iterations=15000, guidance=path)
    assert result.settings.settings.start_temperature == 9
    assert restarting(path).restart_thresholds == restarting("learned").restart_thresholds != ()


def test_parts_that_are_noise_give_way_with_a_warning(tmp_path):
    path = written(tmp_path, settings=OTHER_RULES, settings_are_noise=True)
    with pytest.warns(InputWarning, match="the settings in .* may be noise"):
        result = solve(INSTANCE, max_iterations=15000, guidance=path)
    assert result.settings == solve(INSTANCE, max_iterations=15000).settings

    path = written(tmp_path, weights={"S19": 0.1}, weights_are_noise=True)
    with pytest.warns(InputWarning, match="the weights in .* may be noise"):
        assert restarting(path).restart_thresholds == restarting("learned").restart_thresholds


def test_a_result_says_what_the_guidance_did():
    def effect(**choices):
        return solve(generate(30, seed=1), max_iterations=20, **choices).guidance_effect

    assert effect(method="guided-ms") == (
        "The guidance did nothing: its weights only time restarts, and this run had none."
    )
    assert effect(method="ms") == "The guidance did nothing: ms does not use it."
    assert effect(guidance="off") == "The guidance did nothing: it is off."
    assert "kept its default settings" in effect(guidance="paper")
    result = restarting("paper")
    assert result.guidance_effect == f"The guidance timed {result.restarts} restarts."


def test_the_command_prints_the_effect_and_the_warning(routelens, tmp_path):
    write_instance(tmp_path / "a.vrp", generate(30, seed=1))
    path = written(tmp_path, weights={"S19": 0.1}, weights_are_noise=True)
    options = "--method", "guided-ms", "--max-iterations", 5, "--guidance", path
    status, _, err = routelens("solve", tmp_path / "a.vrp", *options)
    assert status == 0
    effect = "nothing: its weights only time restarts, and this run had none"
    assert err.count("may be noise") == err.count(effect) == 1
