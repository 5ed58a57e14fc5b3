"""`routelens reproduce`: the tables and figures of the paper on Guided Multiple Search."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ...data.common.errors import counted
from ...data.common.files import check_writable
from ..benchmark.cores import count_cores
from ..console import ExitStatus, complain, inform, out, printable
from ..reproduction.scales import SCALES


def command(
    sets: Annotated[
        Path,
        typer.Option(metavar="DIR", help="The folder into which you fetched the sets X and XML."),
    ],
    output: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for index.html, tables and figures.")
    ],
    scale: Annotated[
        Literal["quick", "paper"],
        typer.Option(
            metavar="quick|paper",
            help="quick makes short, repeatable runs in about ten minutes on two cores. "
            "paper uses the paper's budgets, and takes over a week on one core.",
        ),
    ] = "quick",
    jobs: Annotated[int, typer.Option(min=1, metavar="N", help="The number of processes.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
) -> None:
    """Reproduce the paper on Guided Multiple Search, with its figures beside ours.

    This builds a data set, trains and explains the classifiers, and runs the solvers on the
    instances of Herdianto, Billot, Lucas and Sevaux. It first says how long that will take.
    If it is stopped, run it again to continue where it stopped.

    Example: `routelens reproduce --sets sets --jobs 2 --output paper`
    """
    # These load pandas and matplotlib, for which `routelens --help` should not wait.
    from ...solver import Guidance, compile_method
    from ..reproduction.experiments import Experiment
    from ..reproduction.models import LearningSteps
    from ..reproduction.page import unsolved_runs, write_reproduction

    chosen, folder, page = SCALES[scale], output / scale, output / "index.html"
    check_writable(page)
    experiment = Experiment(sets, chosen, folder)
    steps = LearningSteps(sets / "XML", chosen.dataset_instances, folder)
    shared, alone = steps.seconds_left()
    inform(_forecast(shared + experiment.seconds_left(), alone, jobs, scheduler))

    try:
        if scheduler is None:
            for method in ("mns-ts", "guided-ms", "ms"):  # here once, and not in every process
                compile_method(method, lambda: inform("Compiling a solver."))
        models = steps.run(jobs, scheduler)
        runs = experiment.run(Guidance(models["mns-ts"].weights), jobs, scheduler)
    except KeyboardInterrupt:
        inform(f"What is finished stays in {folder}. Run the same command to go on from there.")
        raise
    write_reproduction(output, chosen, models, runs)
    out.print(printable(str(page)), soft_wrap=True)
    if unsolved := unsolved_runs(runs):
        complain(
            f"{counted(len(unsolved), 'run')} found no solution, so the page is incomplete. "
            f"The first: {unsolved[0].message}. The same command repeats the runs that failed"
        )
        raise typer.Exit(ExitStatus.INFEASIBLE)


def _forecast(shared: float, alone: float, jobs: int, scheduler: str | None) -> str:
    """`shared` is the seconds of work that can be spread over cores, and `alone` the rest."""
    if scheduler is not None:
        return (
            f"This will take about {_duration(shared)} of one core, which the cluster's workers "
            f"share, and {_duration(alone)} on this machine."
        )
    cores = min(jobs, count_cores())
    return (
        f"This will take about {_duration(shared / cores + alone)} on {counted(cores, 'core')}, "
        "and a minute more if the solvers have to be compiled."
    )


def _duration(seconds: float) -> str:
    for unit, length in (("day", 86_400), ("hour", 3600)):
        if seconds >= 2 * length:
            return counted(round(seconds / length), unit)
    return counted(max(1, round(seconds / 60)), "minute")
