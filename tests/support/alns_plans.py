"""Putting a solution into the records of `alns`, and reading it back."""

from routelens.data import Solution
from routelens.solver import AlnsParameters
from routelens.solver.alns.search.annealer import Annealer, Mode
from routelens.solver.search import Setup


def arguments_of(instance, solution, mode=Mode.STRICT, seed=0, **parameters):
    """Return the graph, the plan and the state, with nothing waiting."""
    setup = Setup(AlnsParameters(**parameters), seed=seed)
    annealer = Annealer(instance, setup)
    solution = solution if isinstance(solution, Solution) else Solution(solution)
    annealer.start_from(annealer.snapshot_of(solution), 0, mode)
    annealer.arguments[-1].counts["waiting"] = 0
    return annealer.arguments


def used_routes(plan):
    return plan.routes[plan.routes["size"] > 0]


def visits_of(plan):
    """Return the nodes of each route that is used, with a depot for a reload."""
    routes = []
    for route in used_routes(plan):
        routes.append([])
        stop = plan.stops[route["start"]]
        while not (stop := plan.stops[stop["next"]])["is_terminal"]:
            routes[-1].append(int(stop["node"]))
    return routes


def value_of_plan(plan):
    routes = used_routes(plan)
    penalties = (
        routes["load_price"] * routes["overload"] + routes["time_price"] * routes["overtime"]
    )
    return (routes["cost"] + routes["starts"] + penalties).sum()


def waiting(state):
    return state.removed.customers[: state.counts["waiting"]].tolist()
