import numpy as np
import pytest
from variants import OBJECTIVES, fleet_instance, variant_instance

from routelens.data import evaluate, generate
from routelens.solver import AlnsParameters, solve
from routelens.solver.alns import AlnsSearch
from routelens.solver.search import Setup


@pytest.fixture
def small_regions(monkeypatch):
    monkeypatch.setattr("routelens.solver.regions.FEWEST_ROUTES", 2)
    for module in ("regions", "choices"):
        monkeypatch.setattr(f"routelens.solver.alns.phases.{module}.REGION_SIZE", 6)


def assert_true_standings(instance):
    """After every slice, the claimed cost is that of a plan which breaks no rule."""
    search, standings, confined = AlnsSearch(instance, Setup(AlnsParameters())), [], 0
    for until in range(100, 2501, 100):
        search.advance(until, 2500.0)
        judged = evaluate(instance, search.best())
        confined += search._course._region is not None
        standings.append(search.standing)
        assert judged.cost == pytest.approx(search.standing.cost)
        assert judged.feasible or (search.standing.unserved and not instance.allow_unserved)
    assert confined and standings == sorted(standings, reverse=True)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("features", [{"windows"}, {"pairs"}])
def test_regions_keep_true_costs_under_every_objective(small_regions, objective, features):
    rng = np.random.default_rng(0)
    assert_true_standings(variant_instance(rng, 24, (objective, features), vehicles=14))


@pytest.mark.parametrize("seed", range(12))
def test_regions_and_trials_keep_true_costs_with_any_fleet(small_regions, seed):
    assert_true_standings(fleet_instance(np.random.default_rng(seed), 16, allow_unserved=True))


@pytest.mark.parametrize("method", ["alns", "guided"])
@pytest.mark.slow
def test_a_polished_plan_is_improved_by_a_run_that_could_not_have_found_it(method):
    instance = generate(500, seed=3)
    polished = solve(instance, method=method, max_iterations=50_000)
    options = {"method": method, "max_iterations": 20_000, "seed": 1}
    improved = solve(instance, initial=polished.solution, **options)
    assert improved.cost < polished.cost < solve(instance, **options).cost
