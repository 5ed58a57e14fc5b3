"""`routelens check`"""

import typer

from ...data.outputs.records import solution_record
from ...data.outputs.view import SolutionView
from ...data.outputs.wording import describe_problem
from .. import options
from ..console import ExitStatus, out, print_json, printable
from ..outputs.terminal import print_solution


@options.with_problem_options
def command(
    instance_file: options.InstanceFile,
    solution_file: options.SolutionFile,
    problem: options.ProblemOptions,
    as_json: options.AsJson = False,
) -> None:
    """Recompute a solution's cost and name every rule that it breaks.

    Where the solution has ids, they decide which stops are meant.
    Give the same problem options as to `solve`. Exit status: 0 feasible, 1 not feasible,
    2 bad input.
    """
    instance = problem.read(instance_file)
    view = SolutionView(instance, options.read_saved(solution_file, instance))
    if as_json:
        print_json(solution_record(view))
    else:
        out.print(printable(f"{instance.name}: {describe_problem(instance)}"), soft_wrap=True)
        print_solution(view)
    if not view.evaluation.feasible:
        raise typer.Exit(ExitStatus.INFEASIBLE)
