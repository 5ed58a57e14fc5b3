"""Rows of pairs: a stop and one of its neighbours, and whether a good plan drives between them."""

import numpy as np
import pandas as pd

from ...data import InputError, Solution, evaluate
from ...solver import solve
from ...solver.kernels.problem import NEIGHBOURS
from ...solver.pairs.features import PAIR_FEATURES, StopPairs, pairs_obstacle
from .tasks import InstanceTask, Rows

#: Iterations a customer, for a day that comes without a plan.
LONG_RUN = 700
#: Most pairs are not consecutive. One in this many of those is kept, with this weight.
THINNING = 5


def make_rows(task: InstanceTask) -> Rows:
    instance = task.instance
    if obstacle := pairs_obstacle(instance):
        raise InputError(obstacle)
    random = task.random()
    following = np.zeros(instance.num_nodes, np.int64)
    plan = _good_plan(task, int(random.integers(2**31)))
    for visits in map(plan.visits, range(len(plan.routes))):
        following[visits[:-1]] = visits[1:]
    pairs = StopPairs(instance, instance.neighbours(NEIGHBOURS).astype(np.uint32))
    targets = pairs.candidates[1:].astype(np.int64)
    origins = 1 + np.indices(targets.shape)[0]
    is_leg = following[origins] == targets
    kept = is_leg | (random.random(targets.shape) < 1 / THINNING)
    values = pairs.features(origins[kept], targets[kept])
    columns = {
        "instance": task.name,
        "gap": 0.0,
        "origin": origins[kept],
        "target": targets[kept],
        "weight": np.where(is_leg[kept], 1, THINNING),
        "consecutive": is_leg[kept],
        **dict(zip(PAIR_FEATURES, values.T, strict=True)),
    }
    return pd.DataFrame(columns).to_dict("list")


def _good_plan(task: InstanceTask, seed: int) -> Solution:
    if task.published is not None:
        if violations := evaluate(task.instance, task.published).violations:
            raise InputError(f"its plan breaks a rule: {violations[0]}")
        return task.published
    iterations = task.iterations or LONG_RUN * task.instance.num_customers
    # Without guidance, the rows do not depend on what was learned from earlier rows.
    result = solve(
        task.instance, method=task.method, max_iterations=iterations, seed=seed, guidance="off"
    )
    if not result.feasible:
        raise InputError("a long run found no feasible solution")
    return result.solution


def checked(table: pd.DataFrame) -> pd.DataFrame:
    if table["consecutive"].dtype != bool:
        raise InputError("column 'consecutive' must hold true or false")
    if table[list(PAIR_FEATURES)].isna().any(axis=None):
        raise InputError("a feature is missing")
    weights = table.get("weight")
    if weights is None or weights.dtype.kind not in "iuf" or not weights.between(1e-9, 1e9).all():
        raise InputError("column 'weight' must hold a positive number in every row")
    return table


def labels(table: pd.DataFrame) -> pd.Series:
    return table["consecutive"].map({False: "other pairs", True: "consecutive pairs"})
