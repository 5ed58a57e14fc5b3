"""Is a solution like those that the bundled model was trained on? Only then is its score valid."""

import json
import math

from ...data import Instance, Solution, evaluate, fleet_constraints
from ...features import FEATURES, extract
from ...solver import solve
from ..datasets.runs import SHORT_RUN, WIDEST_WANTED_GAP
from ..formats import BUNDLED_MODEL

SIZE_TOLERANCE = 0.1
RANGE_TOLERANCE = 0.05  # of a range's ends, since similar instances can lie just outside it
FEATURES_NAMED = 5


def unlike_training_data(instance: Instance, solution: Solution) -> list[str]:
    """Say how a solution differs from those that the bundled model was trained on.

    Those are feasible, at most a few percent above the optimum, and solve plain instances of 100
    customers on a grid of 1,000. To check the gap, this makes a short run of `sisr`.

    Returns
    -------
    list of str
        Clauses such as "it has time windows". If there is any, the model's score means nothing.
    """
    if constraints := fleet_constraints(instance):  # the features may not even apply
        return [f"it has {constraint}" for constraint in constraints]
    differences = [f"it has {trait}" for trait in _traits(instance)]
    evaluation = evaluate(instance, solution)
    if not evaluation.feasible:
        return [*differences, "the routes are infeasible"]
    differences += _features_out_of_range(extract(instance, solution))[:FEATURES_NAMED]
    if differences:
        return differences
    # Trees cannot extrapolate, and routes can be far too long with every feature in its range.
    iterations = round(SHORT_RUN["sisr"] * instance.num_customers)
    short_run = solve(instance, method="sisr", max_iterations=iterations, seed=0)
    gap = 100 * (evaluation.cost / short_run.cost - 1)
    if gap > WIDEST_WANTED_GAP:
        return [f"the routes are at least {gap:.0f}% longer than the optimum"]
    return []


def _traits(instance: Instance) -> list[str]:
    """What the instance has, and those of XML100 do not."""
    traits = {
        "no coordinates": instance.coordinates is None,
        f"{instance.metric} distances": instance.metric != "euclidean",
        "asymmetric distances": not instance.is_symmetric,
        "a limit on vehicles": instance.vehicles is not None,
        "time windows": instance.time_windows is not None,
        "a limit on route duration": instance.max_duration is not None,
        "pickups and deliveries": instance.pickup_of is not None,
        f"the {instance.objective} objective": instance.objective != "distance",
    }
    return [trait for trait, is_present in traits.items() if is_present]


def _features_out_of_range(values: dict[str, float]) -> list[str]:
    inputs = json.loads(BUNDLED_MODEL.read_bytes())["inputs"]
    differences = []
    customers = inputs.pop("I01")["highest"]
    if not math.isclose(values["I01"], customers, rel_tol=SIZE_TOLERANCE):
        differences.append(f"it has {values['I01']:,.0f} customers, not {customers:,.0f}")
    for name, seen in inputs.items():
        value, low, high = values[name], seen["lowest"], seen["highest"]
        if value < low - RANGE_TOLERANCE * abs(low) or value > high + RANGE_TOLERANCE * abs(high):
            differences.append(
                f"the {FEATURES[name].lower()} ({name}) is {rounded(value)}, outside "
                f"{rounded(low)} to {rounded(high)}"
            )
    return differences


def rounded(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
