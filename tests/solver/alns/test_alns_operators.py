"""The insertion and removal operators, each against a naive version."""

import itertools
import math

import numpy as np
import pytest
from alns_plans import arguments_of, used_routes, visits_of, waiting
from scipy.cluster.hierarchy import fcluster, linkage
from toys import random_instance
from variants import VARIANTS, route_cost, variant_instance, variant_name

from routelens.data import Instance, Solution, VehicleType, schedule
from routelens.solver import AlnsParameters
from routelens.solver.alns import catalogue as operators
from routelens.solver.alns.operators.best_insertions import find_insertions
from routelens.solver.alns.operators.history import (
    best_cost_with,
    elite_count,
    new_history,
    remember,
)
from routelens.solver.alns.operators.insertion import reinsert
from routelens.solver.alns.operators.ranking import remove_ranked
from routelens.solver.alns.operators.removal import (
    remove_clusters,
    remove_misplaced,
    remove_route,
    remove_strings,
)
from routelens.solver.alns.operators.repair import STRICT_LIMIT
from routelens.solver.alns.operators.whole_routes import (
    change_vehicle,
    cross_routes,
    exchange_trips,
    start_route,
)
from routelens.solver.alns.search.annealer import Annealer, Mode
from routelens.solver.alns.search.bank import weigh_prizes
from routelens.solver.alns.search.roulette import end_segment, new_wheel
from routelens.solver.search import Setup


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
        graph, plan, state = arguments_of(instance, routes)
        assert plan.totals["cost"] == pytest.approx(sum(route_cost(instance, r) for r in routes))
        for request in left:
            find_insertions(graph, plan, state, request, 3, 0, 0.0, STRICT_LIMIT)
            expected = naive_insertions(instance, [*routes, []], request)
            for insertion, (cost, _, _) in zip(state.insertions[request], expected, strict=False):
                assert insertion["cost"] == pytest.approx(cost)
                if cost < math.inf:
                    route = [[], *routes][insertion["route"] - 1]
                    longer = [plan.routes[insertion["route"]]["start"], *route]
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
        graph, plan, state = arguments_of(instance, routes)
        state.removed.customers[:6], state.counts["waiting"] = left, 6
        state.settings["bank_price"] = 1e9
        assert reinsert(
            graph, plan, state, getattr(operators, operator), STRICT_LIMIT, 0.0, math.inf
        )
        while left:
            left.remove(request := max(left, key=urgency))
            _, index, routes[index] = naive_insertions(instance, routes, request)[0]
        assert visits_of(plan) == routes


@pytest.mark.parametrize(
    ("operator", "rate", "served"), [("BLINK", 0, 3), ("BLINK", 1, 2), ("BASIC_GREEDY", 1, 3)]
)
def test_only_blink_overlooks_places(operator, rate, served):
    instance = random_instance(np.random.default_rng(0), 3, capacity=99)
    graph, plan, state = arguments_of(instance, [[1, 2]], blink_rate=rate)
    state.removed.customers[0], state.counts["waiting"] = 3, 1
    reinsert(graph, plan, state, getattr(operators, operator), STRICT_LIMIT, 0.0, math.inf)
    assert used_routes(plan)["size"].sum() == served


def test_routes_that_a_crossing_made_late_lose_a_stop():
    matrix = np.ones((4, 4))
    matrix[1, 3] = 50
    instance = Instance.from_matrix(matrix, [0, 1, 1, 1], 5, max_duration=10)
    _, plan, state = arguments_of(instance, [[1, 3], [2]])
    assert (visits_of(plan), state.bank[: state.counts["banked"]].tolist()) == ([[1], [2]], [3])


ROWS = [list(range(first, first + 12)) for first in (1, 13, 25)]


def three_rows(**fields):
    """The customers of each of `ROWS` lie on a line, close to the other two."""
    points = [[0, 0]] + [[10 + 10 * place, row] for row in range(3) for place in range(12)]
    return Instance.from_coordinates(points, [0] + [1] * 36, 99, **fields)


def test_string_removal_takes_runs_of_stops_around_the_seed():
    shapes = set()
    for seed in range(40):
        arguments = arguments_of(three_rows(), ROWS, seed=seed, longest_string=4, mean_removed=5)
        remove_strings(*arguments, 6)
        taken = [
            [row.index(stop) for stop in waiting(arguments[-1]) if stop in row] for row in ROWS
        ]
        strings = [places for places in taken if places]
        assert taken[0] and all(min(run) <= 5 <= max(run) and len(run) <= 4 for run in strings)
        gaps = [np.count_nonzero(np.diff(run) > 1) for run in strings]
        shapes |= {("strings", len(strings)), ("gaps", max(gaps))}
    assert shapes == {("strings", 1), ("strings", 2), ("strings", 3), ("gaps", 0), ("gaps", 1)}


def test_route_removal_takes_a_whole_route():
    _, plan, state = arguments = arguments_of(three_rows(), ROWS)
    remove_route(*arguments, 15)
    assert (waiting(state), visits_of(plan)) == (ROWS[1], [ROWS[0], ROWS[2]])


def test_a_tail_exchange_swaps_the_ends_of_two_routes_and_takes_stops_at_the_joints():
    ends, taken = set(), set()
    for seed in range(30):
        _, plan, state = arguments = arguments_of(three_rows(), ROWS, seed=seed)
        cross_routes(*arguments, 6)
        ends.add(visits_of(plan)[0][-1] if len(visits_of(plan)) == 3 else "split")
        taken |= {(stop - 1) % 12 for stop in waiting(state)}
    assert ends == {24, 36, "split"}
    assert 5 in taken and not taken & {0, 11}


@pytest.mark.parametrize("closes", [999, 40])
def test_vehicles_exchange_their_later_trips_if_those_stay_in_time(closes):
    instance = Instance.from_coordinates(
        [[0, 0], [50, 0], [0, 50], [-5, 0], [0, -5]],
        [0, 1, 1, 1, 1],
        1,
        time_windows=[[0, 999], [0, 999], [0, 999], [0, 20], [0, closes]],
        fleet=[VehicleType(reload=True)],
    )
    before, outcomes = Solution.from_visits([[1, 0, 2], [3, 0, 4]], [0], [0, 0]), []
    for seed in range(8):
        _, plan, _ = arguments = arguments_of(instance, before, seed=seed)
        exchange_trips(*arguments, 1)
        outcomes.append(visits_of(plan))
    assert ([[1, 0, 4], [3, 0, 2]] in outcomes) == (closes == 999)


def test_prizes_count_for_more_only_early_in_a_cooling():
    settings, weights = arguments_of(three_rows(), ROWS)[2].settings, []
    settings["first_markup"] = 8
    for cooled in (0.0, 0.1, 0.2, 0.3, 1.0):
        weigh_prizes(settings, cooled, 5.0)
        weights.append(float(settings["prize_weight"]))
    assert weights[0] == pytest.approx(9)
    assert weights[0] > weights[1] > weights[2] > weights[3] == weights[4] == 1


def test_heat_adds_its_share_to_a_mean_prize_until_the_next_start():
    annealer = Annealer(three_rows(prizes=[None, *[20, 40, 60] * 12]), Setup(AlnsParameters()))
    settings = annealer.arguments[2].settings

    def mean_prize(heat):
        weigh_prizes(settings, 0.5, heat)
        return 40 * float(settings["prize_weight"])

    annealer.mark_up_prizes()
    assert [mean_prize(heat) for heat in (0.0, 10.0)] == pytest.approx([40, 42])
    annealer.start_from(annealer.best(), 0, Mode.PENALISED)
    assert mean_prize(10.0) == 40


def test_a_change_of_vehicle_takes_a_spare_one_or_swaps_with_a_neighbour():
    fleet = [VehicleType(count=count, fixed_cost=cost) for cost, count in enumerate([1, 2, 1])]
    instance, outcomes = three_rows(fleet=fleet), set()
    for seed in range(30):
        _, plan, _ = arguments = arguments_of(instance, Solution(ROWS, [0, 1, 1]), seed=seed)
        change_vehicle(*arguments, 6)
        outcomes.add(tuple(used_routes(plan)["vehicle"].tolist()))
        counted = np.bincount(used_routes(plan)["vehicle"], minlength=3)
        assert (plan.vehicles["used"] == counted).all() and (counted <= [1, 2, 1]).all()
    assert {(2, 1, 1), (1, 0, 1), (1, 1, 0)} <= outcomes


@pytest.mark.parametrize(("vehicles", "routes"), [(2, 2), (3, 3)])
def test_a_route_is_started_only_on_a_spare_vehicle(vehicles, routes):
    _, plan, state = arguments = arguments_of(three_rows(vehicles=vehicles), ROWS[:2])
    state.removed.customers[:12], state.counts["waiting"] = ROWS[2], 12
    start_route(*arguments)
    assert len(visits_of(plan)) == routes
    assert sorted(itertools.chain(waiting(state), *visits_of(plan)[2:])) == ROWS[2]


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
        spans = settings["distance_span"], settings["time_span"], instance.demands.max()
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
            key=lambda r: sum(
                map(unlikeness, stops_of(instance, seed), stops_of(instance, r), strict=False)
            ),
        )
        code = getattr(operators, f"SHAW_{operator}")
        assert first_ranked(instance, routes, code, seed, 2) == nearest


def test_the_graphs_doubt_an_edge_that_only_a_poor_solution_had():
    instance = random_instance(np.random.default_rng(4), 4, capacity=99)
    history = new_history(4)
    for routes, cost in (([[1, 2, 3, 4]], 10.0), ([[1, 2], [3, 4]], 30.0), ([[1, 2, 3, 4]], 20.0)):
        remember(arguments_of(instance, routes)[1], history, cost)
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
        assert visits_of(arguments[1]) == [*filter(None, rest if is_misplaced else routes)]
        outcomes.add(is_misplaced)
    assert outcomes == {True, False}


def test_weights_move_towards_the_score_for_a_mean_iterations_work():
    wheel = new_wheel([operators.Operator("", "", code) for code in range(3)])
    wheel["score"], wheel["work"] = [100, 100, 0], [100, 400, 0]
    end_segment(wheel, 10, 0.1)
    assert wheel["weight"] == pytest.approx([0.9 + 5.0, 0.9 + 1.25, 1.0])
    assert wheel["edge"] == pytest.approx(wheel["weight"].cumsum())
