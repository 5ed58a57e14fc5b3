"""`routelens check`"""

import typer

from ...data import read_instance, read_solution
from .. import options
from ..console import ExitStatus, out, print_json, printable
from ..outputs.records import solution_record
from ..outputs.terminal import print_solution
from ..outputs.view import SolutionView
from ..outputs.wording import describe_problem


def command(
    instance_file: options.InstanceFile,
    solution_file: options.SolutionFile,
    rounding: options.Rounding = "auto",
    capacity: options.Capacity = None,
    vehicles: options.Vehicles = None,
    objective: options.Objective = None,
    speed: options.Speed = None,
    as_json: options.AsJson = False,
) -> None:
    """Recompute a solution's cost and name every rule that it breaks.

    Give the same problem options as to `solve`. Exit status: 0 feasible, 1 not feasible,
    2 bad input.
    """
    instance = read_instance(
        instance_file,
        rounding=rounding,
        capacity=capacity,
        vehicles=vehicles,
        objective=objective,
        speed=speed,
    )
    view = SolutionView(instance, read_solution(solution_file))
    if as_json:
        print_json(solution_record(view))
    else:
        out.print(printable(f"{instance.name}: {describe_problem(instance)}"), soft_wrap=True)
        print_solution(view)
    if not view.evaluation.feasible:
        raise typer.Exit(ExitStatus.INFEASIBLE)
