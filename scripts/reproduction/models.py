"""The paper's learning: a data set, the classifiers and their SHAP values."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ... import learning
from ...learning.datasets.kinds import KINDS
from ...learning.formats import SOLUTIONS
from ...learning.models.folder import ModelFiles
from ...solver.guidance import NOISE_KEYS, read_record
from ..console import inform, progress_bar
from ..options import printed_warnings

#: The pairs of the paper's Figure 12.
DEPENDENCE = (("S07", "S19"), ("S20", "S18"))
_SECONDS_AN_INSTANCE, _SECONDS_A_MODEL, _TRAINING_SECONDS_AN_INSTANCE = 0.15, 15, 0.006


@dataclass(frozen=True)
class LearnedModel:
    """What `train` and `explain` wrote about the rows of one solver."""

    rows: pd.DataFrame
    files: ModelFiles
    scores: pd.DataFrame
    importance: pd.DataFrame
    sentences: list[str]
    weights: dict[str, float]
    is_noise: bool


class LearningSteps:
    """Each step is skipped if its last file is in `folder` already."""

    def __init__(self, xml: Path, instances: int, folder: Path) -> None:
        self._xml, self._instances, self._dataset = xml, instances, folder / "mns-ts.parquet"
        self._files = {
            method: ModelFiles(folder / f"model-{method}", KINDS[SOLUTIONS])
            for method in ("mns-ts", "sisr")
        }

    def seconds_left(self) -> tuple[float, float]:
        """Estimate the work that can be spread over cores, and the work that cannot."""
        solving = 0 if self._dataset.exists() else _SECONDS_AN_INSTANCE * self._instances
        models = sum(not files.summary.exists() for files in self._files.values())
        training = _SECONDS_A_MODEL + _TRAINING_SECONDS_AN_INSTANCE * self._instances
        return solving, models * training

    def run(self, jobs: int, scheduler: str | None) -> dict[str, LearnedModel]:
        """Learn from rows of `mns-ts`, and from the bundled `sisr` rows of the same instances."""
        if not self._dataset.exists():
            self._build_dataset(jobs, scheduler)
        own, bundled = learning.read_dataset(self._dataset), learning.read_dataset()
        rows = {"mns-ts": own, "sisr": bundled[bundled["instance"].isin(own["instance"])]}
        return {method: self._learn(method, rows[method]) for method in rows}

    def _build_dataset(self, jobs: int, scheduler: str | None) -> None:
        inform("Making near-optimal solutions with mns-ts.")
        with printed_warnings(), progress_bar("Data set", None) as update:
            built = learning.build_dataset(
                self._xml,
                self._dataset,
                method="mns-ts",
                limit=self._instances,
                jobs=jobs,
                scheduler=scheduler,
                on_progress=update,
            )
        inform(f"{len(built.table):,} rows; {len(built.skipped):,} instances were skipped.")

    def _learn(self, method: str, rows: pd.DataFrame) -> LearnedModel:
        files = self._files[method]
        if not files.summary.exists():
            inform(f"Training and explaining the classifiers on the rows of {method}.")
            files.guidance.unlink(missing_ok=True)  # from an interrupted `explain`
            learning.train(rows, files.model.parent)
            learning.explain(files.model.parent, dependence=DEPENDENCE)
        guidance = read_record(files.guidance)
        return LearnedModel(
            rows=rows,
            files=files,
            scores=pd.read_csv(files.metrics, index_col="model"),
            importance=pd.read_csv(files.importance, index_col="feature"),
            sentences=files.summary.read_text(encoding="utf-8").splitlines(),
            weights=guidance["weights"],
            is_noise=guidance[NOISE_KEYS["weights"]],
        )
