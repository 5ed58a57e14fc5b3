"""Is a solution like those that the bundled model was trained on? Only then is its score valid."""

import dataclasses
import json
import math
from collections.abc import Iterator

from ...data import Instance, Solution, evaluate
from ...features import FEATURES, extract
from ...solver import solve
from ..datasets.runs import SHORT_RUN, WIDEST_WANTED_GAP
from ..formats import BUNDLED_MODEL

#: The fields that do not change the kind of problem. Any other one must have its default.
PLAIN_FIELDS = {"name", "ids", "demands", "capacity", "coordinates", "matrix", "rounding", "speed"}
FIELD_WORDS = {
    "vehicles": "a limit on vehicles",
    "max_duration": "a limit on route duration",
    "pickup_of": "pickups and deliveries",
    "objective": "the {} objective",
    "metric": "{} distances",
}
SIZE_TOLERANCE = 0.1
RANGE_TOLERANCE = 0.05  # of a range's ends, since new instances of the same kind set new records
FEATURES_NAMED = 5


def unlike_training_data(instance: Instance, solution: Solution) -> list[str]:
    """Say how a solution differs from those that the bundled model was trained on.

    Those are feasible, at most a few percent above the optimum, and solve plain instances of 100
    customers on a grid of 1,000. If all else is alike, a short run of `sisr` bounds the gap.

    Returns
    -------
    list of str
        Clauses such as "it has time windows". If there is any, the model's score means nothing.
    """
    differences = list(_constraints(instance))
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


def _constraints(instance: Instance) -> Iterator[str]:
    if instance.coordinates is None:
        yield "it has no coordinates"
    if not instance.is_symmetric:
        yield "it has asymmetric distances"
    for field in dataclasses.fields(instance):
        if field.name in PLAIN_FIELDS or field.default is dataclasses.MISSING:
            continue
        value = getattr(instance, field.name)
        if value is not None and (field.default is None or value != field.default):
            yield "it has " + FIELD_WORDS.get(field.name, field.name.replace("_", " ")).format(
                value
            )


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
