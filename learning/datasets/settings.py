"""Rows of settings: runs of `guided` on one instance that differ only in their settings."""

import math

import pandas as pd

from ...data import InputError
from ...solver.settings.features import EARLY_FEATURES
from ...solver.settings.record import LEARNED, learned_settings
from ...solver.trial import run_trial
from .tasks import InstanceTask, Rows

RUNS = 8
#: In standard iterations.
LONGEST_RUN = 600_000
#: The longest budget is this many times the shortest.
_BUDGET_SPAN = 8
_FEWEST_SWEEPS, _MOST_SWEEPS = 80, 6000


def make_rows(task: InstanceTask) -> Rows:
    instance, random = task.instance, task.random()
    longest = min(task.iterations or LONGEST_RUN, _MOST_SWEEPS * instance.num_customers)
    span = min(_BUDGET_SPAN, max(1, longest / (_FEWEST_SWEEPS * instance.num_customers)))
    budget, seed = longest / span ** random.random(), int(random.integers(2**31))
    # A Latin hypercube, so that these few runs span each setting's range.
    shares = {name: (random.permutation(RUNS) + random.random(RUNS)) / RUNS for name in LEARNED}
    rows = []
    for run in range(RUNS):
        settings = learned_settings(
            {name: low * (high / low) ** shares[name][run] for name, (low, high) in LEARNED.items()}
        )
        trial = run_trial(instance, settings, budget, seed)
        if not 0 < trial.cost < math.inf:
            raise InputError("a run found no feasible solution, or one that costs nothing")
        row = {"instance": task.name, "iterations": trial.iterations, "cost": trial.cost}
        rows.append(row | {name: getattr(settings, name) for name in LEARNED} | trial.features)
    table = pd.DataFrame(rows)
    table.insert(1, "gap", 100 * (table["cost"] / table["cost"].min() - 1))
    return table.to_dict("list")


def checked(table: pd.DataFrame) -> pd.DataFrame:
    for name in LEARNED:
        if name not in table or table[name].dtype.kind not in "iuf" or not (table[name] > 0).all():
            raise InputError(f"it needs a column {name!r} of positive numbers")
    if table[list(EARLY_FEATURES)].isna().any(axis=None) or (table["gap"] < 0).any():
        raise InputError("a feature is missing, or a gap is negative")
    if (table["instance"].value_counts() < 2).any():
        raise InputError("every instance needs at least two runs")
    return table


def labels(table: pd.DataFrame) -> pd.Series:
    return (table["gap"] > 0).map({False: "best runs", True: "worse runs"})
