"""Routes' values and the changes that go by them, against the evaluation and naive searches."""

import itertools
import math

import numpy as np
import pytest
from alns_plans import arguments_of, used_routes, value_of_plan, visits_of
from toys import random_instance
from variants import fleet_instance, fleet_route_costs, route_cost

from routelens.data import Instance, Solution, VehicleType
from routelens.solver.alns.operators.adjustments import adjust_changed
from routelens.solver.alns.operators.best_insertions import find_insertions, put
from routelens.solver.alns.operators.local_search import improve_changed
from routelens.solver.alns.operators.removal import remove_strings
from routelens.solver.alns.operators.repair import STRICT_LIMIT
from routelens.solver.alns.pricing.transaction import undo
from routelens.solver.alns.search.annealer import Mode
from routelens.solver.alns.search.penalties import steer_prices


def random_route(rng, instance, customers):
    """Return a solution of one route, with random reloads where its vehicle may make them."""
    vehicle = int(rng.integers(len(instance.vehicle_types)))
    depots, visits = instance.vehicle_types[vehicle].reload_depots, []
    for stop in rng.permutation(customers).tolist():
        visits += [int(rng.choice(depots))] * (rng.random() < 0.3) if visits and depots else []
        visits.append(stop)
    return Solution.from_visits([visits], instance.depots, [vehicle])


def test_a_route_has_a_penalty_if_it_breaks_a_rule_and_otherwise_its_cost():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(200):
        instance = fleet_instance(rng, 4, allow_unserved=True)
        solution = random_route(rng, instance, range(1, rng.integers(3, 6)))
        _, plan, _ = arguments_of(instance, solution, Mode.PENALISED)
        for route, visits in zip(used_routes(plan), visits_of(plan), strict=True):
            [cost] = fleet_route_costs(instance, [visits], route["vehicle"])
            verdicts.append(route["overload"] + route["overtime"] > 0)
            assert cost == (math.inf if verdicts[-1] else pytest.approx(route["cost"], abs=1e-4))
    assert 20 < sum(verdicts) < len(verdicts) - 20


def test_a_customers_insertion_is_the_cheapest_with_or_without_a_reload():
    rng, with_reload = np.random.default_rng(1), 0
    for _ in range(150):
        instance = fleet_instance(rng, 5, allow_unserved=True, extra_windows=None)
        graph, plan, state = arguments_of(instance, random_route(rng, instance, range(1, 5)))
        plan.totals["fleet"] = 1
        for route, visits in zip(used_routes(plan), visits_of(plan), strict=True):
            depots = instance.vehicle_types[route["vehicle"]].reload_depots
            pieces = [[5], *([5, depot] for depot in depots), *([depot, 5] for depot in depots)]
            longer = [
                [*visits[:at], *piece, *visits[at:]]
                for at in range(len(visits) + 1)
                for piece in pieces
            ]
            longer = [nodes for nodes in longer if not has_empty_trip(instance, graph, nodes)]
            added = min(fleet_route_costs(instance, longer, route["vehicle"])) - route["cost"]
            find_insertions(graph, plan, state, 5, 1, 0, 0.0, STRICT_LIMIT)
            assert state.insertions[5, 0]["cost"] == pytest.approx(added, abs=1e-4)
            with_reload += added < math.inf and state.insertions[5, 0]["reload"] >= 0
    assert with_reload > 5


def has_empty_trip(instance, graph, visits):
    outermost = not graph.rules.empty_trips
    at_depot = [outermost, *(node in instance.depots for node in visits), outermost]
    return any(map(all, itertools.pairwise(at_depot)))


def test_a_penalised_insertion_adds_what_it_was_priced_at_and_undoing_restores_the_plan():
    rng = np.random.default_rng(2)
    for _ in range(100):
        instance = fleet_instance(rng, 8, allow_unserved=True, skills=None, release_times=None)
        solution = random_route(rng, instance, range(1, 8))
        graph, plan, state = arguments_of(instance, solution, Mode.PENALISED)
        visits, value, tails = visits_of(plan), value_of_plan(plan), plan.stops["tail"].copy()
        find_insertions(graph, plan, state, 8, 1, 0, 0.0, math.inf)
        put(graph, plan, 8, state.insertions[8, 0])
        assert value_of_plan(plan) - value == pytest.approx(
            state.insertions[8, 0]["cost"], abs=1e-6
        )
        remove_strings(graph, plan, state, 3)
        undo(graph, plan)
        assert (visits_of(plan), value_of_plan(plan), plan.totals["used"]) == (visits, value, 1)
        assert (plan.stops["tail"][visits[0][0]] == tails[visits[0][0]]).all()


def as_if_new(instance, solution, mode=Mode.STRICT):
    """Return the arguments for a solution all of whose routes and customers have just changed."""
    _, plan, _ = arguments = arguments_of(instance, solution, mode)
    for kind, changed in (
        ("stops", np.arange(1, instance.num_customers + 1)),
        ("routes", used_routes(plan)["number"]),
    ):
        records, saved = getattr(plan, kind), getattr(plan, f"saved_{kind}")
        saved[: len(changed)], plan.totals[f"saved_{kind}"] = records[changed], len(changed)
        records["changed"][changed] = True
    plan.saved_stops["next"] = 0
    return arguments


def moved(one, other):
    """Yield the pairs of routes that one move makes of two, with a name for the move."""
    for at, other_at in itertools.product(range(len(one) + 1), range(len(other) + 1)):
        yield "tails", one[:at] + other[other_at:], other[:other_at] + one[at:]
        if at < len(one):
            rest = one[:at] + one[at + 1 :]
            yield "relocate", rest, [*other[:other_at], one[at], *other[other_at:]]
        if at < len(one) and other_at < len(other):
            this, that = list(one), list(other)
            this[at], that[other_at] = other[other_at], one[at]
            yield "swap", this, that
    for first, last in itertools.combinations(range(len(one) + 1), 2):
        yield "reverse", one[:first] + one[first:last][::-1] + one[last:], other


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_local_search_ends_where_no_move_pays(seed):
    instance = random_instance(np.random.default_rng(seed), 9, capacity=1000)
    heavy = instance.demands[1:6].sum(), instance.demands[6:].sum()
    instance = Instance.from_coordinates(
        instance.coordinates, instance.demands, max(heavy) + seed % 3
    )
    routes, before = [[1, 2, 3, 4, 5], [6, 7, 8, 9]], None
    while routes != before:
        graph, plan, state = as_if_new(instance, routes)
        improve_changed(graph, plan, state.settings)
        routes, before = visits_of(plan), routes
    cost = sum(route_cost(instance, route) for route in routes)
    for one, other in itertools.permutations(routes, 2):
        for name, *pair in moved(one, other):
            assert sum(route_cost(instance, route) for route in pair) > cost - 1e-6, name


def adjusted(instance, solution):
    graph, plan, state = as_if_new(instance, solution, Mode.PENALISED)
    plan.routes["load_price"] = plan.routes["time_price"] = 1000
    adjust_changed(graph, plan, state.rng)
    return plan


LINE = [[0, 0], [10, 0], [11, 0], [-10, 0]]


@pytest.mark.slow
def test_a_route_gets_the_cheapest_vehicle_that_is_spare_skilled_and_large_enough():
    fleet = [
        VehicleType(capacity=9, fixed_cost=50, skills="cold"),
        VehicleType(capacity=9, fixed_cost=20, skills="cold"),
        VehicleType(capacity=9, count=0, skills="cold"),
        VehicleType(capacity=9),
        VehicleType(capacity=2, skills="cold"),
    ]
    instance = Instance.from_coordinates(
        LINE, [0, 1, 1, 1], None, fleet=fleet, skills=["", "", "cold", ""]
    )
    assert used_routes(adjusted(instance, Solution([[1, 2, 3]], [0])))["vehicle"].tolist() == [1]


@pytest.mark.parametrize(
    ("visits", "capacity", "better"), [([1, 2, 3], 2, [1, 2, 0, 3]), ([1, 0, 2, 3], 3, [1, 2, 3])]
)
def test_a_route_gets_the_reloads_that_it_needs(visits, capacity, better):
    instance = Instance.from_coordinates(
        LINE, [0, 1, 1, 1], capacity, fleet=[VehicleType(reload=True)]
    )
    assert visits_of(adjusted(instance, Solution.from_visits([visits], [0]))) == [better]


@pytest.mark.parametrize("seed", range(4))
def test_a_late_route_gets_windows_that_it_can_meet(seed):
    windows = {"time_windows": [[0, 200]] + [[0, 12]] * 3, "extra_windows": [[]] + [[[40, 70]]] * 3}
    instance = Instance.from_coordinates(LINE, [0] * 4, 1, **windows)
    graph, plan, state = as_if_new(instance, [[1, 2, 3]], Mode.PENALISED)
    plan.stops[1:4]["window"], state.rng[0] = plan.stops[1:4]["first_window"], seed
    plan.stops[1:4]["opens"], plan.stops[1:4]["closes"] = 0, 12
    adjust_changed(graph, plan, state.rng)
    assert (used_routes(plan)["overtime"].tolist(), plan.stops[3]["opens"]) == ([0], 40)


def test_steering_raises_only_the_price_of_what_a_route_violates():
    instance = Instance.from_coordinates(LINE, [0, 1, 1, 1], 1, max_duration=100)
    _, plan, state = arguments_of(instance, [[1, 2], [3]], Mode.PENALISED)
    steer_prices(plan, state.settings, 0.5)
    for price, risen in (("load_price", [1, -1]), ("time_price", [-1, -1])):
        assert np.sign(used_routes(plan)[price] - state.settings[price]).tolist() == risen
