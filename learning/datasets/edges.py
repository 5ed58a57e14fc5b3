"""Rows of edges: each edge of a near-optimal solution, and whether the reference lacks it."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...data import InputError, Instance, Solution, fleet_constraints
from ...data.model.constraints import direction_matters
from .edge_features import EDGE_FEATURES, edge_features, edges_of
from .runs import gap, reference_and_near
from .tasks import InstanceTask, Rows

#: A run is as long as this many short runs, so that it leaves only the edges that are hard to fix.
RUN_LENGTH = 16


def make_rows(task: InstanceTask) -> Rows:
    if constraints := fleet_constraints(task.instance):
        raise InputError(f"the features of edges do not apply to {' or '.join(constraints)}")
    reference, near = reference_and_near(task, task.random(), RUN_LENGTH)
    origins, targets = edges_of(near.solution)
    edges = {
        "instance": task.name,
        "gap": gap(near, reference),
        "origin": origins,
        "target": targets,
        "wrong": wrong_edges(task.instance, near.solution, reference.solution),
        **edge_features(task.instance, near.solution),
    }
    return pd.DataFrame(edges).to_dict("list")


def wrong_edges(instance: Instance, solution: Solution, reference: Solution) -> NDArray[np.bool_]:
    """Which edges of `solution` the reference lacks. Direction counts only where it matters."""
    nodes = instance.num_customers + 1
    origins, targets = edges_of(reference)
    right = [origins * nodes + targets]
    if not direction_matters(instance):
        right.append(targets * nodes + origins)
    origins, targets = edges_of(solution)
    return ~np.isin(origins * nodes + targets, right)


def checked(table: pd.DataFrame) -> pd.DataFrame:
    if table["wrong"].dtype != bool:
        raise InputError("column 'wrong' must hold true or false")
    if table[list(EDGE_FEATURES)].isna().any(axis=None):
        raise InputError("a feature is missing")
    return table


def labels(table: pd.DataFrame) -> pd.Series:
    return table["wrong"].map({False: "right edges", True: "wrong edges"})
