"""Reading a problem whose day has begun."""

import math
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..data import InputError, Instance
from ..data.checks.feasibility import WAY_OUT
from ..data.common.errors import listed, quoted
from ..data.model.timing import TIME_TOLERANCE
from ..data.outputs.view import SolutionView
from ..data.plans.files import read_former_vehicles
from .console import warn
from .options import ProblemOptions


def read_in_progress(problem: ProblemOptions, instance_file: Path) -> Instance:
    """Read the problem even if it has no solution: the dispatcher needs the best plan there is."""
    try:
        return problem.read(instance_file)
    except InputError as error:
        if WAY_OUT not in str(error):
            raise
    return _requiring_all_stops(replace(problem, allow_unserved=True).read(instance_file))


def with_former_vehicles(instance: Instance, plan_file: Path, now: float | None) -> Instance:
    """A vehicle that was taken out of the fleet comes back with a count of 0, for its past."""
    may_read_twice = plan_file.is_file()  # unlike a pipe
    if not (instance.fleet and may_read_twice):
        return instance
    if not (former := read_former_vehicles(plan_file, instance, now)):
        return instance
    fleet: dict[str, Any] = {"fleet": [*instance.fleet, *former], "capacity": None}
    longer = replace(instance, **fleet, allow_unserved=True)
    return longer if instance.allow_unserved else _requiring_all_stops(longer)


def warn_of_unused_reports(view: SolutionView) -> None:
    """`check` shows a plan as it was made, and so cannot use times that were reported since."""
    if (reports := view.instance.done_at) is None:
        return
    newer = [
        quoted(view.ids[step.node])
        for route in view.routes
        for step in route.itinerary.steps
        if step.kind == "stop" and step.node is not None
        if TIME_TOLERANCE < abs(reports[step.node] - step.leave) < math.inf
    ]
    if newer:
        warn(
            f"the column 'done at' is newer than the plan, and is not used for {listed(newer)}: "
            "run solve with --initial and --now"
        )


def _requiring_all_stops(instance: Instance) -> Instance:
    """Unlike `replace`, this does not refuse an instance that has no solution."""
    strict = copy(instance)
    vars(strict)["allow_unserved"] = False
    return strict
