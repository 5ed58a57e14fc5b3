"""Small instances and hand-made results for the tests of the outputs."""

import numpy as np

from routelens.data import Break, Instance, Solution, VehicleType, evaluate
from routelens.data.outputs.view import SolutionView
from routelens.solver import OperatorStats, Result

# Route (1, 2) is a 3-4-5 triangle of length 12, and route (3,) is 10 long.
POINTS = [(0, 0), (3, 0), (3, 4), (0, -5)]
DEMANDS = [0, 2, 3, 4]
ROUTES = [[1, 2], [3]]
AWKWARD_IDS = ("depot", "</script><script>document.title='x'</script>", "=SUM(A1)", r"$\nope$ [b]é")
OPERATORS = (
    OperatorStats("shaw", "removal", 700, 30, 2.5),
    OperatorStats("regret", "insertion", 300, 20, 1.25),
)


def triangle(**fields):
    return Instance.from_coordinates(POINTS, DEMANDS, 5, **fields)


def timed_triangle():
    windows = [(480, 1080), (540, 600), (480, 720), (480, 720)]
    return triangle(time_windows=windows, service_times=[0, 10, 10, 10], clock_times=True)


def without_coordinates():
    return Instance.from_matrix(triangle().distance_matrix(), DEMANDS, 5)


def crowd(customers, per_route):
    points = np.random.default_rng(0).random((customers + 1, 2))
    instance = Instance.from_coordinates(points, [0] + [1] * customers, per_route)
    return solved(instance, np.arange(1, customers + 1).reshape(-1, per_route))


def solved(instance, routes=ROUTES, **fields):
    """What the outputs get from a search that ends in `routes`."""
    solution = Solution(routes)
    judged = evaluate(instance, solution)
    result = Result(
        instance=instance,
        method="alns",
        solution=solution,
        cost=judged.cost,
        feasible=judged.feasible,
        unserved=judged.unserved,
        violations=judged.violations,
        seed=0,
        workers=1,
        seconds=4.0,
        iterations=1000,
        time_limit=4.0,
        history=((0.5, judged.cost + 8), (2.0, judged.cost)) if judged.feasible else (),
        **fields,
    )
    return SolutionView(instance, solution, result)


def fleet_day(**fields):
    """A bike from the west reloads once; a van from the east ends at its stop; one stop is left."""
    instance = Instance.from_coordinates(
        [(0, 0), (40, 0), (0, 10), (6, 8), (40, 30), (20, 60)],
        demands=[0, 0, 6, 7, 9, 1],
        depot=[0, 1],
        ids=["west", "east", "bakery", "school", "market", "farm"],
        extra_demands={"volume": [0, 0, 1, 2, 9, 0]},
        returns=[0, 0, 2, 0, 0, 0],
        prizes=[None, None, None, None, None, 5],
        time_windows=[(420, 1080)] * 2 + [(540, 600), (480, 900), (840, 900), (480, 900)],
        service_times=[0, 0, 10, 10, 30, 10],
        clock_times=True,
        fleet=[
            VehicleType(
                "bike", capacity=8, extra_capacities={"volume": 4}, start="west", reload=True
            ),
            VehicleType(
                "=van $x^$",
                capacity=20,
                extra_capacities={"volume": 10},
                start="east",
                open=True,
                fixed_cost=25,
                distance_cost=2,
                time_cost=12,
            ),
        ],
        **fields,
    )
    solution = Solution.from_visits([[1, 0, 2], [3]], instance.depots, vehicle_types=[0, 1])
    return SolutionView(instance, solution)


def drivers_day(**fields):
    """Anna loads, and has lunch between two stops. Ben starts at his stop, and rests after it."""
    lunch = Break(30, [(720, 750)], name="lunch")
    fields = {
        "ids": ["yard", "bakery", "school", "market"],
        "own_columns": {"Phone": ["", "01632 960107", "", "+44 (0)1632 960114"]},
        "skills": [(), ["chilled"], (), ()],
        "time_windows": [(420, 1080), (660, 690), (780, 840), (600, 700)],
        "service_times": [15, 10, 10, 10],
        "setup_times": [0, 0, 5, 0],
        "clock_times": True,
        "fleet": [
            VehicleType(
                "V1", count=1, driver="Anna", breaks=[lunch], skills=["chilled"], fixed_cost=7.9
            ),
            VehicleType("V2", count=1, driver="Ben", breaks=[lunch], open_start=True, open=True),
        ],
    } | fields
    instance = Instance.from_coordinates(
        [(0, 0), (30, 0), (30, 40), (0, -50)], DEMANDS, 9, **fields
    )
    return SolutionView(instance, Solution(ROUTES, [0, 1], names=[4, "North"]))
