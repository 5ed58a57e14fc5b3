"""Telling how a plan differs from the one that it was made from."""

import dataclasses
import itertools

import numpy as np

from routelens.data import Instance, Solution, VehicleType, generate
from routelens.solver import plan_changes, solve
from routelens.solver.changes import in_order_of

PLAIN = Instance.from_coordinates(np.ones((10, 2)), [0] + [1] * 9, 9, ids=list("DABCEFGHIJ"))


def test_each_kind_of_change_is_told_with_its_routes():
    before = Solution([[1, 2, 3, 4, 99], [5, 6, 7, 1]])
    changes = plan_changes(PLAIN, before, Solution([[2, 3, 1, 8], [5, 4, 6]]))
    assert (changes.added, changes.dropped) == (((8, None, 0),), ((7, 1, None),))
    assert (changes.moved, changes.reordered) == (((4, 0, 1),), ((1, 0, 0),))
    assert changes.sentences() == [
        "Added: stop 'I' (route 1).",
        "No longer served: stop 'H' (was on route 2).",
        "Moved to another vehicle: stop 'E' (route 1 to route 2).",
        "At another place in the same route: stop 'A' (route 1).",
    ]


def test_a_long_list_is_cut():
    changes = plan_changes(PLAIN, Solution([]), Solution([[1, 2, 3]]))
    assert changes.sentences(most=1) == ["Added: stop 'A' (route 1) and 2 more."]


def test_a_route_moves_if_its_type_changes_but_not_if_its_number_does():
    instance = dataclasses.replace(PLAIN, fleet=[VehicleType(), VehicleType()])
    before = Solution([[1, 2], [3]], [0, 1])
    assert not plan_changes(instance, before, Solution([[3], [1, 2]], [1, 0]))
    assert plan_changes(instance, before, Solution([[1, 2], [3]], [0, 0])).moved == ((3, 1, 1),)


def test_the_reordered_stops_are_the_fewest_that_explain_the_order():
    def is_sorted_without(order, stops):
        rest = [stop for stop in order if stop not in stops]
        return rest == sorted(rest)

    for order in itertools.permutations(range(1, 6)):
        changes = plan_changes(PLAIN, Solution([range(1, 6)]), Solution([order]))
        stops = [change.stop for change in changes.reordered]
        assert is_sorted_without(order, stops)
        fewer = itertools.combinations(order, len(stops) - 1) if stops else ()
        assert not any(is_sorted_without(order, others) for others in fewer)


def test_routes_keep_their_numbers_and_new_ones_get_unused_ones():
    before, after = Solution([[1], [2], [3, 4], [5]]), Solution([[5], [4, 3, 2], [6], [1]])
    named = in_order_of(PLAIN, before, after)
    assert (named.routes, named.names) == (((1,), (4, 3, 2), (5,), (6,)), (1, 3, 4, 5))


def test_a_late_order_is_the_only_change_to_a_plan_that_is_held():
    instance = generate(30, seed=1)
    routes = solve(instance, method="alns", max_iterations=500).routes[::-1]
    late, before = routes[0].pop(), Solution(routes)
    result = solve(instance, initial=before, keep="order", max_iterations=500)
    changes = result.changes
    assert [change.stop for change in changes.added] == [late]
    assert not (changes.dropped or changes.moved or changes.reordered)
