"""Learn what optimal solutions look like, explain it, and turn it into guidance for the solver.

The three steps import one way, datasets <- models <- explanations. Each has a module for each
kind of rows: `solutions`, `edges` and `settings`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .datasets.building import BuiltDataset, build_dataset
    from .datasets.tables import read_dataset
    from .explanations.explaining import explain
    from .explanations.findings import Explanation
    from .explanations.likeness import unlike_training_data
    from .explanations.single_solution import SolutionExplanation, explain_solution
    from .models.folder import load_model
    from .models.model import Model
    from .models.results import Scores
    from .models.settings_model import SettingsModel
    from .models.training import train

__all__ = [
    "BuiltDataset",
    "Explanation",
    "Model",
    "Scores",
    "SettingsModel",
    "SolutionExplanation",
    "build_dataset",
    "explain",
    "explain_solution",
    "load_model",
    "read_dataset",
    "train",
    "unlike_training_data",
]

_NAMES_IN = {
    "datasets.building": ("BuiltDataset", "build_dataset"),
    "datasets.tables": ("read_dataset",),
    "explanations.explaining": ("explain",),
    "explanations.findings": ("Explanation",),
    "explanations.likeness": ("unlike_training_data",),
    "explanations.single_solution": ("SolutionExplanation", "explain_solution"),
    "models.folder": ("load_model",),
    "models.model": ("Model",),
    "models.results": ("Scores",),
    "models.settings_model": ("SettingsModel",),
    "models.training": ("train",),
}


def __getattr__(name: str) -> Any:
    """Import on first use: reports and batch workers should not wait for scikit-learn."""
    for module, names in _NAMES_IN.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
