"""The elite pool and the route exchange."""

from collections import Counter

import numpy as np
from toys import random_instance, random_routes

from routelens.solver.crossover import exchange_routes, within_fleet
from routelens.solver.kernels.incumbent import Standing
from routelens.solver.pool import admit, differing, draw_parents, new_member


def member(routes, cost=0.0, fleet=0):
    tour = np.array([stop for route in routes for stop in (*route, 0)], np.uint32)
    return new_member(Standing(0, fleet, cost), tour)


def test_a_child_competes_with_the_member_most_like_it():
    pool = [member([[1, 2, 3], [4, 5, 6]], 5), member([[1, 4], [2, 5], [3, 6]], 9)]
    routes = [[6, 5, 4], [2, 1, 3]]
    assert differing(pool[0], member(routes)).tolist() == [1, 2, 3]
    for child, costs in (((6, 0), [5, 9]), ((1, 1), [5, 9]), ((4, 0), [4, 9])):
        admit(pool, member(routes, *child))
        assert [each.standing.cost for each in pool] == costs


def test_greed_starts_from_the_best_member_but_the_guide():
    pool, rng = [member([[1]], cost) for cost in range(4)], np.random.default_rng(0)

    def starts(greed):
        pairs = [draw_parents(pool, rng, greed) for _ in range(200)]
        assert all(start is not guide for start, guide in pairs)
        return Counter(start.standing.cost for start, _ in pairs)

    assert set(starts(1.0)) == {0, 1}
    assert min(starts(0.0)[cost] for cost in range(4)) > 30


def test_a_child_has_whole_routes_of_the_guide_and_the_rest_in_the_order_of_the_start():
    rng = np.random.default_rng(1)
    instance, (start, guide) = random_instance(rng, 30), [random_routes(rng, 30, 6) for _ in "ab"]
    for _ in range(50):
        child = exchange_routes(instance, rng, member(start), member(guide))
        given = [guide[-1 - route] for route in np.unique(child.routes[child.routes < 0])[::-1]]
        moved = [stop for route in given for stop in route]
        rests = [[stop for stop in route if stop not in moved] for route in start]
        assert 1 <= len(given) <= 3
        assert child.customers.tolist() == moved + [stop for rest in rests for stop in rest]
        broken = [route for route, rest in zip(start, rests, strict=True) if [] != rest != route]
        assert child.broken.tolist() == [stop for route in broken for stop in route]

        routes = within_fleet(child)
        assert len(routes) <= 6
        assert all(route in routes for route in given)
        assert all(route in given or route in rests for route in routes)
