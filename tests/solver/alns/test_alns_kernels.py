"""The timetable, the places and the removals, each against a naive version."""

import itertools
import math

import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from toys import random_instance, routes_of
from variants import VARIANTS, route_cost, variant_instance, variant_name

from routelens.data import Instance, schedule
from routelens.solver import AlnsParameters
from routelens.solver.alns import operators
from routelens.solver.alns.annealer import Annealer
from routelens.solver.alns.best_insertions import find_insertions
from routelens.solver.alns.history import best_cost_with, elite_count, new_history, remember
from routelens.solver.alns.insertion import reinsert
from routelens.solver.alns.ranking import remove_ranked
from routelens.solver.alns.removal import remove_clusters, remove_misplaced, repair
from routelens.solver.alns.roulette import end_segment, new_wheel
from routelens.solver.alns.state import take
from routelens.solver.search import Setup


def arguments_of(instance, routes, **parameters):
    annealer = Annealer(instance, Setup(AlnsParameters(**parameters)))
    annealer.start_from(routes, 0)
    counts = annealer.arguments[-1].counts
    counts["waiting"] = counts["drawn"] = 0
    return annealer.arguments


def waiting(state):
    return state.removed.customers[: state.counts["waiting"]].tolist()


def stops_of(instance, request):
    if instance.pickup_of is None:
        return [request]
    return [request, int(np.flatnonzero(instance.pickup_of == request)[0])]


def insertions(route, stops):
    for places in itertools.combinations_with_replacement(range(len(route) + 1), len(stops)):
        longer = list(route)
        for place, stop in zip(reversed(places), reversed(stops), strict=True):
            longer.insert(place, stop)
        yield longer


def naive_insertions(instance, routes, request):
    """Return the cheapest insertion into each route as (added cost, index, new route), sorted."""
    found = []
    for index, route in enumerate(routes):
        longer = min(
            insertions(route, stops_of(instance, request)), key=lambda r: route_cost(instance, r)
        )
        found.append((route_cost(instance, longer) - route_cost(instance, route), index, longer))
    return sorted(found)


def partial_routes(rng, instance, count):
    """Return feasible routes drawn at random, and the requests that they leave out."""
    customers = rng.permutation(instance.num_customers) + 1
    requests = [int(stop) for stop in customers if instance.demands[stop] > 0]
    routes, left = [[] for _ in range(count)], requests[:3]
    for request in requests[3:]:
        route = routes[rng.integers(count)]
        options = insertions(route, stops_of(instance, request))
        feasible = [longer for longer in options if route_cost(instance, longer) < math.inf]
        if feasible:
            route[:] = feasible[rng.integers(len(feasible))]
    return [route for route in routes if route], left


@pytest.mark.parametrize("variant", VARIANTS, ids=variant_name)
def test_insertions_are_the_cheapest_feasible_places(variant):
    rng = np.random.default_rng(1)
    for _ in range(3):
        instance = variant_instance(rng, 16, variant, vehicles=16)
        routes, left = partial_routes(rng, instance, 2)
        problem, plan, table, state = arguments_of(instance, routes)
        state.settings["fleet"] = 16
        assert table.totals["cost"] == pytest.approx(sum(route_cost(instance, r) for r in routes))
        for request in left:
            find_insertions(problem, plan, table, state, request, 3, 0, 0.0, math.inf)
            expected = naive_insertions(instance, [*routes, []], request)
            for insertion, (cost, _, _) in zip(state.insertions[request], expected, strict=False):
                assert insertion["cost"] == pytest.approx(cost)
                if cost < math.inf:
                    route = [*routes, []][insertion["route"] - 1]
                    longer = [16 + insertion["route"], *route]
                    places = insertion["after"], insertion["second_after"]
                    for stop, after in zip(stops_of(instance, request), places, strict=False):
                        longer.insert(longer.index(after) + 1, stop)
                    added = route_cost(instance, longer[1:]) - route_cost(instance, route)
                    assert added == pytest.approx(cost)


@pytest.mark.parametrize("operator", ["BASIC_GREEDY", "DEEP_GREEDY", "REGRET"])
def test_each_insertion_operator_picks_its_next_request(operator):
    def urgency(request):
        costs = [cost for cost, _, _ in naive_insertions(instance, routes, request)]
        return {"DEEP_GREEDY": -costs[0], "REGRET": sum(costs[1:3]) - 2 * costs[0]}.get(operator, 0)

    rng = np.random.default_rng(2)
    for _ in range(4):
        instance = random_instance(rng, 14, capacity=200, vehicles=4, objective="cumulative")
        routes, left = [[1, 2], [3, 4], [5, 6], [7, 8]], list(range(9, 15))
        problem, plan, table, state = arguments_of(instance, routes)
        state.removed.customers[:6], state.counts["waiting"], state.settings["penalty"] = (
            left,
            6,
            1e9,
        )
        cost = reinsert(problem, plan, table, state, getattr(operators, operator), math.inf, True)
        while left:
            left.remove(request := max(left, key=urgency))
            _, index, routes[index] = naive_insertions(instance, routes, request)[0]
        assert routes_of(instance, plan) == routes
        assert cost == pytest.approx(sum(route_cost(instance, route) for route in routes))


def test_a_removal_that_makes_a_route_late_takes_the_late_stop_too():
    matrix = np.ones((4, 4))
    matrix[1, 3] = 50
    instance = Instance.from_matrix(matrix, [0, 1, 1, 1], 5, time_windows=[[0, 10]] * 4)
    problem, plan, table, state = arguments = arguments_of(instance, [[1, 2, 3]])
    take(*arguments, 2)
    assert repair(problem, plan, table, state)
    assert (routes_of(instance, plan), waiting(state)) == ([[1]], [2, 3])


def first_ranked(instance, routes, operator, seed, wanted, history=None):
    arguments = arguments_of(instance, routes, determinism=1e9)
    remove_ranked(*arguments, history or new_history(0), operator, seed, wanted)
    return waiting(arguments[-1])[-1]


@pytest.mark.parametrize("objective", ["distance", "cumulative"])
def test_worst_removal_takes_the_dearest_customer(objective):
    routes = [[1, 2, 3, 4, 5], [6, 7, 8, 9]]
    for seed in range(5):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 9, capacity=99, vehicles=2, objective=objective)
        without = {
            gone: sum(route_cost(instance, [s for s in route if s != gone]) for route in routes)
            for gone in range(1, 10)
        }
        assert first_ranked(instance, routes, operators.WORST, 1, 1) == min(
            without, key=without.get
        )


@pytest.mark.parametrize("operator", ["DISTANCE", "ARRIVAL", "WINDOWS", "REQUESTS"])
def test_shaw_removal_takes_the_most_related_request(operator):
    def unlikeness(one, other):
        apart, lag = instance.distances(one, other), abs(times[one] - times[other])
        load = abs(instance.demands[one] - instance.demands[other])
        spans = settings["distance_span"], settings["time_span"], settings["demand_span"]
        mixed = np.dot([0.4, 0.3, 0.3], np.divide([apart, lag, load], spans))
        return {"DISTANCE": apart, "ARRIVAL": lag}.get(operator, mixed)

    rng = np.random.default_rng(3)
    mix = {"windows", "pairs"} if operator == "REQUESTS" else {"windows"}
    for _ in range(5):
        instance = variant_instance(rng, 20, ("distance", mix))
        routes, _ = partial_routes(rng, instance, 5)
        settings, times = arguments_of(instance, routes)[-1].settings, instance.timing.opens.copy()
        for route in routes if operator != "WINDOWS" else ():
            times[route] = schedule(instance, route).start[:-1]
        seed, *others = (stop for route in routes for stop in route if instance.demands[stop] > 0)
        nearest = min(
            others,
            key=lambda r: sum(map(unlikeness, stops_of(instance, seed), stops_of(instance, r))),
        )
        code = getattr(operators, f"SHAW_{operator}")
        assert first_ranked(instance, routes, code, seed, 2) == nearest


def test_the_graphs_doubt_an_edge_that_only_a_poor_solution_had():
    instance = random_instance(np.random.default_rng(4), 4, capacity=99)
    history = new_history(4)
    for routes, cost in (([[1, 2, 3, 4]], 10.0), ([[1, 2], [3, 4]], 30.0), ([[1, 2, 3, 4]], 20.0)):
        remember(*arguments_of(instance, routes)[:2], history, cost)
    values = [best_cost_with(history, *edge) for edge in ((1, 2), (2, 0), (2, 1))]
    assert values == [10, 30, math.inf]
    assert [elite_count(history, *edge) for edge in ((1, 2), (2, 3), (2, 0))] == [3, 2, 1]
    for graph in (operators.NEIGHBOUR_GRAPH, operators.REQUEST_GRAPH):
        assert first_ranked(instance, [[1, 2], [3, 4]], graph, 4, 1, history) == 2


def test_cluster_removal_takes_one_of_two_single_linkage_clusters():
    for seed in range(8):
        instance = random_instance(np.random.default_rng(seed), 18, capacity=999)
        arguments = arguments_of(instance, [range(1, 19)])
        remove_clusters(*arguments, 1 + 2 * seed, 1)
        labels = fcluster(linkage(instance.coordinates[1:]), 2, "maxclust")
        clusters = [(np.flatnonzero(labels == label) + 1).tolist() for label in (1, 2)]
        assert sorted(waiting(arguments[-1])) in clusters


def test_cost_reducing_removal_takes_only_a_request_with_a_cheaper_place():
    rng, outcomes = np.random.default_rng(5), set()
    for _ in range(12):
        instance = variant_instance(rng, 16, ("distance", {"windows", "pairs"}))
        routes, _ = partial_routes(rng, instance, 2)
        request = routes[0][0]
        rest = [[s for s in route if s not in stops_of(instance, request)] for route in routes]
        gain = route_cost(instance, routes[0]) - route_cost(instance, rest[0])
        is_misplaced = naive_insertions(instance, [*rest, []], request)[0][0] < gain - 1e-6
        arguments = arguments_of(instance, routes)
        remove_misplaced(*arguments, request, 0)
        assert routes_of(instance, arguments[1]) == [
            *filter(None, rest if is_misplaced else routes)
        ]
        outcomes.add(is_misplaced)
    assert outcomes == {True, False}


def test_weights_move_towards_the_score_for_a_mean_iterations_work():
    wheel = new_wheel([operators.Operator("", "", code) for code in range(3)])
    wheel["score"], wheel["work"] = [100, 100, 0], [100, 400, 0]
    end_segment(wheel, 10, 0.1)
    assert wheel["weight"] == pytest.approx([0.9 + 5.0, 0.9 + 1.25, 1.0])
    assert wheel["edge"] == pytest.approx(wheel["weight"].cumsum())
