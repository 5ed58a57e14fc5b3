"""`routelens check`"""

import typer

from ...data.outputs.records import solution_record
from ...data.outputs.view import SolutionView
from ...data.outputs.wording import describe_problem
from .. import options
from ..console import ExitStatus, inform, out, print_json, printable
from ..day_in_progress import warn_of_unused_reports, with_former_vehicles
from ..outputs.destinations import Destinations
from ..outputs.terminal import print_solution


@options.with_problem_options
def command(
    instance_file: options.InstanceFile,
    solution_file: options.SolutionFile,
    problem: options.ProblemOptions,
    output: options.Outputs = None,
    plot: options.Plot = None,
    report: options.Report = None,
    driver_pages: options.DriverPages = None,
    as_json: options.AsJson = False,
) -> None:
    """Recompute a solution's cost and name every rule that it breaks.

    Give the same problem options as you gave to `solve`. If the solution has ids, its stops are
    matched by id and not by number. `--output` saves the solution with its times and totals
    worked out again.

    Exit status: 0 feasible, 1 not feasible, 2 bad input.
    """
    destinations = Destinations(output or [], plot, report, driver_pages)
    destinations.check_paths(inputs=[instance_file, *problem.files])
    instance = with_former_vehicles(problem.read(instance_file), solution_file, None)
    destinations.check_formats(instance)
    view = SolutionView(instance, options.read_saved(solution_file, instance))
    warn_of_unused_reports(view)
    saved = destinations.save_solution(view)
    if as_json:
        print_json(solution_record(view))
    else:
        out.print(printable(f"{instance.name}: {describe_problem(instance)}"), soft_wrap=True)
        print_solution(view)
    if not (destinations.illustrate(view) and saved):
        raise typer.Exit(ExitStatus.BAD_INPUT)
    if not view.evaluation.feasible:
        if instance.arrays.is_required[list(view.evaluation.unserved)].any():
            inform("If these stops are meant to stay unserved, add --allow-unserved.")
        raise typer.Exit(ExitStatus.INFEASIBLE)
