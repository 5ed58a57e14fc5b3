"""Learn what optimal solutions look like, explain it, and turn it into guidance for the solver."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .datasets.building import BuiltDataset, build_dataset
    from .datasets.table import read_dataset
    from .explanations.explanation import explain
    from .explanations.likeness import unlike_training_data
    from .explanations.single_solution import SolutionExplanation, explain_solution
    from .models.training import train
    from .results import Explanation, Scores

__all__ = [
    "BuiltDataset",
    "Explanation",
    "Scores",
    "SolutionExplanation",
    "build_dataset",
    "explain",
    "explain_solution",
    "read_dataset",
    "train",
    "unlike_training_data",
]

_MODULE_OF = {
    "BuiltDataset": "datasets.building",
    "Explanation": "results",
    "Scores": "results",
    "SolutionExplanation": "explanations.single_solution",
    "build_dataset": "datasets.building",
    "explain": "explanations.explanation",
    "explain_solution": "explanations.single_solution",
    "read_dataset": "datasets.table",
    "train": "models.training",
    "unlike_training_data": "explanations.likeness",
}


def __getattr__(name: str) -> Any:
    """Import on first use: reports and batch workers should not wait for scikit-learn."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
