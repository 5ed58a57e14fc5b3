"""`routelens features`"""

import math

from rich.table import Column, Table

from ...data import evaluate, read_instance, read_solution
from ...features import FEATURES, extract
from .. import options
from ..console import out, print_json, warn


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
    """Measure an instance (I01 to I09) and a solution of it (S01 to S22).

    A feature that does not apply, such as an angle without coordinates, is n/a, or null in JSON.
    """
    instance = read_instance(
        instance_file,
        rounding=rounding,
        capacity=capacity,
        vehicles=vehicles,
        objective=objective,
        speed=speed,
    )
    solution = read_solution(solution_file)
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
