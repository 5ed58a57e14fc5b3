"""Which runs a benchmark consists of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from ...data import InputError
from .cases import Case
from .results import RunRecord, one_line
from .runs import PlannedRun
from .specs import SolverSpec


@dataclass(frozen=True)
class Budget:
    """What each run may spend: seconds, seconds for each customer, or iterations."""

    amount: float
    per_customer: bool = False
    in_iterations: bool = False
    stop_at_reference: bool = False

    def __post_init__(self) -> None:
        if not 0 < self.amount < math.inf:
            raise InputError(f"the budget must be positive, not {self}")

    def __str__(self) -> str:
        unit = "iterations" if self.in_iterations else "s"
        return f"{self.amount:.12g} {unit}" + (" per customer" if self.per_customer else "")

    def limits(self, customers: int, factor: float) -> tuple[float | None, int | None]:
        """Return the time limit and the iteration limit, of which one is None."""
        amount = self.amount * (customers if self.per_customer else 1) * factor
        return (None, math.ceil(amount)) if self.in_iterations else (amount, None)


def plan_runs(
    cases: Sequence[Case], solvers: Sequence[SolverSpec], seeds: int, budget: Budget
) -> tuple[list[PlannedRun], list[RunRecord]]:
    """Return the runs, and the records of those that fail because the instance is unreadable.

    Runs on several cores come first, then the longest, so that no core idles at the end.
    """
    if budget.in_iterations and (peers := [spec.label for spec in solvers if spec.is_peer]):
        raise InputError(f"{peers[0]} needs a time limit: only our methods stop after iterations")
    runs, unreadable = {}, []
    for case, seed, solver in product(cases, range(1, seeds + 1), solvers):
        record = RunRecord(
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
        time_limit, iterations = budget.limits(instance.num_customers, solver.time_factor)
        record = replace(
            record,
            time_limit=time_limit,
            customers=instance.num_customers,
            objective=instance.objective,
            rounding=instance.rounding,
            reference=case.reference.cost,
            reference_vehicles=case.reference.vehicles,
        )
        runs[record.key] = PlannedRun(
            instance, solver, record, iterations, budget.stop_at_reference
        )
    ordered = sorted(runs.values(), key=lambda run: (run.solver.workers == 1, -run.amount))
    return ordered, unreadable
