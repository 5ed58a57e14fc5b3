"""A model folder, which can hold the models of one data set of each kind."""

from os import PathLike
from pathlib import Path
from typing import Any

from ...data import InputError
from ...data.common.errors import check_choice
from ..datasets.kinds import KINDS, RowKind
from ..formats import BUNDLED_MODEL, PAIRS, SETTINGS
from .model import Model
from .settings_model import SettingsModel


class ModelFiles:
    """The files of one kind's model. Not every kind writes them all."""

    def __init__(self, folder: str | PathLike[str], kind: RowKind) -> None:
        def file(name: str) -> Path:
            return Path(folder, kind.file_prefix + name)

        self.kind, control = kind, "linear" if kind.name == PAIRS else "route-size"
        # From `train`
        self.model = file("model.json")
        self.pairwise_model = file("pairwise-model.json")
        self.control_model = file(f"{control}-model.json")
        self.held_out = file("held-out.parquet")
        self.metrics = file("metrics.csv")
        self.metrics_by_gap = file("metrics-by-gap.csv")
        self.metrics_transfer = file("metrics-transfer.csv")
        # From `explain`
        self.guidance = Path(folder, "guidance.json")
        self.control_guidance = file(f"{control}-guidance.json")
        self.importance = file("importance.csv")
        self.summary = file("summary.txt")
        self.beeswarm_plot = file("beeswarm.png")
        self.importance_plot = file("importance.png")
        self.dependence_plot = file("dependence.png")
        self.pairwise_plot = file("pairwise-beeswarm.png")

    def read_model(self) -> Model | SettingsModel:
        if self.kind.name == SETTINGS:
            return SettingsModel.read(self.model)
        return Model.read(self.model, self.kind.features)

    def remove_model(self) -> None:
        """Remove any model and its explanation, so that neither is mistaken for the new one.

        The guidance stays, since a user's commands may depend on it.
        """
        plots = self.beeswarm_plot, self.importance_plot, self.dependence_plot, self.pairwise_plot
        if self.model.exists():
            for path in (self.model, self.importance, self.summary, *plots):
                path.unlink(missing_ok=True)


def models_in(folder: str | PathLike[str]) -> list[ModelFiles]:
    """The files of each model that the folder holds, which must be at least one."""
    found = [files for kind in KINDS.values() if (files := ModelFiles(folder, kind)).model.exists()]
    if not found:
        raise InputError(f"{folder} has no model; `routelens train --output DIR` writes one")
    return found


def load_model(folder: str | PathLike[str] | None = None, *, rows: str | None = None) -> Any:
    """Load the model that `train` put into a folder, or else the bundled one of XML100.

    Parameters
    ----------
    folder
        The `output` of `train`.
    rows
        "solutions", "edges" or "pairs" for a `Model`, or "settings" for a `SettingsModel`. The
        default is the first that the folder holds, in the order solutions, edges, settings, pairs.
    """
    folder = BUNDLED_MODEL.parent if folder is None else folder
    if rows is None:
        return models_in(folder)[0].read_model()
    check_choice("the rows", rows, list(KINDS))
    return ModelFiles(folder, KINDS[rows]).read_model()
