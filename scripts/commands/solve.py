"""`routelens solve`"""

import math
import time
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ... import solver
from ...data import InputError, Instance, Solution
from ...data.common.errors import counted
from ...data.outputs.records import solution_record
from ...data.outputs.view import SolutionView
from ...data.outputs.wording import describe_problem, number
from ...solver.changes import in_order_of
from ...solver.solving import default_time_limit
from .. import dispatching, options
from ..balance import balance_record, describe_balance
from ..changes import changes_record, describe_changes
from ..console import ExitStatus, err, inform, out, print_json, printable, warn
from ..day_in_progress import read_in_progress, with_former_vehicles
from ..monitor import Checkpoints, InterruptRequest, announce_compiling, live_progress
from ..outputs.destinations import Destinations
from ..outputs.terminal import print_changes, print_solution

START_UP_SECONDS = 1  # added to the solver's default limit, which has no start-up to cover
SHORTEST_SEARCH = 0.25  # seconds; better than an unsearched solution after a slow start-up


def _search(metavar: str, help: str, **settings: Any) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Search", **settings)


Method = Annotated[
    str,
    _search(
        "NAME",
        f"One of {', '.join(solver.METHODS)}. auto picks guided if the task is to minimise the "
        "distance from one depot and only the vehicles' capacity and number are limited. "
        "Otherwise it picks alns.",
    ),
]
TimeLimit = Annotated[
    float | None,
    _search(
        "SECONDS",
        "Stop after this time, which includes start-up and reading. If you give no limit of any "
        "kind, the time depends on the number of customers.",
    ),
]
MaxIterations = Annotated[
    int | None,
    _search("N", "Stop after N iterations. The same seed then gives the same routes.", min=0),
]
MaxStall = Annotated[
    int | None,
    _search("N", "Stop after N iterations in a row that find no better solution.", min=1),
]
Seed = Annotated[int, _search("N", "Seed of the random numbers.", min=0)]
Workers = Annotated[str, _search("N|all", "The number of threads, or all for one on each core.")]
Guidance = Annotated[
    str,
    _search(
        "NAME|FILE",
        "What guides the search: learned, paper, off, or a guidance.json that explain wrote.",
    ),
]
Operators = Annotated[
    str | None,
    _search(
        "A,B,...", "Run alns with these operators only. The result of any alns run lists the names."
    ),
]


@options.with_problem_options
def command(
    context: typer.Context,
    instance_file: options.InstanceFile,
    *,
    method: Method = "auto",
    time_limit: TimeLimit = None,
    max_iterations: MaxIterations = None,
    max_stall: MaxStall = None,
    seed: Seed = 0,
    workers: Workers = "1",
    guidance: Guidance = "learned",
    operators: Operators = None,
    initial: dispatching.Initial = None,
    now: dispatching.Now = None,
    broken: dispatching.Broken = None,
    keep: dispatching.Keep = None,
    move_cost: dispatching.MoveCost = None,
    balance: dispatching.BalanceBy = None,
    balance_within: dispatching.BalanceWithin = None,
    problem: options.ProblemOptions,
    output: options.Outputs = None,
    plot: options.Plot = None,
    report: options.Report = None,
    driver_pages: options.DriverPages = None,
    as_json: options.AsJson = False,
) -> None:
    """Find routes for an instance or a table of stops.

    Example: `routelens solve stops.csv --capacity 40 --output routes.csv --report routes.html`

    A table of stops has the columns `id,x,y,demand` or `id,lat,lon,demand`, and may add
    `earliest`, `latest` and `service`. The depot is the row that is named or marked as a depot,
    or else the first row. A workbook has the sheet `Stops`, and may have `Vehicles`, `Depots`,
    `Distances` and `Durations`. The command says how it read the table. If that is wrong, correct
    it with `--column`, `--ignore` or `--depot`.

    Ctrl-C stops the search, then prints and saves the best solution so far. Exit status: 0 done,
    1 no feasible solution found, 2 bad input, 130 interrupted.
    """
    if time_limit is not None and not 0 <= time_limit < math.inf:
        raise InputError(f"--time-limit must be 0 or more seconds, not {time_limit:g}")
    asked = dispatching.DispatchingOptions(
        initial, now, broken or (), keep, move_cost, balance, balance_within
    )
    destinations = Destinations(output or [], plot, report, driver_pages)
    destinations.check_paths(inputs=[instance_file, *problem.files, Path(guidance)])
    reading_started = time.monotonic()
    instance = read_in_progress(problem, instance_file) if now else problem.read(instance_file)
    if instance.osrm:  # waiting for the server is outside the time limit
        context.obj += time.monotonic() - reading_started
    destinations.check_formats(instance)
    # A planner who named no method has no use for its statistics.
    routes_only = instance.ids is not None and method == "auto" and not operators
    plan = None
    if initial:
        instance = with_former_vehicles(instance, initial, asked.time(instance))
        plan = options.read_initial(initial, instance)
        if now and plan.solution.log is None and (plan.cancelled or not plan.has_times):
            warn(
                f"{initial} does not hold the times that were planned, so the past is worked out "
                "again from the problem as it is now, without any earlier delay, breakdown or "
                "cancelled stop"
            )
    changing = asked.settings(instance, plan and plan.solution)
    needs_alns = operators or move_cost or balance or "now" in changing
    method = solver.choose_method(
        instance, "alns" if needs_alns and method == "auto" else method, keep
    )
    if time_limit is None and max_iterations is None and max_stall is None:
        time_limit = default_time_limit(instance) + START_UP_SECONDS
    with options.printed_warnings():
        loaded_guidance = solver.load_guidance(guidance) or "off"
    settings = {
        "max_iterations": max_iterations,
        "max_stall": max_stall,
        "seed": seed,
        "workers": _workers(workers),
        "guidance": loaded_guidance,
        **changing,
        "parameters": _parameters(method, operators),
    }
    inform(f"{instance.name}: {describe_problem(instance)}")
    inform(f"Method {method}, {_describe_limits(time_limit, max_iterations, max_stall)}.")

    interrupt = InterruptRequest()
    with interrupt.listening():
        started = context.obj + solver.compile_method(method, lambda: announce_compiling(method))
        result = _solve(instance, method, time_limit, started, settings, destinations, interrupt)
        if not routes_only or guidance != "learned":
            inform(result.guidance_effect)
        view = SolutionView(instance, result.solution, result, interrupt.made, routes_only)
        added = {}
        if plan and result.changes is not None:
            sentences = describe_changes(plan, result.changes, view)
            view = replace(view, changes=sentences, change_rows=result.changes.table)
            added["changes"] = changes_record(plan, result.changes, view)
        if result.balance:
            view = replace(view, balance=describe_balance(result.balance, view))
            added["balance"] = balance_record(result.balance, view)
        # Saving comes first, and printing follows even if it failed: either can keep the result.
        saved = destinations.save_solution(view)
        _print(view, added, as_json=as_json, abridge=saved and bool(output))
        drawn = destinations.illustrate(view)

    if interrupt.made:
        raise typer.Exit(ExitStatus.INTERRUPTED)
    if not (saved and drawn):
        raise typer.Exit(ExitStatus.BAD_INPUT)
    if not result.feasible:
        _explain_failure(view, keep, has_begun="now" in changing)
        raise typer.Exit(ExitStatus.INFEASIBLE)


def _explain_failure(view: SolutionView, keep: str | None, *, has_begun: bool) -> None:
    judged = view.evaluation
    faulty = {breach.route for breach in judged.breaches} - {None}
    if has_begun:
        faults = [counted(len(judged.unserved), "stop is", "stops are") + " unserved"]
        faults += [counted(len(faulty), "route breaks", "routes break") + " a rule"]
        told = " and ".join(compress(faults, (judged.unserved, faulty)))
        inform(f"The rest of the day cannot be planned without faults: {told}.")
    else:
        inform(f"No feasible solution was found. In the best attempt, {judged.violations[0]}.")
    reasons = {why.reason for why in view.unserved_reasons.values()}
    if keep and (faulty or not has_begun or reasons & {"no room", "no time left"}):
        inform(f"--keep {keep} may be the cause: without it, the plan's stops are free to move.")
    if view.instance.allow_unserved:
        return
    if has_begun and faulty:
        inform(
            "Goods on board are delivered even if that breaks a rule. With --allow-unserved, they "
            "go back to the depot instead."
        )
    elif has_begun:
        inform("The plan serves as many stops as it can. To accept it, add --allow-unserved.")
    else:
        inform(
            "With --allow-unserved, the plan serves as many stops as possible, and gives a reason "
            "for each stop that it leaves out."
        )


def _solve(
    instance: Instance,
    method: str,
    time_limit: float | None,
    started: float,
    settings: dict[str, Any],
    destinations: Destinations,
    interrupt: InterruptRequest,
) -> solver.Result:
    """Search for what is left of the time limit. The result's times count from `started`."""
    if instance.osrm:  # a map would wait for the server within the time limit
        others = [path for path in destinations.outputs if path.suffix.lower() != ".geojson"]
        destinations = replace(destinations, outputs=others)

    def save(best: Solution) -> bool:
        if settings["initial"] and best.log is None:  # its routes have no names yet
            best = in_order_of(instance, settings["initial"], best)
        return destinations.save_solution(SolutionView(instance, best), quiet=True)

    checkpoints = Checkpoints(save)

    def on_progress(progress: solver.Progress) -> bool:
        interrupt.defer = True
        progress = replace(progress, seconds=progress.seconds + spent)
        show(progress)
        if destinations.outputs and not interrupt.made:
            checkpoints.consider(progress)
        return interrupt.made

    with live_progress() as show:
        spent = time.monotonic() - started
        left = time_limit and max(time_limit - spent, min(time_limit, SHORTEST_SEARCH))
        try:
            with options.printed_warnings():
                result = solver.solve(
                    instance, method=method, time_limit=left, on_progress=on_progress, **settings
                )
        except solver.Interrupted as interruption:
            result = interruption.result
        interrupt.defer = True
    return replace(
        result,
        time_limit=time_limit,
        seconds=result.seconds + spent,
        history=tuple((seconds + spent, cost) for seconds, cost in result.history),
        restart_times=tuple(seconds + spent for seconds in result.restart_times),
    )


def _print(view: SolutionView, added: dict[str, Any], *, as_json: bool, abridge: bool) -> None:
    for line in view.changes:
        (err if as_json else out).print(printable(line), soft_wrap=True)
    if as_json:
        if view.balance:
            inform(view.balance)
        print_json(solution_record(view) | added)
    else:
        print_changes(view)
        print_solution(view, abridge=abridge)


def _workers(text: str) -> int | Literal["all"]:
    if text == "all":
        return "all"
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"--workers takes a whole number from 1, or all, not {text!r}")
    return int(text)


def _parameters(method: str, operators: str | None) -> Any:
    if operators is None:
        return None
    if method != "alns":
        raise InputError(f"--operators belongs to the method alns, not to {method}")
    return solver.AlnsParameters(operators=tuple(operators.replace(",", " ").split()))


def _describe_limits(seconds: float | None, iterations: int | None, stall: int | None) -> str:
    limits = [] if seconds is None else [f"time limit {number(seconds)} s"]
    if iterations is not None:
        limits.append(f"at most {counted(iterations, 'iteration')}")
    if stall is not None:
        limits.append(f"until {counted(stall, 'iteration brings', 'iterations bring')} no new best")
    return ", ".join(limits)
