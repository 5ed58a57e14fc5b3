"""Which runs a benchmark consists of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from ...data import InputError
from .cases import Case
from .results import Record, one_line
from .runs import PlannedRun
from .specs import SolverSpec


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
) -> tuple[list[PlannedRun], list[Record]]:
    """Return the runs, and the records of those that fail because the instance is unreadable.

    Runs on several cores come first, then the longest, so that no core idles at the end.
    """
    runs, unreadable = {}, []
    for case, seed, solver in product(cases, range(1, seeds + 1), solvers):
        record = Record(
            instance=one_line(case.name),
            set=one_line(case.set),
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
        runs[record.key] = PlannedRun(instance, solver, time_limit, record)
    ordered = sorted(runs.values(), key=lambda run: (run.solver.workers == 1, -run.time_limit))
    return ordered, unreadable
