"""The rows that one instance gives."""

import hashlib
from typing import Any

import numpy as np

from ...data import Instance, Solution
from ...data.instance import direction_matters
from ...features import extract
from ..formats import EDGES
from .edges import edge_columns
from .runs import gap, reference_and_near
from .task import Task

Row = dict[str, Any]


def make_rows(task: Task) -> list[Row]:
    """The instance's reference row and near-optimal row; `InputError` says why there are none.

    For a table of edges there is one row, whose lists have an entry for each near-optimal edge.
    """
    instance, published = task.parse()
    name_digest = hashlib.sha256(task.name.encode()).digest()
    random = np.random.default_rng([task.seed, *name_digest])
    reference, near = reference_and_near(task, instance, published, random)
    if task.rows == EDGES:
        columns = edge_columns(instance, near.solution, reference.solution)
        lists = {column: values.tolist() for column, values in columns.items()}
        return [{"instance": task.name, "gap": gap(near, reference), **lists}]
    labelled = {"best-found" if published is None else "optimal": reference, "near-optimal": near}
    return [
        {
            "instance": task.name,
            "label": label,
            "source": found.source,
            "iterations": found.iterations,
            "cost": found.cost,
            "gap": gap(found, reference),
            **extract(instance, _in_random_directions(instance, found.solution, random)),
        }
        for label, found in labelled.items()
    ]


def _in_random_directions(
    instance: Instance, solution: Solution, random: np.random.Generator
) -> Solution:
    """Hide the direction in which a solver writes its routes, unless direction matters."""
    if direction_matters(instance):
        return solution
    return Solution([route[::-1] if random.random() < 0.5 else route for route in solution.routes])
