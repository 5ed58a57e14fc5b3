"""`solve`: check the request, run a method, and have its answer judged."""

import math
import os
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from numbers import Real
from typing import Any, Literal

from ..data import InputError, InputWarning, Instance, Solution, evaluate
from ..data.common.limits import MAX_MAGNITUDE
from .balance import MEASURES
from .balanced_solving import solve_balanced
from .calming import calmed
from .changes import in_order_of, plan_changes
from .guidance import Guidance, load_guidance, with_shipped_parts
from .guidance_effect import describe_effect
from .initial import mended, within_instance
from .loop import Limits, SearchLoop
from .methods import SEARCHES, choose_method, compile_method
from .portfolio import Portfolio
from .ranges import check_number
from .ranking import rank
from .replanning.replanning import Replanning
from .replanning.solving import solve_rest
from .result import Interrupted, Progress, Result
from .search import Search, Setup

_MOST_WORKERS = 256


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    max_iterations: int | None = None,
    max_stall: int | None = None,
    seed: int = 0,
    workers: int | Literal["all"] = 1,
    guidance: str | os.PathLike[str] | Guidance | None = "learned",
    initial: Solution | Iterable[Iterable[int]] | None = None,
    keep: Literal["vehicles", "trips", "order"] | None = None,
    move_cost: float = 0.0,
    now: float | None = None,
    broken: Iterable[int] = (),
    balance: Literal["shift", "stops", "load"] | None = None,
    balance_within: float = 0.05,
    parameters: Any = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """Search for the cheapest routes.

    Parameters
    ----------
    method
        One of `METHODS`. "auto" picks ``guided`` for the shortest routes from one depot under a
        capacity, and ``alns`` for everything else.
    time_limit
        Seconds for set-up and search, without the one-time compilation. With no limit of any
        kind, it is 0.06 a customer, from 1 to 300.
    max_iterations
        The same seed, workers and iteration limit give the same routes on one kind of processor.
    max_stall
        Stop after this many iterations without a new best solution.
    workers
        Threads for this one solve, or "all" for one a core.
    guidance
        "learned", "paper", "off", a guidance file or a `Guidance`. A file replaces only those
        parts of the shipped guidance that it has.
    initial
        A solution, or its routes, to start from. One that is incomplete or infeasible is mended.
        The result is never worse than a feasible one, and its routes keep their numbers.
    keep
        With "vehicles", each stop of `initial` stays on its vehicle. With "trips", it also stays
        on its trip. With "order", the stops stay on their vehicles and keep their order.
    move_cost
        What it costs to move a stop of `initial` to another vehicle. It guides the search, and is
        no part of the result's cost.
    now
        `initial` has been followed until this time, which `Instance.done_at` may correct. What has
        begun stays as it is, goods on board stay on their vehicle, and nothing else starts earlier.
        A plan that was made with `now` keeps its past even if no later time is given.
    broken
        With `now`, the indices of the routes of `initial` whose vehicles have broken down.
    balance, balance_within
        Return the plan whose routes differ least in their shift, stops or load, among those that
        cost at most this share more than the cheapest. Half of the run goes to finding that one.
    parameters
        The method's own dataclass, such as `GuidedParameters`.
    on_progress
        Called about 20 times a second; returning True stops the search.

    Raises
    ------
    InputError
        If an argument is invalid or the method cannot honour the instance.
    Interrupted
        On Ctrl-C, with the best solution so far.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve takes an Instance, such as read_instance returns, not {type(instance).__name__}"
        )
    _check_replanning(keep, move_cost, initial)
    _check_balance(balance, balance_within)
    given = initial if initial is None or isinstance(initial, Solution) else Solution(initial)
    if now is None and given and given.log:
        now = given.log.now
    _check_day(instance, given, now, broken := [*broken], balance)
    asked = {"a cost for moving stops": move_cost, "balanced routes": balance}
    asked["a day that has begun"] = now is not None
    if method not in ("auto", "alns") and (unmet := [need for need, on in asked.items() if on]):
        raise InputError(f"the method {method} does not support {' or '.join(unmet)}; use alns")
    method = choose_method(instance, "alns" if any(asked.values()) else method, keep)
    if time_limit is None and max_iterations is None and max_stall is None:
        time_limit = default_time_limit(instance)
    limits = Limits(
        _seconds(time_limit),
        math.inf if max_iterations is None else _whole("max_iterations", max_iterations, 0),
        math.inf if max_stall is None else _whole("max_stall", max_stall, 1),
    )
    if given and now is not None:
        settings = {
            "method": method,
            "time_limit": time_limit,
            "max_iterations": max_iterations,
            "max_stall": max_stall,
            "seed": _whole("seed", seed, 0),
            "workers": _workers(workers),
            "guidance": guidance,
            "keep": keep,
            "move_cost": move_cost,
            "parameters": _parameters(method, parameters),
        }
        return solve_rest(Replanning(instance, given, now, broken), solve, settings, on_progress)
    setup = Setup(
        parameters=_parameters(method, parameters),
        seed=_whole("seed", seed, 0),
        workers=_workers(workers),
        guidance=with_shipped_parts(load_guidance(guidance or "off")),
        initial=_start(instance, method, given),
        keep=keep,
        move_cost=float(move_cost),
        # With an iteration limit the routes are repeatable, so the clock must not shape the set-up.
        time_limit=limits.seconds if max_iterations is None else math.inf,
    )
    started = time.perf_counter()
    started += compile_method(method)
    search = partial(_search, instance, method, given, time_limit, started)
    if balance is None:
        return search(setup, limits, on_progress)
    return solve_balanced(instance, search, setup, limits, on_progress, balance, balance_within)


def _search(
    instance: Instance,
    method: str,
    given: Solution | None,
    time_limit: float | None,
    started: float,
    setup: Setup,
    limits: Limits,
    on_progress: Callable[[Progress], bool | None] | None,
) -> Result:
    with closing(_new_search(method, instance, setup)) as search:
        run = SearchLoop(search, limits, started)
        result = partial(_result, instance, method, setup, given, time_limit, search, run)
        try:
            run.complete(on_progress)
            return result()
        except KeyboardInterrupt:
            search.close()  # waits for the workers, which may still be writing
            raise Interrupted(result()) from None


def default_time_limit(instance: Instance) -> float:
    """Return the seconds that a solve gets when no limit is given: 0.06 a customer, 1 to 300."""
    return float(min(max(round(0.06 * instance.num_customers), 1), 300))


def _new_search(method: str, instance: Instance, setup: Setup) -> Search:
    search = SEARCHES[method]
    if setup.workers > 1 and not search.shares_work:
        return Portfolio(search, instance, setup)
    return search(instance, setup)


def _result(
    instance: Instance,
    method: str,
    setup: Setup,
    given: Solution | None,
    limit: float | None,
    search: Search,
    run: SearchLoop,
) -> Result:
    search.record_current()
    run.take_notes()
    solution = search.best()
    if setup.start is not None and evaluate(instance, setup.start).feasible:
        solution = min(setup.start, solution, key=partial(rank, instance, setup))
    if setup.initial is not None and setup.balance is None:
        solution = calmed(instance, setup.initial, solution)
    if given is not None:
        solution = in_order_of(instance, given, solution)
    evaluation = evaluate(instance, solution)
    return Result(
        instance=instance,
        method=method,
        solution=solution,
        cost=evaluation.cost,
        feasible=evaluation.feasible,
        unserved=evaluation.unserved,
        violations=evaluation.violations,
        seed=setup.seed,
        workers=setup.workers,
        seconds=run.seconds,
        iterations=search.iterations,
        time_limit=limit,
        history=tuple(run.history),
        restart_times=tuple(run.restart_times),
        restart_thresholds=tuple(search.restart_thresholds),
        operators=search.operators(),
        lower_bounds=search.lower_bounds(),
        settings=search.settings,
        neighbours=search.neighbours,
        guidance_effect=describe_effect(setup.guidance, method, search),
        changes=None if given is None else plan_changes(instance, given, solution),
    )


def _seconds(limit: float | None) -> float:
    if limit is None:
        return math.inf
    if not isinstance(limit, Real) or not 0 <= limit < math.inf:
        raise InputError(f"the time limit must be a number of seconds, 0 or more, not {limit!r}")
    return float(limit)


def _whole(name: str, value: Any, *span: int) -> int:
    check_number(name, value, *span, whole=True)
    return int(value)


def _workers(workers: int | str) -> int:
    if workers != "all":
        return _whole("workers", workers, 1, _MOST_WORKERS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def _parameters(method: str, parameters: Any) -> Any:
    kind = SEARCHES[method].Parameters
    if parameters is None:
        return kind()
    if not isinstance(parameters, kind):
        raise InputError(f"{method} takes {kind.__name__}, not {type(parameters).__name__}")
    return parameters


def _check_replanning(keep: Any, move_cost: Any, initial: Any) -> None:
    if keep not in (None, "vehicles", "trips", "order"):
        raise InputError(f"keep must be 'vehicles', 'trips' or 'order', not {keep!r}")
    check_number("move_cost", move_cost, 0, MAX_MAGNITUDE)
    if keep and initial is None:
        raise InputError(f"keeping the {keep} needs an initial plan")
    if move_cost and initial is None:
        raise InputError("a cost for moving stops needs an initial plan")


def _check_day(
    instance: Instance, plan: Solution | None, now: Any, broken: list[Any], balance: Any
) -> None:
    if now is None:
        if broken:
            raise InputError("a broken vehicle needs `now`, the time of the breakdown")
        if instance.done_at is not None and (instance.done_at < math.inf).any():
            warnings.warn(
                "some stops are marked as done, but they are planned like the others: those times "
                "count only with an initial plan and the present time (--initial FILE --now TIME)",
                InputWarning,
                stacklevel=3,
            )
        return
    check_number("now", now, 0, MAX_MAGNITUDE)
    if plan is None:
        raise InputError("`now` needs the initial plan, which has been followed until then")
    if balance:
        raise InputError("routes can be balanced only before the day has begun")
    for route in broken:
        check_number("the index of a broken route", route, 0, len(plan.routes) - 1, whole=True)


def _check_balance(balance: Any, within: Any) -> None:
    if balance not in (None, *MEASURES):
        raise InputError(f"balance must be 'shift', 'stops' or 'load', not {balance!r}")
    check_number("balance_within", within, 0, MAX_MAGNITUDE)


def _start(instance: Instance, method: str, given: Solution | None) -> Solution | None:
    if given is None or evaluate(instance, given).feasible:
        return given
    solution = within_instance(instance, given)
    return solution if SEARCHES[method].mends else mended(instance, solution)
