"""`routelens bench`: run solvers side by side at equal time."""

from pathlib import Path
from typing import Annotated

import typer

from ...data import InputError
from ...data.common.errors import counted
from ...data.common.files import check_writable
from ..benchmark.cases import load_cases
from ..benchmark.comparison import compare
from ..benchmark.cores import CAN_PIN, count_cores
from ..benchmark.peers import PEERS
from ..benchmark.planning import Budget, plan_runs
from ..benchmark.results import Record, read_results, write_results
from ..benchmark.runs import PlannedRun, carry_out
from ..benchmark.selection import Subset, find_instances
from ..benchmark.specs import SolverSpec, parse_solvers
from ..benchmark.tables import print_summaries
from ..console import inform, progress_bar, warn
from ..options import Objective, printed_warnings

QUICK_BUDGET = Budget(0.06, per_customer=True)


def command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH", help="Instance files, folders of them, or folders of sets."),
    ],
    output: Annotated[
        Path, typer.Option(metavar="FILE.csv", help="Gets a line for each run as it ends.")
    ],
    solvers: Annotated[
        str,
        typer.Option(metavar="A,B", help="Methods of `solve`, and the peers hgs, pyvrp and ails."),
    ] = "auto",
    seeds: Annotated[int, typer.Option(min=1, metavar="N", help="Run the seeds 1 to N.")] = 1,
    seconds_per_customer: Annotated[
        float | None,
        typer.Option(metavar="S", help="A run's budget, by size. Default: 0.06."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="A run's budget, whatever the size.")
    ] = None,
    subset: Annotated[
        Subset | None,
        typer.Option(
            metavar="NAME",
            help="Only tuning (10 of X), report (30 others) or xml-sample (100 of XML).",
        ),
    ] = None,
    objective: Objective = None,
    references: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.csv",
            help="Best-known costs, in the columns file and best_known. Default: a references.csv "
            "in the instance's folder or up to two above, or else its .sol file.",
        ),
    ] = None,
    jobs: Annotated[int, typer.Option(min=1, metavar="N", help="Runs at the same time.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    retry_failed: Annotated[
        bool,
        typer.Option("--retry-failed", help="Repeat the runs that ended in an error or overran."),
    ] = False,
    solutions: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Gets a .sol file for each feasible run.")
    ] = None,
) -> None:
    """Run solvers side by side, each with the same time on one core.

    Runs that the output file already holds are skipped: repeat the command to resume, or to add
    solvers, seeds or instances. Then see `routelens compare`.

    Example: `routelens bench sets/X --subset tuning --solvers guided,hgs --output runs.csv`

    A solver's options follow colons, as in `guided:guidance=off:workers=2`. An unknown option
    lists the known ones. The peers need routelens's `bench` extra.
    """
    budget = _choose_budget(seconds_per_customer, time_limit)
    specs = parse_solvers(solvers)
    if scheduler is None:
        _check_this_machine(specs, jobs)
    check_writable(output)
    if solutions:
        check_writable(solutions / "run.sol")
    saved = read_results(output, to_extend=True) if output.exists() else []
    with printed_warnings():
        cases = load_cases(find_instances(paths, subset), objective, references)
    runs, unreadable = plan_runs(cases, specs, seeds, budget)
    planned = {record.key for record in (*unreadable, *(run.record for run in runs))}

    if retry_failed:
        # By name, because mending an unreadable file changes its checksum.
        names = {key._replace(checksum="") for key in planned}
        saved = [
            record
            for record in saved
            if record.status != "failed" or record.key._replace(checksum="") not in names
        ]
    done = {record.key for record in saved}
    saved += [record for record in unreadable if record.key not in done]
    write_results(output, saved)  # also drops a line that a kill cut short

    remaining = [run for run in runs if run.record.key not in done]
    finished = len(runs) - len(remaining)
    inform(f"{counted(len(remaining), 'run')} to do; {output} already has {finished}.")
    if remaining:
        saved += _run_with_progress(remaining, output, solutions, jobs, scheduler)
    for comparison in compare([record for record in saved if record.key in planned]):
        print_summaries(comparison)


def _choose_budget(seconds_per_customer: float | None, time_limit: float | None) -> Budget:
    if seconds_per_customer is None:
        return QUICK_BUDGET if time_limit is None else Budget(time_limit, per_customer=False)
    if time_limit is not None:
        raise InputError("give either --seconds-per-customer or --time-limit, not both")
    return Budget(seconds_per_customer, per_customer=True)


def _check_this_machine(specs: list[SolverSpec], jobs: int) -> None:
    cores = count_cores()
    available = counted(cores, "available core")
    for spec in specs:
        if spec.is_peer and not PEERS[spec.name].is_installed:
            raise InputError(
                f"{spec.name} needs {' and '.join(PEERS[spec.name].modules)}: "
                "install routelens with its 'bench' extra"
            )
        if spec.workers != "all" and spec.workers > cores:
            warn(f"{spec.label} has more workers than the {available}")
    if jobs > cores:
        effect = "wait for a free one" if CAN_PIN else "slow each other down"
        warn(f"there are more jobs than the {available}, so runs will {effect}")


def _run_with_progress(
    runs: list[PlannedRun], output: Path, solutions: Path | None, jobs: int, scheduler: str | None
) -> list[Record]:
    records, seconds_done = [], 0.0
    with progress_bar("Benchmarking", sum(run.time_limit for run in runs)) as update:
        try:
            for record in carry_out(runs, output, solutions, jobs, scheduler):
                records.append(record)
                inform(f"{len(records)}/{len(runs)} {_describe(record)}")
                seconds_done += record.time_limit or 0
                update(seconds_done)
        except KeyboardInterrupt:
            inform(f"Interrupted. Finished runs are in {output}; repeat the command to resume.")
            raise
    return records


def _describe(record: Record) -> str:
    run = f"{record.instance}, {record.solver}, seed {record.seed}"
    if record.status != "ok":
        return f"{run}: {record.status}: {record.message}"
    gap = "" if record.gap is None else f" (gap {record.gap:z.3f}%)"
    return f"{run}: {record.cost:.8g}{gap} in {record.seconds:.1f} s"
