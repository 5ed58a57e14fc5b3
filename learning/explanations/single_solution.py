"""What the bundled classifier makes of one solution."""

import math
from dataclasses import dataclass
from functools import cache

from ...data import Instance, Solution
from ...features import FEATURES, extract
from ..formats import BUNDLED_MODEL
from ..models.model import Model

REASONS = 4
NEGLIGIBLE = 0.01  # log-odds


@dataclass(frozen=True)
class SolutionExplanation:
    """How much a solution looks like an optimal one, and why.

    Attributes
    ----------
    probability
        The classifier's chance that the solution is optimal rather than a few percent worse.
    contributions
        The SHAP value of each feature, in log-odds. Positive values speak for an optimum, and a
        missing feature contributes 0.
    values
        The features.
    sentences
        The verdict and its main reasons, in plain words.
    warnings
        The ways in which the instance is unlike those that the classifier learned from.
    """

    probability: float
    contributions: dict[str, float]
    values: dict[str, float]
    sentences: list[str]
    warnings: list[str]


def explain_solution(instance: Instance, solution: Solution) -> SolutionExplanation:
    """Judge a solution by its features, with the classifier that was trained on XML100."""
    model = _bundled_model()
    values = extract(instance, solution)
    rows = [list(values.values())]
    probability = 1 / (1 + math.exp(-model.ensemble.log_odds(rows)[0]))
    contributions = dict(zip(values, model.ensemble.shap_values(rows)[0].tolist(), strict=True))
    return SolutionExplanation(
        probability,
        contributions,
        values,
        sentences=[_verdict(probability), *_reasons(values, contributions)],
        warnings=_warnings(instance, values, model),
    )


@cache
def _bundled_model() -> Model:
    return Model.read(BUNDLED_MODEL, list(FEATURES))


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
        f"{FEATURES[name]} ({name}) is {_number(values[name])}, which speaks "
        f"{'for' if contributions[name] > 0 else 'against'} an optimum."
        for name in strongest
        if name.startswith("S") and abs(contributions[name]) > NEGLIGIBLE
    ]
    return reasons[:REASONS]


def _warnings(instance: Instance, values: dict[str, float], model: Model) -> list[str]:
    differences = []
    customers = model.inputs["I01"].highest
    if not math.isclose(values["I01"], customers, rel_tol=0.1):
        differences.append(f"it has {values['I01']:,.0f} customers, not {customers:,.0f}")
    for name in ("I02", "I03", "I04", "I06", "S12"):  # fleet, and the units of length and demand
        seen = model.inputs[name]
        if values[name] < seen.lowest or values[name] > seen.highest:
            differences.append(
                f"the {FEATURES[name].lower()} ({name}) is {_number(values[name])}, outside "
                f"{_number(seen.lowest)} to {_number(seen.highest)}"
            )
    traits = {
        "no coordinates": instance.coordinates is None,
        "asymmetric distances": not instance.is_symmetric,
        "time windows": instance.time_windows is not None,
        "a limit on route duration": instance.max_duration is not None,
        "pickups and deliveries": instance.pickup_of is not None,
        f"the {instance.objective} objective": instance.objective != "distance",
    }
    differences += [f"it has {trait}" for trait, present in traits.items() if present]
    if not differences:
        return []
    return [
        "This instance is unlike the training data, so take the explanation as a rough hint: "
        f"{'; '.join(differences)}."
    ]


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
