"""The files of a model folder."""

from pathlib import Path

from .local_kinds import LocalKind

GUIDANCE = "guidance.json"


class ModelFiles:
    """Those of one model. The names of a local model's files begin with its noun."""

    def __init__(self, folder: str | Path, kind: LocalKind | None = None) -> None:
        self._folder, self._prefix = Path(folder), f"{kind.noun}-" if kind else ""
        self._explanation = [self._folder / GUIDANCE]

        self.model = self._trained("model.json")
        self.held_out = self._trained("held-out.parquet")
        self.metrics = self._trained("metrics.csv")
        self.importance = self._explained("importance.csv")
        self.summary = self._explained("summary.txt")
        self.beeswarm_plot = self._explained("beeswarm.png")
        # Only for whole solutions
        self.pairwise_model = self._trained("pairwise-model.json")
        self.metrics_by_gap = self._trained("metrics-by-gap.csv")
        self.metrics_transfer = self._trained("metrics-transfer.csv")
        self.importance_plot = self._explained("importance.png")
        self.dependence_plot = self._explained("dependence.png")
        self.pairwise_plot = self._explained("pairwise-beeswarm.png")

    def retire_model(self) -> None:
        """Remove the model and its explanation, so that none passes for the next one's.

        The new model is written last, and `explain` never reads a mix of two trainings.
        """
        if self.model.exists():
            for path in (self.model, *self._explanation):
                path.unlink(missing_ok=True)

    def _trained(self, name: str) -> Path:
        return self._folder / (self._prefix + name)

    def _explained(self, name: str) -> Path:
        self._explanation.append(self._trained(name))
        return self._explanation[-1]
