"""`routelens check`"""

import typer

from ...data import read_solution
from .. import options
from ..console import ExitStatus, out, print_json, printable
from ..outputs.records import solution_record
from ..outputs.terminal import print_solution
from ..outputs.view import SolutionView
from ..outputs.wording import describe_problem


@options.with_problem_options
def command(
    instance_file: options.InstanceFile,
    solution_file: options.SolutionFile,
    problem: options.ProblemOptions,
    as_json: options.AsJson = False,
) -> None:
    """Recompute a solution's cost and name every rule that it breaks.

    Give the same problem options as to `solve`. Exit status: 0 feasible, 1 not feasible,
    2 bad input.
    """
    instance = problem.read(instance_file)
    view = SolutionView(instance, read_solution(solution_file))
    if as_json:
        print_json(solution_record(view))
    else:
        out.print(printable(f"{instance.name}: {describe_problem(instance)}"), soft_wrap=True)
        print_solution(view)
    if not view.evaluation.feasible:
        raise typer.Exit(ExitStatus.INFEASIBLE)
