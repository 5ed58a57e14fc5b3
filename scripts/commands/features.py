"""`routelens features`"""

import math

from rich.table import Column, Table

from ...data import evaluate
from ...features import FEATURES, extract
from .. import options
from ..console import out, print_json, warn


@options.with_problem_options
def command(
    instance_file: options.InstanceFile,
    solution_file: options.SolutionFile,
    problem: options.ProblemOptions,
    as_json: options.AsJson = False,
) -> None:
    """Measure an instance (I01 to I09) and a solution of it (S01 to S22).

    A feature that does not apply, such as an angle without coordinates, is n/a, or null in JSON.
    """
    instance = problem.read(instance_file)
    solution = options.read_saved(solution_file, instance)
    values = extract(instance, solution)
    if violations := evaluate(instance, solution).violations:
        warn(f"the solution is not feasible: {violations[0]}")
    if as_json:
        print_json(values)
        return
    table = Table("Feature", Column("Value", justify="right"), "Meaning", box=None, pad_edge=False)
    for name, value in values.items():
        table.add_row(name, "n/a" if math.isnan(value) else f"{value:.6g}", FEATURES[name])
    out.print(table)
