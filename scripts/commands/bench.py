"""`routelens bench`: run solvers side by side at equal time."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ...data import InputError
from ...data.common.errors import counted, how_to_install
from ...data.common.files import check_writable
from ..benchmark.cases import load_cases
from ..benchmark.comparison import compare
from ..benchmark.cores import CAN_PIN, count_cores
from ..benchmark.peers import PEERS
from ..benchmark.planning import Budget, plan_runs
from ..benchmark.resuming import ResultsFile
from ..benchmark.selection import Subset, find_instances
from ..benchmark.specs import SolverSpec, parse_solvers
from ..benchmark.tables import print_summaries
from ..console import ExitStatus, complain, inform, warn
from ..options import Objective, printed_warnings

QUICK_BUDGET = Budget(0.06, per_customer=True)


def command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH", help="Instance files, folders of them, or folders of sets."),
    ],
    output: Annotated[
        Path,
        typer.Option(metavar="FILE.csv", help="The results file. Each finished run adds a line."),
    ],
    solvers: Annotated[
        str,
        typer.Option(
            metavar="A,B",
            help="Methods of `solve`, and the other solvers hgs, pyvrp, ails and vroom.",
        ),
    ] = "auto",
    seeds: Annotated[int, typer.Option(min=1, metavar="N", help="Run the seeds 1 to N.")] = 1,
    seconds_per_customer: Annotated[
        float | None,
        typer.Option(metavar="S", help="Give each run S seconds per customer. Default: 0.06."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Give each run S seconds, whatever its size.")
    ] = None,
    max_iterations: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Stop each run after N iterations instead, so that its result is repeatable. "
            "Only our own methods support this.",
        ),
    ] = None,
    stop_at_reference: Annotated[
        bool,
        typer.Option(
            "--stop-at-reference",
            help="End a run of our methods once it reaches the reference cost. "
            "If that is a proven optimum, this saves time and changes no cost.",
        ),
    ] = False,
    subset: Annotated[
        Subset | None,
        typer.Option(
            metavar="NAME",
            help="Run only a standard subset of the instances. X, XL and the fleet sets have the "
            "subsets tuning and report. XML has xml-sample, paper and paper-relinking.",
        ),
    ] = None,
    objective: Objective = None,
    references: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.csv",
            help="Best-known costs, in the columns file and best_known. By default they come "
            "from a references.csv in the instance's folder or up to two folders above it, or "
            "else from the instance's .sol file.",
        ),
    ] = None,
    jobs: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many runs to do at the same time.")
    ] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    retry_failed: Annotated[
        bool,
        typer.Option("--retry-failed", help="Repeat the runs that ended in an error or overran."),
    ] = False,
    solutions: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save each feasible run as a .sol file here.")
    ] = None,
) -> None:
    """Run solvers side by side, each with the same time on one core.

    Runs that the output file already holds are skipped: repeat the command to resume, or to add
    solvers, seeds or instances. Then see `routelens compare`.

    Example: `routelens bench sets/X --subset tuning --solvers guided,hgs --output runs.csv`

    Add a solver's options after colons, as in `guided:guidance=off:workers=2`. If an option is
    unknown, the error lists the known ones. The other solvers need routelens's `bench` extra.

    The exit status is 1 if no run found a feasible solution.
    """
    budget = _choose_budget(seconds_per_customer, time_limit, max_iterations)
    budget = replace(budget, stop_at_reference=stop_at_reference)
    with printed_warnings():
        specs = parse_solvers(solvers)
    if scheduler is None:
        _check_this_machine(specs, jobs)
    check_writable(output)
    if solutions:
        check_writable(solutions / "run.sol")
    results = ResultsFile(output)
    with printed_warnings():
        cases = load_cases(find_instances(paths, subset), objective, references)
    runs, unreadable = plan_runs(cases, specs, seeds, budget)
    planned = [*unreadable, *(run.record for run in runs)]

    if retry_failed:
        results.forget_failures(planned)
    results.add(unreadable)
    left = len(results.missing(runs))
    inform(f"{counted(left, 'run')} to do; {output} already has {len(runs) - left}.")
    results.complete(runs, jobs, scheduler, solutions=solutions)
    records = results.records_of(planned)
    for comparison in compare(records):
        print_summaries(comparison)
    if not any(record.status == "ok" for record in records):
        complain("no run ended with a feasible solution")
        raise typer.Exit(ExitStatus.INFEASIBLE)


def _choose_budget(
    seconds_per_customer: float | None, time_limit: float | None, iterations: int | None
) -> Budget:
    budgets = {
        "--seconds-per-customer": (seconds_per_customer, {"per_customer": True}),
        "--time-limit": (time_limit, {}),
        "--max-iterations": (iterations, {"in_iterations": True}),
    }
    given = {
        option: Budget(amount, **unit)
        for option, (amount, unit) in budgets.items()
        if amount is not None
    }
    if len(given) > 1:
        first, second, *_ = given
        raise InputError(f"give either {first} or {second}, not both")
    return next(iter(given.values()), QUICK_BUDGET)


def _check_this_machine(specs: list[SolverSpec], jobs: int) -> None:
    cores = count_cores()
    available = counted(cores, "available core")
    for spec in specs:
        if spec.is_peer and not PEERS[spec.name].is_installed:
            needed = " and ".join(PEERS[spec.name].modules)
            raise InputError(f"{spec.name} needs {needed}. {how_to_install('bench')}")
        if spec.workers != "all" and spec.workers > cores:
            warn(f"{spec.label} has more workers than the {available}")
    if jobs > cores:
        effect = "wait for a free one" if CAN_PIN else "slow each other down"
        warn(f"there are more jobs than the {available}, so runs will {effect}")
