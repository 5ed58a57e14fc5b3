"""Each operator against a naive listing of its moves, and the cache and tabu list around them."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from toys import fits, length_of, planned, random_instance, random_routes, routes_of

from routelens.data import Instance
from routelens.solver import MsParameters
from routelens.solver.ms import operators as ops
from routelens.solver.ms.chains import new_chains
from routelens.solver.ms.exchanges import LONGEST_CROSS
from routelens.solver.ms.focus import ban, is_tabu, new_focus, touch
from routelens.solver.ms.local_search import new_local_search, run_operator

CUSTOMERS, WIDTH = 14, 6


def tight_case(seed, symmetric, routes=3):
    rng = np.random.default_rng(seed)
    instance = random_instance(rng, CUSTOMERS, symmetric=symmetric, rounding="exact")
    routes = random_routes(rng, CUSTOMERS, routes)
    capacity = max(instance.demands[route].sum() for route in routes) + seed % 3
    return replace(instance, capacity=capacity), routes


def after_operator(instance, routes, operator, customer, width=WIDTH, chain_moves=25):
    problem, plan = planned(instance, routes)
    search = new_local_search(problem, MsParameters(cache_size=1))
    search = search._replace(chains=new_chains(chain_moves))
    touch(search.focus, customer)
    improved = run_operator(problem, plan, search, operator, width)
    result = routes_of(instance, plan)
    assert fits(instance, result)
    assert sorted(itertools.chain(*result)) == sorted(itertools.chain(*routes))
    assert improved == (length_of(instance, result) < length_of(instance, routes) - 1e-9)
    return result


# Each listing takes the routes of a customer and of its neighbour, which may be the same list,
# and yields what those routes can become.


def relocations(size, within, between):
    def listing(_, mine, theirs, customer, neighbour):
        at = mine.index(customer)
        for path in (mine[at:][:size], mine[: at + 1][::-1][:size]):
            if len(path) < size or neighbour in path or not (within if mine is theirs else between):
                continue
            rest = [stop for stop in mine if stop not in path]
            target = rest if mine is theirs else theirs
            place = target.index(neighbour)
            for cut, piece in ((place + 1, path), (place, path[::-1])):
                if mine is theirs and cut == min(map(mine.index, path)):
                    continue
                grown = target[:cut] + piece + target[cut:]
                yield [grown] if mine is theirs else [rest, grown]

    return listing


def swaps(within):
    def listing(_, mine, theirs, customer, neighbour):
        for place in (theirs.index(neighbour) - 1, theirs.index(neighbour) + 1):
            if not 0 <= place < len(theirs) or within != (mine is theirs):
                continue
            if not within or abs(place - mine.index(customer)) > 1:
                trade = {customer: theirs[place], theirs[place]: customer}
                routes = [mine] if within else [mine, theirs]
                yield [[trade.get(stop, stop) for stop in route] for route in routes]

    return listing


def reversals(_, mine, theirs, customer, neighbour):
    if mine is theirs:
        early, late = sorted(map(mine.index, (customer, neighbour)))
        for start, end in ((early, late), (early + 1, late + 1)):
            yield [mine[:start] + mine[start:end][::-1] + mine[end:]]


def tail_exchanges(instance, mine, theirs, customer, neighbour):
    if mine is not theirs:
        here, there = mine.index(customer), theirs.index(neighbour)
        for a, b in ((here + 1, there), (here, there + 1)):
            yield [mine[:a] + theirs[b:], theirs[:b] + mine[a:]]
        for a, b in ((here + 1, there + 1), (here, there)) if instance.is_symmetric else ():
            yield [mine[:a] + theirs[:b][::-1], mine[a:][::-1] + theirs[b:]]


def cross_exchanges(instance, mine, theirs, customer, neighbour):
    def leg(origin, target, way):
        return instance.distances(*(origin, target)[::way])

    for my_way, their_way in itertools.product((1, -1), repeat=2) if mine is not theirs else ():
        one, other = mine[::my_way], theirs[::their_way]
        a, b = one.index(customer), other.index(neighbour) + 1
        outer, start = [0, *one][a], [*other, 0][b]
        new = leg(neighbour, customer, their_way) + leg(outer, start, my_way)
        if new >= leg(outer, customer, my_way) + leg(neighbour, start, their_way):
            continue
        for c in range(a + 1, min(a + LONGEST_CROSS, len(one)) + 1):
            for d in range(b + 1, min(b + LONGEST_CROSS, len(other)) + 1):
                yield [
                    (one[:a] + other[b:d] + one[c:])[::my_way],
                    (other[:b] + one[a:c] + other[d:])[::their_way],
                ]


LISTINGS = {
    ops.RELOCATE_WITHIN: relocations(1, True, False),
    ops.SWAP_WITHIN: swaps(True),
    ops.TWO_OPT: reversals,
    ops.RELOCATE: relocations(1, False, True),
    ops.SWAP: swaps(False),
    ops.TWO_OPT_STAR: tail_exchanges,
    ops.SINGLE_PATH: relocations(2, True, True),
    ops.DOUBLE_PATH: relocations(3, True, True),
    ops.CROSS_EXCHANGE: cross_exchanges,
}


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("operator", LISTINGS)
def test_an_operator_makes_the_best_feasible_move_of_its_kind(operator, symmetric):
    gains = 0
    for seed, customer in itertools.product(range(3), range(1, CUSTOMERS + 1, 2)):
        instance, routes = tight_case(seed, symmetric)
        route_of = {stop: route for route in routes for stop in route}
        least = 0.0
        for neighbour in instance.neighbours(WIDTH)[customer].tolist():
            mine, theirs = route_of[customer], route_of[neighbour]
            before = length_of(instance, [mine] if mine is theirs else [mine, theirs])
            for changed in LISTINGS[operator](instance, mine, theirs, customer, neighbour):
                if fits(instance, changed):
                    least = min(least, length_of(instance, changed) - before)
        result = after_operator(instance, routes, operator, customer)
        assert length_of(instance, result) == pytest.approx(length_of(instance, routes) + least)
        gains += least < 0
    assert gains


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("operator", [ops.RELOCATE_CHAIN, ops.PATH_CHAIN])
def test_a_chain_gains_and_ends_feasible_or_changes_nothing(operator, symmetric):
    unchanged = []
    for seed, customer in itertools.product(range(0, 12, 3), range(1, CUSTOMERS + 1)):
        instance, routes = tight_case(seed, symmetric, routes=5)
        result = after_operator(instance, routes, operator, customer)
        unchanged.append(result == routes)
        assert result == routes or length_of(instance, result) < length_of(instance, routes)
    assert any(unchanged)
    assert not all(unchanged)


@pytest.mark.parametrize(("operator", "size"), [(ops.RELOCATE_CHAIN, 1), (ops.PATH_CHAIN, 2)])
def test_a_chain_passes_strays_round_three_full_routes(operator, size):
    """Three clusters have a route each, but each route's last stops lie in the next cluster."""
    centres, members = [(100, 0), (-50, 87), (-50, -87)], 2 * size + 1
    points = [[0, 0], *((x, y + index) for x, y in centres for index in range(members))]
    instance = Instance.from_coordinates(points, [0] + [1] * 3 * members, members)
    clusters = np.arange(1, 3 * members + 1).reshape(3, members).tolist()
    routes = [clusters[k][:-size] + clusters[(k + 1) % 3][-size:] for k in range(3)]
    stray, width = routes[0][-1], members - 1
    assert sorted(map(sorted, after_operator(instance, routes, operator, stray, width))) == clusters
    assert after_operator(instance, routes, operator, stray, width, chain_moves=1) == routes


def test_the_cache_holds_the_most_recently_touched_customers():
    problem, _ = planned(*tight_case(0, True))
    focus, recent = new_focus(problem, 5, 1), []
    for customer in np.random.default_rng(0).integers(1, CUSTOMERS + 1, 100).tolist():
        touch(focus, customer)
        recent = [*(other for other in recent if other != customer), customer][-5:]
        assert sorted(focus.cache["customer"][: focus.counts["cached"]]) == sorted(recent)


def test_the_tabu_list_holds_the_latest_pairs_in_either_order():
    problem, _ = planned(*tight_case(0, True))
    focus = new_focus(problem, 1, 2)
    for pair in ((1, 2), (3, 4), (5, 6)):
        ban(focus, *pair)
    pairs = itertools.permutations(range(1, 7), 2)
    assert [pair for pair in pairs if is_tabu(focus, *pair)] == [(3, 4), (4, 3), (5, 6), (6, 5)]
