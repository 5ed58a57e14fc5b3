"""What a model learned, in plain sentences."""

from dataclasses import dataclass

import pandas as pd

from .attribution import SIGNIFICANCE, Attribution

CLEAR_DIRECTION = 0.3  # rank correlation
FEW_INSTANCES = 100


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What a model learned.

    Attributes
    ----------
    importance
        A row for each feature, by falling mean absolute SHAP value.
    sentences
        The findings in plain words.
    beats_chance
        Whether the model does better than guessing on held-out rows. If not, `importance` is noise.
    guides
        Whether the model went into ``guidance.json``.
    """

    importance: pd.DataFrame
    sentences: list[str]
    beats_chance: bool = True
    guides: bool = True

    def __repr__(self) -> str:
        return "\n".join(self.sentences)


def ranking(attribution: Attribution, count: int, outcome: str) -> list[str]:
    """The most important features and any extra ones, and which of their values mean `outcome`."""
    if not attribution.beats_chance:
        return [
            f"The model is no better than chance on the held-out rows (AUC {attribution.auc:.2f}, "
            f"not above 0.5 at p < {SIGNIFICANCE}), so its SHAP values support no conclusion. "
            "Train on more instances."
        ]
    directions, extra = attribution.direction(), attribution.model.extra_features
    return [
        f"{attribution.label(name)} ranks {rank}: {leaning(directions[name], outcome)}."
        if importance > 0
        else f"{name} has no effect."
        for rank, (name, importance) in enumerate(attribution.importance().items(), start=1)
        if (rank <= count and importance > 0) or name in extra
    ]


def leaning(direction: float, outcome: str) -> str:
    if abs(direction) < CLEAR_DIRECTION:
        return "its effect has no one direction"
    return f"{'higher' if direction > 0 else 'lower'} values point to {outcome}"


def caveats(held_out: pd.DataFrame) -> list[str]:
    if (instances := held_out["instance"].nunique()) >= FEW_INSTANCES:
        return []
    return [f"With so few held-out instances ({instances}), much of this may be chance."]
