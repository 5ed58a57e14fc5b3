"""What the bundled classifier makes of one solution."""

from dataclasses import dataclass
from functools import cache

from ...data import Instance, Solution
from ...features import FEATURES, extract
from ..models.folder import load_model
from .likeness import rounded, unlike_training_data

REASONS = 4
NEGLIGIBLE = 0.01  # log-odds

_bundled_model = cache(load_model)


@dataclass(frozen=True)
class SolutionExplanation:
    """How much a solution looks like an optimal one, and why.

    Attributes
    ----------
    probability
        The classifier's chance that the solution is optimal rather than a few percent worse.
        It means nothing if there are `warnings`.
    contributions
        The SHAP value of each feature, in log-odds. Positive values speak for an optimum.
    values
        The features.
    sentences
        The verdict and its main reasons, in plain words. With `warnings`, there is no verdict.
    warnings
        How the instance or the routes are unlike those that the classifier learned from.
    """

    probability: float
    contributions: dict[str, float]
    values: dict[str, float]
    sentences: list[str]
    warnings: list[str]

    def __repr__(self) -> str:
        return "\n".join([*self.sentences, *self.warnings])


def explain_solution(instance: Instance, solution: Solution) -> SolutionExplanation:
    """Judge a solution by its features, with the model that was trained on XML100."""
    model, values = _bundled_model(), extract(instance, solution)
    probability = float(model.predict(values)[0])
    contributions = dict(zip(values, model.shap(values).values[0].tolist(), strict=True))
    sentences, warnings = [_verdict(probability), *_reasons(values, contributions)], []
    if differences := unlike_training_data(instance, solution):
        sentences = ["The classifier cannot judge these routes."]
        warnings = [f"This case is unlike the training data: {'; '.join(differences)}."]
    return SolutionExplanation(probability, contributions, values, sentences, warnings)


def _verdict(probability: float) -> str:
    if probability > 0.6:
        look = "more like an optimal solution than like one a few percent worse"
    elif probability < 0.4:
        look = "more like a solution a few percent above the optimum than like an optimal one"
    else:
        look = "about as much like an optimal solution as like one a few percent worse"
    return f"These routes look {look}: the classifier gives {probability:.0%} for optimal."


def _reasons(values: dict[str, float], contributions: dict[str, float]) -> list[str]:
    """The strongest solution features. The instance's own are the same for any routes."""
    strongest = sorted(contributions, key=lambda name: -abs(contributions[name]))
    reasons = [
        f"{FEATURES[name]} ({name}) is {rounded(values[name])}, which speaks "
        f"{'for' if contributions[name] > 0 else 'against'} an optimum."
        for name in strongest
        if name.startswith("S") and abs(contributions[name]) > NEGLIGIBLE
    ]
    return reasons[:REASONS]
