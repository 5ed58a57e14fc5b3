"""Annealing the regions of a solution again."""

import dataclasses

import numpy as np
import pytest
from toys import length_of

from routelens.data import Instance, generate
from routelens.solver import GuidedParameters, GuidedSettings, solve
from routelens.solver.guided.group import WorkerGroup
from routelens.solver.guided.regions import Regions
from routelens.solver.guided.scales import measure_scales
from routelens.solver.kernels.problem import new_problem
from routelens.solver.kernels.savings import savings_tour
from routelens.solver.kernels.tours import count_routes, solution_of
from routelens.solver.search import Setup

INSTANCE = generate(400, seed=2, depot="centre", layout="uniform", demand=4, route_size=2)


def regions_of(instance, workers):
    problem = new_problem(instance)
    tour, setup = savings_tour(problem), Setup(GuidedParameters(), workers=workers)
    group = WorkerGroup(problem, measure_scales(instance, tour), setup)
    return Regions(instance, group, np.random.default_rng(0)), tour


@pytest.mark.parametrize("workers", [1, 3, 40])
def test_the_regions_and_the_rest_share_out_the_routes_and_the_fleet(workers):
    used = count_routes(savings_tour(new_problem(INSTANCE)))
    regions, tour = regions_of(dataclasses.replace(INSTANCE, vehicles=used + 2), workers)
    tasks, rest = regions.draw(tour, 60)
    others = solution_of(rest.tour).routes
    held = [route for task in tasks for route in solution_of(task.tour).routes]
    assert sorted([*held, *others]) == sorted(solution_of(tour).routes)
    assert rest.length == pytest.approx(length_of(INSTANCE, others))
    assert sum(task.vehicles for task in tasks) + len(others) == used + 2
    assert len(tasks) == workers or len(others) < 6
    assert 60 <= len(tasks[0].seeds) < 60 + max(map(len, held))


def test_regions_are_compact_and_soon_cover_every_customer():
    regions, tour = regions_of(INSTANCE, 1)
    drawn = [regions.draw(tour, 60)[0][0].seeds for _ in range(20)]
    assert len(set(np.concatenate(drawn))) == 400
    spreads = [INSTANCE.coordinates[seeds].var(axis=0).sum() for seeds in drawn]
    assert np.mean(spreads) < 0.3 * INSTANCE.coordinates.var(axis=0).sum()


@pytest.mark.parametrize(("workers", "metric"), [(1, "euclidean"), (2, "geo")])
@pytest.mark.slow
def test_regions_improve_on_the_whole_annealing_and_keep_true_costs(workers, metric):
    points = INSTANCE.coordinates / 20
    instance = Instance.from_coordinates(points, INSTANCE.demands, INSTANCE.capacity, metric=metric)

    def run(iterations, whole_share):
        settings = GuidedSettings(whole_share=whole_share, region_size=60)
        parameters = GuidedParameters(settings=settings)
        return solve(instance, max_iterations=iterations, parameters=parameters, workers=workers)

    whole, both = run(15_150, 1), run(30_000, 0.5)  # the same descent and whole annealing
    assert both.feasible and both.cost < whole.cost
    assert both.history[-1][1] == pytest.approx(both.cost)
