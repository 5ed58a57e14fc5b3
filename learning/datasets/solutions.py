"""Rows of solutions: the features of each instance's reference, and of a near-optimal solution."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...data import InputError, Instance, Solution
from ...data.model.constraints import direction_matters
from ...data.model.geometry import Floats
from ...features import extract
from .runs import gap, reference_and_near
from .tasks import InstanceTask, Rows

LABELS = OPTIMAL, BEST_FOUND, NEAR_OPTIMAL = "optimal", "best-found", "near-optimal"


def make_rows(task: InstanceTask) -> Rows:
    random = task.random()
    reference, near = reference_and_near(task, random)
    labelled = {BEST_FOUND if task.published is None else OPTIMAL: reference, NEAR_OPTIMAL: near}
    rows = [
        {
            "instance": task.name,
            "label": label,
            "source": run.source,
            "iterations": run.iterations,
            "cost": run.cost,
            "gap": gap(run, reference),
            **extract(task.instance, _in_random_directions(task.instance, run.solution, random)),
        }
        for label, run in labelled.items()
    ]
    return {column: [row[column] for row in rows] for column in rows[0]}


def _in_random_directions(
    instance: Instance, solution: Solution, random: np.random.Generator
) -> Solution:
    """Hide the direction in which a solver writes its routes, unless direction matters."""
    if direction_matters(instance):
        return solution
    return Solution([route[::-1] if random.random() < 0.5 else route for route in solution.routes])


def checked(table: pd.DataFrame) -> pd.DataFrame:
    """The rows in pairs, each instance's reference first."""
    if not table["label"].isin(LABELS).all():
        raise InputError(f"a label is none of {', '.join(LABELS)}")
    names = table["instance"].to_numpy(str)
    counts = pd.Series(is_reference(table)).groupby(names).agg(["sum", "size"])
    for name in counts.index[(counts["sum"] != 1) | (counts["size"] != 2)]:
        raise InputError(f"instance {name} needs exactly one near-optimal row and one better row")
    return table.iloc[np.lexsort((~is_reference(table), names))]


def labels(table: pd.DataFrame) -> pd.Series:
    return table["label"]


def is_reference(table: pd.DataFrame) -> NDArray[np.bool_]:
    """The class to predict: true for the optimal and best-found rows."""
    return (table["label"] != NEAR_OPTIMAL).to_numpy(bool)


def near_optimal_gaps(table: pd.DataFrame) -> Floats:
    """One gap for each instance, in percent."""
    return table["gap"].to_numpy(float)[~is_reference(table)]
