"""PyVRP on each constraint of a fleet, against brute force by our own evaluation."""

from itertools import permutations, product

import numpy as np
import pytest

from routelens.data import Instance, Solution, VehicleType, evaluate
from routelens.data.model.constraints import CLASSIC, unsupported
from routelens.scripts.benchmark.peers import PEERS

POINTS = [(0, 0), (-2.4, 1.3), (3.1, 2.2), (-1.2, 4.4)]
DEMANDS = [0, 3, 4, 3]
EAST = {"points": [*POINTS, (5, 1)], "demands": [*DEMANDS, 0], "depot": [0, 4]}
WINDOWS = [(2, 60), (5, 9), (30, 34), (10, 40)]
ONE_WAY = np.array([[0, 1, 9, 9], [9, 0, 9, np.inf], [1, 9, 0, 9], [9, 9, 1, 0]])


def problem(*fleet, points=POINTS, demands=DEMANDS, **fields):
    types = [VehicleType(**{"capacity": 10} | vehicle) for vehicle in fleet or [{}]]
    return Instance.from_coordinates(points, demands, fleet=types, **fields)


VARIANTS = {
    "costs": problem(
        {"count": 0}, {"fixed_cost": 9.5}, {"capacity": 6, "distance_cost": 0.35, "fixed_cost": 1}
    ),
    "time cost": problem(
        {"time_cost": 12, "distance_cost": 0.4}, time_windows=WINDOWS, clock_times=True
    ),
    "depots": problem({"start": 0, "count": 1, "capacity": 6}, {"start": 4, "end": 0}, **EAST),
    "open": problem({"open": True, "fixed_cost": 2, "latest": 9}, service_times=[0, 1, 1, 1]),
    "shift": problem({"max_shift": 16}, time_windows=WINDOWS, service_times=[2, 1, 1, 1]),
    "hours": problem({"earliest": 9}, {"latest": 14, "fixed_cost": 1}, time_windows=WINDOWS),
    "distance": problem({"max_distance": 11}),
    "skills": problem({}, {"skills": ["cold"], "distance_cost": 3}, skills=["", "cold", "", ""]),
    "volume": problem(
        {"extra_capacities": {"volume": 0.5}}, extra_demands={"volume": [0, 0.3, 0.1, 0.3]}
    ),
    "returns": problem(returns=[0, 5, 0, 6]),
    "backhauls": problem(demands=[0, 3, 4, 0], returns=[0, 0, 0, 6], deliveries_first=True),
    "prizes": problem({"distance_cost": 0.5}, prizes=[None, None, 2, 2.5]),
    "reloads": problem(
        {"count": 1, "capacity": 7, "reload": True, "time_cost": 1}, service_times=[3, 1, 1, 1]
    ),
    "releases": problem(
        {"count": 1, "reload": True}, time_windows=WINDOWS, release_times=[0, 0, 20, 0]
    ),
    "request": problem(
        {"capacity": 6, "reload": True, "count": 1}, demands=[0, 4, -4, 3], pickup_of=[0, 0, 1, 0]
    ),
    "optional request": problem(
        demands=[0, 4, -4, 3], pickup_of=[0, 0, 1, 0], prizes=[None, 7, None, None]
    ),
    "durations": problem({"time_cost": 1}, durations=ONE_WAY),
}


def every_solution(instance):
    """Between two stops a route goes on, reloads, or ends."""
    types = range(len(instance.vehicle_types))
    links = ["on", "end", *(["reload"] if instance.arrays.reloads.any() else [])]
    for size in (1, 2, 3) if instance.prizes is not None else (3,):
        for order, between in product(
            permutations([1, 2, 3], size), product(links, repeat=size - 1)
        ):
            routes = [[order[0]]]
            for link, stop in zip(between, order[1:], strict=True):
                routes += [[]] if link == "end" else []
                routes[-1] += [0, stop] if link == "reload" else [stop]
            for chosen in product(types, repeat=len(routes)):
                yield Solution.from_visits(routes, instance.depots, chosen)


@pytest.mark.parametrize("variant", VARIANTS)
def test_pyvrp_solves_the_fleet_problem_that_we_mean(variant):
    pytest.importorskip("pyvrp")
    instance = VARIANTS[variant]
    assert PEERS["pyvrp"].refusal(instance) is None
    found = evaluate(instance, PEERS["pyvrp"].solve(instance, 0.1, 1)[0])
    judged = (evaluate(instance, solution) for solution in every_solution(instance))
    assert found.violations == ()
    assert found.cost == pytest.approx(min(each.cost for each in judged if each.feasible))


@pytest.mark.parametrize("peer", ["hgs", "ails"])
@pytest.mark.parametrize("instance", VARIANTS.values(), ids=VARIANTS)
def test_the_other_peers_refuse_a_fleet_by_name(peer, instance):
    needs = unsupported(instance, CLASSIC)
    assert needs
    assert all(need in PEERS[peer].refusal(instance) for need in needs)


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (problem({"max_stops": 2}), "a limit on the number of stops"),
        (problem(allow_unserved=True), "unserved stops"),
        (problem(time_windows=WINDOWS, extra_windows=[[], [(20, 22)], [], []]), "several time"),
        (
            problem({"reload": True}, release_times=[0, 0, 9, 0], service_times=[1, 0, 0, 0]),
            "release times with loading",
        ),
        (
            problem(demands=[0, 0, 0, 3], pickup_of=[0, 0, 1, 0], release_times=[0, 9, 0, 0]),
            "release times of requests",
        ),
    ],
)
def test_pyvrp_refuses_what_its_model_lacks(instance, cause):
    assert cause in PEERS["pyvrp"].refusal(instance)
