"""The steps of learning import one way, and each knows every kind of rows."""

import re
from pathlib import Path

from routelens.learning.datasets.kinds import KINDS
from routelens.learning.explanations.explaining import EXPLAINERS
from routelens.learning.models.training import TRAINERS

STEPS = ["batch", "datasets", "models", "explanations"]


def test_no_step_imports_a_later_one():
    for place, step in enumerate(STEPS):
        folder = Path(__file__).parents[2] / "learning" / step
        source = "".join(path.read_text(encoding="utf-8") for path in folder.glob("*.py"))
        assert source
        assert set(re.findall(r"from \.\.(\w+)", source)) <= {"formats", *STEPS[:place]}


def test_every_kind_is_trained_and_explained_into_files_of_its_own():
    assert list(KINDS) == list(TRAINERS) == list(EXPLAINERS)
    assert len({kind.file_prefix for kind in KINDS.values()}) == len(KINDS)
