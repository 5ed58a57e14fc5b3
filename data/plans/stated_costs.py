"""Whether the cost that a solution file states is that of its routes."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from ..common.errors import InputError, figure
from ..common.notes import Notes
from ..evaluation.evaluation import evaluate
from ..instance import Instance
from ..model.geometry import ROUND, SELF_ROUNDING_METRICS
from ..model.solution import Solution

SCALES = (10, 100, 1000, 10000, 0.1, 0.01, 0.001)  # some solvers count in other units
SCALED_TOLERANCE = 2e-5  # they also round each leg to a whole unit


def check_stated_cost(
    instance: Instance, solution: Solution, stated: Decimal, notes: Notes
) -> None:
    """Warn if the stated cost differs in every unit, and name a rounding that explains it."""
    cost = evaluate(instance, solution).cost
    if _is_exact(cost, stated) or _scale(cost, stated):
        return
    costs = {instance.rounding: cost}
    if instance.metric not in SELF_ROUNDING_METRICS:
        for rounding in [rounding for rounding in ROUND if rounding != instance.rounding]:
            with suppress(InputError):  # longer legs can put a window out of reach
                costs[rounding] = evaluate(replace(instance, rounding=rounding), solution).cost
    # A whole number is more likely a sum of rounded legs than a rounded sum.
    exactly = [name for name, value in costs.items() if _is_exact(value, stated)]
    nearly = [name for name, value in costs.items() if abs(value - float(stated)) < _digit(stated)]
    fitting = (exactly or nearly) if _digit(stated) == 1 else nearly
    if instance.rounding in fitting:
        return
    scaled = {name: scale for name, value in costs.items() if (scale := _scale(value, stated))}
    difference = f"the stated cost is {stated}, but these routes cost {figure(cost)}"
    if name := next(iter(fitting or scaled), None):
        unit = "" if fitting else f", scaled by {figure(scaled[name])}"
        notes.warnings.append(
            f"{difference} with the rounding '{instance.rounding}'; "
            f"it fits the rounding '{name}'{unit} (--rounding {name})"
        )
    else:
        notes.warnings.append(f"{difference}: the stops, the routes or the options have changed")


def _is_exact(cost: float, stated: Decimal) -> bool:
    return abs(cost - float(stated)) <= 1e-9 * abs(cost)


def _digit(stated: Decimal) -> float:
    """Return the place value of the last digit that was written."""
    return 10.0 ** min(0, int(stated.as_tuple().exponent))


def _scale(cost: float, stated: Decimal) -> float | None:
    """Return the power of ten by which the two differ, if they share three digits or more."""
    tolerance = max(SCALED_TOLERANCE * float(stated), _digit(stated))
    fitting = (scale for scale in SCALES if abs(scale * cost - float(stated)) < tolerance)
    return next(fitting, None) if float(stated) >= 100 * _digit(stated) else None
