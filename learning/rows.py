"""The work on one instance: a reference solution, a near-optimal one, and their rows."""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..data import InputError, Instance, Solution, evaluate, read_instance, read_solution
from ..features import extract
from ..solver import solve
from .edges import direction_matters, edge_columns
from .formats import FORMAT_VERSION
from .local_kinds import SOLUTIONS
from .swaps import swap_columns

Row = dict[str, Any]

# Iterations per customer. These give a mean gap of about 2% on XML100.
SHORT_RUN = {"sisr": 16.0, "ms": 0.05, "guided": 1.25, "alns": 16.0}
SHORT_RUN["guided-ms"] = SHORT_RUN["ms"]
LOCAL_RUN = 16  # short runs, so that edges and swaps come from solutions that are hard to improve
LONG_RUN, LONG_RUN_METHOD = 1500, "sisr"
WIDEST_WANTED_GAP = 5.0  # percent
ATTEMPTS = 8
SAME_COST = 1e-7  # percent; sums of fractional distances differ by this much


@dataclass(frozen=True)
class Task:
    """All that a worker needs, since it may not see our files."""

    name: str
    instance_file: bytes
    solution_file: bytes | None
    method: str
    seed: int
    rows: str

    def fingerprint(self) -> str:
        """Equal for tasks that give the same rows."""
        return hashlib.sha256(repr((FORMAT_VERSION, self)).encode()).hexdigest()


class Found(NamedTuple):
    solution: Solution
    cost: float
    source: str
    iterations: int


def make_rows(task: Task) -> list[Row]:
    """The instance's reference row and near-optimal row; `InputError` says why there are none.

    For a table of edges or swaps there is one row, whose lists have an entry for each of them.
    """
    instance, published = _parse(task)
    name_digest = hashlib.sha256(task.name.encode()).digest()
    random = np.random.default_rng([task.seed, *name_digest])
    if task.rows == "swaps":
        good = _good_solution(task, instance, published, random)
        return [_local_row(task, 0.0, swap_columns(instance, good.solution, random))]
    reference, near = _solutions(task, instance, published, random)
    if task.rows == "edges":
        columns = edge_columns(instance, near.solution, reference.solution)
        return [_local_row(task, _gap(near, reference), columns)]
    labelled = {"best-found" if published is None else "optimal": reference, "near-optimal": near}
    return [
        {
            "instance": task.name,
            "label": label,
            "source": found.source,
            "iterations": found.iterations,
            "cost": found.cost,
            "gap": _gap(found, reference),
            **extract(instance, _in_random_directions(instance, found.solution, random)),
        }
        for label, found in labelled.items()
    ]


def _local_row(task: Task, gap: float, columns: dict[str, NDArray]) -> Row:
    lists = {column: values.tolist() for column, values in columns.items()}
    return {"instance": task.name, "gap": gap, **lists}


def _good_solution(
    task: Task, instance: Instance, published: Solution | None, random: np.random.Generator
) -> Found:
    if instance.num_customers < 2:
        raise InputError("a swap needs two customers")
    if published is not None:
        return _checked(instance, published)
    found = _run(instance, task.method, round(_run_length(instance, task)), random)
    if found is None:
        raise InputError("the run found no feasible solution")
    return found


def _run_length(instance: Instance, task: Task) -> float:
    runs = 1 if task.rows == SOLUTIONS else LOCAL_RUN
    return SHORT_RUN[task.method] * instance.num_customers * runs


def _solutions(
    task: Task, instance: Instance, published: Solution | None, random: np.random.Generator
) -> tuple[Found, Found]:
    """The reference, and the best short run that is strictly worse."""
    if published is None:
        reference = _run(instance, LONG_RUN_METHOD, LONG_RUN * instance.num_customers, random)
        if reference is None:
            raise InputError("a long run found no feasible solution")
    else:
        reference = _checked(instance, published)

    runs = _short_runs(instance, task, reference, random)
    best = min(runs, key=_cost, default=reference)
    if _gap(best, reference) < -SAME_COST:
        if published is not None:
            raise InputError(
                f"the solution file is not optimal: it costs {reference.cost:g}, "
                f"and a short run found {best.cost:g}"
            )
        reference, runs = best, [*runs, reference]
    worse = [run for run in runs if _gap(run, reference) > SAME_COST]
    if not worse:
        raise InputError("no short run ended feasible and above the best cost")
    return reference, min(worse, key=_cost)


def _parse(task: Task) -> tuple[Instance, Solution | None]:
    with tempfile.TemporaryDirectory() as folder:
        instance_path, solution_path = Path(folder, "instance.vrp"), Path(folder, "solution.sol")
        instance_path.write_bytes(task.instance_file)
        solution_path.write_bytes(task.solution_file or b"")
        try:
            instance = read_instance(instance_path)
            return instance, None if task.solution_file is None else read_solution(solution_path)
        except InputError as error:
            message = str(error)
            for path in (instance_path, solution_path):
                for spelling in (str(path), path.name):
                    message = message.replace(spelling, task.name + path.suffix)
            raise InputError(message) from None


def _checked(instance: Instance, published: Solution) -> Found:
    evaluation = evaluate(instance, published)
    if not evaluation.feasible:
        raise InputError(f"the solution file is defective: {evaluation.violations[0]}")
    return Found(published, evaluation.cost, "solution file", 0)


def _short_runs(
    instance: Instance, task: Task, reference: Found, random: np.random.Generator
) -> list[Found]:
    """Run until a gap is positive yet small: shorter after an optimum, longer after a wide gap."""
    iterations = _run_length(instance, task)
    runs = []
    for _ in range(ATTEMPTS):
        run = _run(instance, task.method, max(1, round(iterations)), random)
        if run is not None:
            runs.append(run)
        if run is None or _gap(run, reference) > WIDEST_WANTED_GAP:
            iterations *= 1.5
        elif _gap(run, reference) <= SAME_COST:
            iterations /= 3
        else:
            break
    return runs


def _run(
    instance: Instance, method: str, iterations: int, random: np.random.Generator
) -> Found | None:
    seed = int(random.integers(2**31))
    # Without guidance, the rows do not depend on what was learned from earlier rows.
    result = solve(instance, method=method, max_iterations=iterations, seed=seed, guidance="off")
    if not result.feasible:
        return None
    return Found(result.solution, result.cost, result.method, iterations)


def _in_random_directions(
    instance: Instance, solution: Solution, random: np.random.Generator
) -> Solution:
    """Hide the direction in which a solver writes its routes, unless direction matters."""
    if direction_matters(instance):
        return solution
    return Solution([route[::-1] if random.random() < 0.5 else route for route in solution.routes])


def _cost(found: Found) -> float:
    return found.cost


def _gap(found: Found, reference: Found) -> float:
    if reference.cost == 0:
        raise InputError("the best solution costs nothing, so no gap is defined")
    return 100 * (found.cost - reference.cost) / reference.cost
