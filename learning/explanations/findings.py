"""From the features' importance to the solver's weights, and to plain sentences."""

import numpy as np
import pandas as pd

from ...features import FEATURES
from ...solver.guidance import PAPER_WEIGHTS

CLEAR_DIRECTION = 0.3  # rank correlation
FEW_INSTANCES = 100


def guidance_weights(importance: pd.DataFrame) -> dict[str, float]:
    """Signed by the feature's direction, sized by its SHAP importance; the larger is 1."""
    guiding = importance.loc[list(PAPER_WEIGHTS)]
    weights = np.sign(guiding["direction"]) * guiding["shap"]
    return (weights / (weights.abs().max() or 1)).round(4).to_dict()


def describe(importance: pd.DataFrame, instances: int) -> list[str]:
    """What was learned, and where that contradicts Herdianto et al."""
    top = importance[importance["shap"] > 0].head(3)
    sentences = [
        f"{FEATURES[name]} ({name}) ranks {rank}: {_leaning(direction)}."
        for rank, (name, direction) in enumerate(top["direction"].items(), start=1)
    ]
    sentences += _against_the_paper(importance)
    pairwise = importance[importance["pairwise_shap"] > 0].nlargest(2, "pairwise_shap")
    sentences += [
        f"Between two solutions of one instance, {FEATURES[name].lower()} ({name}) tells "
        f"{place}: {_leaning(direction)}."
        for place, (name, direction) in zip(
            ("most", "next most"), pairwise["pairwise_direction"].items(), strict=False
        )
    ]
    weights = (f"{name} {weight:+.2f}" for name, weight in guidance_weights(importance).items())
    sentences.append(f"The guidance's weights are {' and '.join(weights)}.")
    return sentences + _caveats(instances)


def describe_edges(importance: pd.DataFrame, wrong_share: float, instances: int) -> list[str]:
    """What gives a wrong edge away."""
    top = importance[importance["shap"] > 0].head(4)
    sentences = [f"{wrong_share:.0%} of the held-out edges are wrong: the optimum lacks them."]
    sentences += [
        f"{row.meaning} ({row.Index}) ranks {rank}: {_leaning(row.direction, 'a wrong edge')}."
        for rank, row in enumerate(top.itertuples(), start=1)
    ]
    return sentences + _caveats(instances)


def _caveats(instances: int) -> list[str]:
    if instances >= FEW_INSTANCES:
        return []
    return [f"With so few held-out instances ({instances}), much of this may be chance."]


def _leaning(direction: float, outcome: str = "the optimum") -> str:
    if abs(direction) < CLEAR_DIRECTION:
        return "its effect has no one direction"
    return f"{'higher' if direction > 0 else 'lower'} values point to {outcome}"


def _against_the_paper(importance: pd.DataFrame) -> list[str]:
    sentences = []
    ranks = [importance.index.get_loc(name) + 1 for name in PAPER_WEIGHTS]
    if ranks != [1, 2]:
        sentences.append(
            "The result contradicts the paper in rank: it puts S19 first and S20 second, and "
            f"here they rank {ranks[0]} and {ranks[1]}."
        )
    for name, weight in guidance_weights(importance).items():
        if weight == 0:
            sentences.append(f"{name} has no effect on these rows, so its guidance weight is 0.")
        elif weight * PAPER_WEIGHTS[name] < 0:
            sentences.append(
                f"The result contradicts the paper in sign: its guidance weighs {name} "
                f"{PAPER_WEIGHTS[name]:+d}, and the learned weight is {weight:+.2f}."
            )
    return sentences or ["S19 and S20 agree with the paper in rank and in sign."]
