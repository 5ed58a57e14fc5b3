"""The runs that rows describe: a published or best-found solution, and a slightly worse one."""

from typing import NamedTuple

import numpy as np

from ...data import InputError, Instance, Solution, evaluate
from ...solver import solve
from .tasks import InstanceTask

# Iterations per customer. These give a mean gap of about 2% on XML100.
SHORT_RUN = {"sisr": 16.0, "ms": 0.05, "mns-ts": 25.0, "guided": 1.25, "alns": 16.0}
SHORT_RUN["guided-ms"] = SHORT_RUN["ms"]
LONG_RUN, LONG_RUN_METHOD = 1500, "sisr"
WIDEST_WANTED_GAP = 5.0  # percent
ATTEMPTS = 8
SAME_COST = 1e-7  # percent; sums of fractional distances differ by this much


class SourcedSolution(NamedTuple):
    solution: Solution
    cost: float
    source: str
    iterations: int


def reference_and_near(
    task: InstanceTask, random: np.random.Generator, length: int = 1
) -> tuple[SourcedSolution, SourcedSolution]:
    """Return the reference and a worse solution, from a run as long as `length` short runs."""
    instance, published = task.instance, task.published
    if published is None:
        reference = _run(instance, LONG_RUN_METHOD, LONG_RUN * instance.num_customers, random)
        if reference is None:
            raise InputError("a long run found no feasible solution")
    else:
        reference = _checked(instance, published)

    runs = _short_runs(task, reference, random, length)
    best = min(runs, key=lambda run: run.cost, default=reference)
    if gap(best, reference) < -SAME_COST:
        if published is not None:
            raise InputError(
                f"the solution file is not optimal: it costs {reference.cost:g}, "
                f"and a short run found {best.cost:g}"
            )
        reference, runs = best, [*runs, reference]
    worse = [run for run in runs if gap(run, reference) > SAME_COST]
    if not worse:
        raise InputError("no short run ended feasible and above the best cost")
    return reference, min(worse, key=lambda run: run.cost)


def _checked(instance: Instance, published: Solution) -> SourcedSolution:
    evaluation = evaluate(instance, published)
    if not evaluation.feasible:
        raise InputError(f"the solution file is defective: {evaluation.violations[0]}")
    return SourcedSolution(published, evaluation.cost, "solution file", 0)


def _short_runs(
    task: InstanceTask, reference: SourcedSolution, random: np.random.Generator, length: int
) -> list[SourcedSolution]:
    """Look for a small gap above 0. Shorten a run that is optimal, and lengthen a poor one."""
    iterations = SHORT_RUN[task.method] * task.instance.num_customers * length
    runs = []
    for _ in range(ATTEMPTS):
        run = _run(task.instance, task.method, max(1, round(iterations)), random)
        if run is not None:
            runs.append(run)
        if run is None or gap(run, reference) > WIDEST_WANTED_GAP:
            iterations *= 1.5
        elif gap(run, reference) <= SAME_COST:
            iterations /= 3
        else:
            break
    return runs


def _run(
    instance: Instance, method: str, iterations: int, random: np.random.Generator
) -> SourcedSolution | None:
    seed = int(random.integers(2**31))
    # Without guidance, the rows do not depend on what was learned from earlier rows.
    result = solve(instance, method=method, max_iterations=iterations, seed=seed, guidance="off")
    if not result.feasible:
        return None
    return SourcedSolution(result.solution, result.cost, result.method, iterations)


def gap(run: SourcedSolution, reference: SourcedSolution) -> float:
    if reference.cost == 0:
        raise InputError("the best solution costs nothing, so no gap is defined")
    return 100 * (run.cost - reference.cost) / reference.cost
