"""Which files of a folder are a company's own days, and which are the plans of those days."""

import warnings
from pathlib import Path

from ...data import InputError, InputWarning
from ...data.common.errors import listed
from ...data.plans.files import solution_file_of

DAY_SUFFIXES: tuple[str, ...] = (".vrp", ".xlsx", ".csv", ".json")
#: The plan of `monday.xlsx` is `monday-plan.xlsx`.
_PLAN, _PLAN_SUFFIXES = "-plan", (".xlsx", ".csv", ".json", ".sol")


def days_among(files: list[Path], shared: list[Path]) -> list[Path]:
    """Leave out the plans, and the files that all days share, such as a fleet."""
    left_out = {path.resolve() for path in shared}
    plans = {
        path: _plans_beside(path)
        for path in files
        if path.suffix.lower() in DAY_SUFFIXES
        and not path.stem.endswith(_PLAN)
        and path.resolve() not in left_out
    }
    matched = {plan.resolve() for each in plans.values() for plan in each}
    for path in files:
        looks_like_a_plan = path.stem.endswith(_PLAN) or path.suffix.lower() == ".sol"
        if looks_like_a_plan and path.resolve() not in matched:
            _warn(
                f"{path} is not used, as it is no day's plan. A plan has the name of its day, "
                f"followed by '{_PLAN}' and one of {', '.join(_PLAN_SUFFIXES)}"
            )
    if matched and (unplanned := sorted(day.name for day, own in plans.items() if not own)):
        _warn(f"no plan was found for {listed(unplanned)}, so the solver's own is used")
    return list(plans)


def plan_file_of(day: Path) -> Path | None:
    if not (plans := _plans_beside(day)):
        return None
    if len(plans) > 1:
        raise InputError(f"both {plans[0].name} and {plans[1].name} could be its plan; keep one")
    for twin in map(day.with_suffix, DAY_SUFFIXES):
        if twin.is_file() and not twin.samefile(day):
            raise InputError(f"{plans[0].name} could also be the plan of {twin.name}; keep one day")
    return plans[0]


def _plans_beside(day: Path) -> list[Path]:
    plans = (day.with_name(day.stem + _PLAN + suffix) for suffix in _PLAN_SUFFIXES)
    return [*filter(Path.is_file, plans), *filter(None, [solution_file_of(day)])]


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=5)
