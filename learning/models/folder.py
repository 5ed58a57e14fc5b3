"""The files of a model folder, which can hold the models of solutions and that of edges."""

from pathlib import Path


class ModelFiles:
    """The files of one model: those that `train` writes, and those that `explain` adds."""

    def __init__(self, folder: str | Path, prefix: str) -> None:
        self._folder, self._prefix = Path(folder), prefix
        self._explanation: list[Path] = []
        self.model = self._trained("model.json")
        self.held_out = self._trained("held-out.parquet")
        self.metrics = self._trained("metrics.csv")
        self.importance = self._explained("importance.csv")
        self.summary = self._explained("summary.txt")
        self.beeswarm_plot = self._explained("beeswarm.png")

    def retire_model(self) -> None:
        """Remove any model and its explanation, so that neither passes for the next one's.

        The new model is written last, and so `explain` never reads a mix of two trainings.
        """
        if self.model.exists():
            for path in (self.model, *self._explanation):
                path.unlink(missing_ok=True)

    def _trained(self, name: str) -> Path:
        return self._folder / (self._prefix + name)

    def _explained(self, name: str) -> Path:
        self._explanation.append(self._trained(name))
        return self._explanation[-1]


class EdgeFiles(ModelFiles):
    def __init__(self, folder: str | Path) -> None:
        super().__init__(folder, "edge-")


class SolutionFiles(ModelFiles):
    def __init__(self, folder: str | Path) -> None:
        super().__init__(folder, "")
        self.pairwise_model = self._trained("pairwise-model.json")
        self.metrics_by_gap = self._trained("metrics-by-gap.csv")
        self.metrics_transfer = self._trained("metrics-transfer.csv")
        self.guidance = self._explained("guidance.json")
        self.importance_plot = self._explained("importance.png")
        self.dependence_plot = self._explained("dependence.png")
        self.pairwise_plot = self._explained("pairwise-beeswarm.png")
