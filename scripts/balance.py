"""What `--balance` gained and what it cost, in a sentence and as JSON."""

from typing import Any

from ..data.common.errors import counted
from ..data.outputs.view import SolutionView
from ..data.outputs.wording import duration, number
from ..solver import Balance

_DIFFERENT = {"shift": "shifts", "stops": "numbers of stops", "load": "loads"}


def describe_balance(balance: Balance, view: SolutionView) -> str:
    spread, before = (
        _amount(view, balance.measure, each) for each in (balance.spread, balance.cheapest_spread)
    )
    evenness = f"differ by up to {spread}" if balance.spread else "are equal"
    state = f"Balance: the {_DIFFERENT[balance.measure]} {evenness}"
    if not view.evaluation.feasible:
        return f"{state}. They were not balanced, because no feasible plan was found."
    if not balance.cheapest_spread:
        return f"{state}, at no extra cost."
    if balance.spread >= balance.cheapest_spread:
        return f"{state}. No more even plan was found: a larger --balance-within may allow one."
    before = before if balance.spread else f"a difference of {before}"
    state += f", against {before} in the cheapest plan found"
    if (extra := view.evaluation.cost - balance.cheapest_cost) <= 1e-9 * balance.cheapest_cost:
        return f"{state}, at no extra cost."
    share = f" ({extra / balance.cheapest_cost:.1%})" if balance.cheapest_cost else ""
    costs = f"{view.evaluation.cost:,.2f} instead of {balance.cheapest_cost:,.2f}"
    return f"{state}. That costs {extra:,.2f} more{share}: {costs}."


def balance_record(balance: Balance, view: SolutionView) -> dict[str, Any]:
    return {
        "measure": balance.measure,
        "spread": balance.spread,
        "cheapest_spread": balance.cheapest_spread,
        "cheapest_cost": balance.cheapest_cost,
        "extra_cost": view.evaluation.cost - balance.cheapest_cost,
    }


def _amount(view: SolutionView, measure: str, value: float) -> str:
    if measure == "shift":
        return duration(view.instance, value)
    if measure == "stops":
        return counted(round(value), "stop")
    return f"{number(value)} {view.instance.load_unit or ''}".rstrip()
