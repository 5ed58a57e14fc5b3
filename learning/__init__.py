"""Learn what optimal solutions look like, explain it, and turn it into guidance for the solver."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .dataset import BuiltDataset, build_dataset
    from .explanation import explain
    from .results import Explanation, Scores
    from .single_solution import SolutionExplanation, explain_solution
    from .table import read_dataset
    from .training import train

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
]

_MODULE_OF = {
    "BuiltDataset": "dataset",
    "Explanation": "results",
    "Scores": "results",
    "SolutionExplanation": "single_solution",
    "build_dataset": "dataset",
    "explain": "explanation",
    "explain_solution": "single_solution",
    "read_dataset": "table",
    "train": "training",
}


def __getattr__(name: str) -> Any:
    """Import on first use: reports and batch workers should not wait for scikit-learn."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
