"""Carrying out runs: each is timed on cores of its own, and checked by our evaluation."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING

from ...data import InputError, Instance, Solution, evaluate, write_solution
from ...data.common.errors import figure
from ...learning.batch import run_batch
from .cores import count_cores, own_cores
from .peers import PEERS
from .results import RunRecord, Trace, append_result, gap_to, one_line
from .specs import SolverSpec
from .timeout import call_with_timeout

if TYPE_CHECKING:
    from ...solver import Progress

MESSAGE_LENGTH = 500
OVERRUN_FACTOR, OVERRUN_SECONDS = 1.5, 20  # a peer is stopped at this times its limit, plus this
TRACE_STEP = 1.2  # a trace keeps about one point each time the clock grows by this factor


@dataclass(frozen=True)
class PlannedRun:
    instance: Instance
    solver: SolverSpec
    record: RunRecord  # what is known beforehand, such as the time limit
    max_iterations: int | None = None
    stop_at_reference: bool = False

    @property
    def amount(self) -> float:
        """The run's limit, in seconds or in iterations."""
        return self.record.time_limit or self.max_iterations or 0


def carry_out(
    runs: Sequence[PlannedRun],
    output: Path,
    solutions: Path | None,
    jobs: int,
    scheduler: str | None,
) -> Iterator[RunRecord]:
    """Execute the runs, and save and yield each one's record as it ends."""
    batch = run_batch(execute, runs, jobs=jobs, scheduler=scheduler)
    with closing(batch):
        for outcome in batch:
            message = one_line(outcome.error or "")[:MESSAGE_LENGTH]
            failure = replace(outcome.task.record, status="failed", message=message)
            record, solution = outcome.value or (failure, None)
            if solutions and solution is not None and record.status == "ok":
                path = solutions / _file_name(record)
                write_solution(path, solution, record.cost, instance=outcome.task.instance)
            append_result(output, record)
            yield record


def _file_name(record: RunRecord) -> str:
    """The name includes the budget and the checksum, since runs can differ in those alone."""
    parts = record.instance, record.solver, record.budget, record.seed, record.checksum
    return "_".join(re.sub(r"[^\w.=+]+", "-", str(part)) for part in parts) + ".sol"


def execute(run: PlannedRun) -> tuple[RunRecord, Solution | None]:
    """Carry out the run. Loading and compiling happen before the clock starts."""
    available = count_cores()
    cores = available if run.solver.workers == "all" else min(run.solver.workers, available)
    # The result of a run that counts iterations does not depend on what shares its core.
    with nullcontext() if run.max_iterations else own_cores(cores):
        if refusal := _prepare(run):
            return replace(run.record, status="unsupported", message=refusal), None
        solution, record = _solve_with_peer(run) if run.solver.is_peer else _solve_with_ours(run)
    return _judge(run.instance, solution, replace(record, cores=cores)), solution


def _prepare(run: PlannedRun) -> str | None:
    """Compile the solver, or say why it does not support the instance."""
    if run.solver.is_peer:
        return PEERS[run.solver.name].refusal(run.instance)
    from ...solver import choose_method, compile_method

    try:
        method = choose_method(run.instance, run.solver.name)
    except InputError as refusal:
        return str(refusal)
    compile_method(method)
    return None


def _solve_with_peer(run: PlannedRun) -> tuple[Solution, RunRecord]:
    peer = PEERS[run.solver.name]
    (solution, iterations), seconds = call_with_timeout(
        partial(peer.solve_timed, run.instance, run.amount, run.record.seed),
        OVERRUN_FACTOR * run.amount + OVERRUN_SECONDS,
    )
    return solution, replace(run.record, seconds=round(seconds, 3), iterations=iterations)


def _solve_with_ours(run: PlannedRun) -> tuple[Solution, RunRecord]:
    from ...solver import solve

    started = time.perf_counter()
    result = solve(
        run.instance,
        method=run.solver.name,
        time_limit=run.record.time_limit,
        max_iterations=run.max_iterations,
        seed=run.record.seed,
        workers=run.solver.workers,
        guidance=run.solver.guidance,
        parameters=run.solver.parameters,
        on_progress=partial(_is_at_reference, run.record) if run.stop_at_reference else None,
    )
    record = replace(
        run.record,
        seconds=round(time.perf_counter() - started, 3),
        iterations=result.iterations,
        restarts=result.restarts,
        restart_threshold=fmean(result.restart_thresholds) if result.restarts else None,
        trace=thin_out(result.history),
    )
    return result.solution, record


def _is_at_reference(record: RunRecord, progress: "Progress") -> bool:
    if record.reference is None or progress.cost > record.reference:
        return False
    if record.objective != "vehicles-first":
        return True
    return len(progress.solution().routes) <= (record.reference_vehicles or 0)


def thin_out(history: Sequence[tuple[float, float]]) -> Trace:
    """Keep the first point, the last, and enough between them for a logarithmic time axis."""
    kept = list(history[:1])
    for point, following in pairwise(history[1:]):
        if following[0] > TRACE_STEP * max(kept[-1][0], 0.001):
            kept.append(point)
    return (*kept, *history[1:][-1:])


def _judge(instance: Instance, solution: Solution, record: RunRecord) -> RunRecord:
    evaluation = evaluate(instance, solution)
    if not evaluation.feasible:
        reason = evaluation.violations[0] if solution.routes else "no solution was found"
        return replace(record, status="infeasible", message=reason)
    return replace(
        record,
        status="ok",
        cost=evaluation.cost,
        shortfall=" ".join(map(figure, evaluation.shortfall)) if any(evaluation.shortfall) else "",
        gap=gap_to(record.reference, evaluation.cost),
        vehicles=len(solution.routes),
    )
