"""The readers and the evaluation against published costs and sample files."""

import csv
import math
from functools import cache
from itertools import combinations, permutations

import pytest

from routelens.data import InputError, evaluate, read_instance, read_solution


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def optimum(instance):
    """Try every order of every group of customers."""

    @cache
    def best_route(group):
        if instance.demands[list(group)].sum() > instance.load_limit:
            return math.inf
        tours = [[0, *order, 0] for order in permutations(group)]
        lengths = instance.distances([t[:-1] for t in tours], [t[1:] for t in tours]).sum(axis=1)
        return min(lengths[lengths <= (instance.max_duration or math.inf)], default=math.inf)

    @cache
    def best_plan(left):
        if not left:
            return 0
        groups = ((left[0], *more) for n in range(len(left)) for more in combinations(left[1:], n))
        return min(best_route(g) + best_plan(tuple(c for c in left if c not in g)) for g in groups)

    return best_plan(tuple(range(1, instance.num_customers + 1)))


def test_sample_inputs_give_their_optimum_or_refusal(public_data):
    for row in rows_of(public_data / "inputs" / "expected.csv"):
        path = public_data / "inputs" / row["file"]
        options = dict([row["options"].removeprefix("--").split()]) if row["options"] else {}
        if row["refusal_names"]:
            with pytest.raises(InputError) as refusal:
                read_instance(path, **options)
            assert row["refusal_names"] in str(refusal.value).removeprefix(str(path)).lower()
        else:
            cost = optimum(read_instance(path, **options))
            assert cost == pytest.approx(float(row["optimal_cost"]), abs=1e-6), path.name


def test_published_solutions_cost_what_is_published(public_data):
    for row in rows_of(public_data / "benchmarks" / "references.csv"):
        path = public_data / "benchmarks" / row["file"]
        instance = read_instance(path, rounding=row["rounding"])
        if path.with_suffix(".sol").exists():
            result = evaluate(instance, read_solution(path.with_suffix(".sol")))
            assert (result.feasible, instance.objective) == (True, row["objective"]), path.name
            assert result.cost == pytest.approx(float(row["best_known"]), abs=0.006), path.name
