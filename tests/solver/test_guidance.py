"""Guidance files."""

import json

import pytest

from routelens.data import InputError
from routelens.solver import Guidance, load_guidance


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
    ],
)
def test_a_faulty_guidance_file_is_refused(tmp_path, content, named):
    (tmp_path / "guidance.json").write_text(content)
    with pytest.raises(InputError, match=named):
        load_guidance(tmp_path / "guidance.json")


def test_guidance_of_another_type_is_refused():
    with pytest.raises(InputError, match="not True"):
        load_guidance(True)
