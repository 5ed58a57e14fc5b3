"""Which runs a benchmark consists of, and carrying out those that the results file lacks."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from ...data import InputError
from ...learning.batch import run_batch
from .cases import Case
from .results import Record, append_result, one_line
from .runs import Run, execute
from .specs import SolverSpec

MESSAGE_LENGTH = 500


@dataclass(frozen=True)
class Budget:
    seconds: float
    per_customer: bool

    def __post_init__(self) -> None:
        if not 0 < self.seconds < math.inf:
            raise InputError(f"the budget must be a positive time, not {self.seconds:g} s")

    def __str__(self) -> str:
        return f"{self.seconds:.12g} s" + (" per customer" if self.per_customer else "")

    def seconds_for(self, customers: int) -> float:
        return self.seconds * customers if self.per_customer else self.seconds


def plan_runs(
    cases: Sequence[Case], solvers: Sequence[SolverSpec], seeds: int, budget: Budget
) -> tuple[list[Run], list[Record]]:
    """Return the runs, and the records of those that fail because the instance is unreadable.

    Runs on several cores come first, then the longest, so that no core idles at the end.
    """
    runs, unreadable = {}, []
    for case, seed, solver in product(cases, range(1, seeds + 1), solvers):
        record = Record(
            instance=one_line(case.name),
            checksum=case.checksum,
            solver=one_line(solver.label),
            seed=seed,
            budget=str(budget),
        )
        if (instance := case.instance) is None:
            unreadable.append(replace(record, message=case.error))
            continue
        time_limit = budget.seconds_for(instance.num_customers) * solver.time_factor
        record = replace(
            record,
            time_limit=time_limit,
            customers=instance.num_customers,
            objective=instance.objective,
            rounding=instance.rounding,
            reference=case.reference.cost,
            reference_vehicles=case.reference.vehicles,
        )
        runs[record.key] = Run(instance, solver, time_limit, record)
    ordered = sorted(runs.values(), key=lambda run: (run.solver.workers == 1, -run.time_limit))
    return ordered, unreadable


def carry_out(
    runs: Sequence[Run], output: Path, jobs: int, scheduler: str | None
) -> Iterator[Record]:
    """Execute the runs, and save and yield each one's record as it ends."""
    # A peer's native code may crash, and ignores Ctrl-C.
    isolate = any(run.solver.is_peer for run in runs)
    batch = run_batch(execute, runs, jobs=jobs, scheduler=scheduler, isolate=isolate)
    with closing(batch):
        for outcome in batch:
            message = one_line(outcome.error or "")[:MESSAGE_LENGTH]
            record = outcome.value or replace(outcome.task.record, status="failed", message=message)
            append_result(output, record)
            yield record
