import numpy as np
import pytest
from toys import length_of, planned, random_instance, random_routes, routes_of

from routelens.solver.kernels import moves


def cases(symmetric):
    """Yield a plan of two routes, with a path in the first and an index into the second."""
    for seed in range(25):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 9, symmetric=symmetric)
        one, other = random_routes(rng, 9, 2)
        start, end = np.sort(rng.integers(len(one), size=2))
        yield (
            instance,
            *planned(instance, [one, other]),
            one,
            other,
            start,
            end + 1,
            rng.integers(len(other)),
        )


def assert_became(instance, plan, before, after, predicted):
    assert routes_of(instance, plan) == [route for route in after if route]
    assert predicted == pytest.approx(
        length_of(instance, after) - length_of(instance, before), abs=1e-9
    )


@pytest.mark.parametrize("reverse", [True, False])
@pytest.mark.parametrize("symmetric", [True, False])
def test_path_move(symmetric, reverse):
    for instance, problem, plan, one, other, start, end, at in cases(symmetric):
        path = one[start:end]
        assert moves.path_load(problem, plan, path[0], path[-1]) == instance.demands[path].sum()
        cost = moves.path_insertion_cost(problem, plan, path[0], path[-1], reverse, other[at])
        cost -= moves.path_removal_gain(problem, plan, path[0], path[-1])
        moves.move_path(problem, plan, path[0], path[-1], reverse, other[at])
        moved = path[::-1] if reverse else path
        after = [one[:start] + one[end:], other[: at + 1] + moved + other[at + 1 :]]
        assert_became(instance, plan, [one, other], after, cost)


@pytest.mark.parametrize("symmetric", [True, False])
def test_reversal(symmetric):
    for instance, problem, plan, one, other, start, end, _ in cases(symmetric):
        cost = moves.reversal_cost(problem, plan, one[start], one[end - 1])
        moves.reverse_path(problem, plan, one[start], one[end - 1])
        after = [one[:start] + one[start:end][::-1] + one[end:], other]
        assert_became(instance, plan, [one, other], after, cost)


@pytest.mark.parametrize("symmetric", [True, False])
def test_tail_exchange(symmetric):
    for instance, problem, plan, one, other, start, _, at in cases(symmetric):
        cut = one[start - 1] if start else 10  # the first route's depot
        assert moves.tail_load(plan, cut) == instance.demands[one[start:]].sum()
        cost = moves.tail_exchange_cost(problem, plan, cut, other[at])
        moves.exchange_tails(problem, plan, cut, other[at])
        after = [one[:start] + other[at + 1 :], other[: at + 1] + one[start:]]
        assert_became(instance, plan, [one, other], after, cost)


def test_head_join():
    for instance, problem, plan, one, other, start, _, at in cases(True):
        cuts = one[start], other[at - 1] if at else 11
        cost = moves.head_join_cost(problem, plan, *cuts)
        moves.join_heads(problem, plan, *cuts)
        after = [one[: start + 1] + other[:at][::-1], one[start + 1 :][::-1] + other[at:]]
        assert_became(instance, plan, [one, other], after, cost)
