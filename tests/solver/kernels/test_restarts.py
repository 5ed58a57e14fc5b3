import numpy as np
import pytest
from toys import planned, random_instance, random_routes

from routelens.solver.kernels.restarts import RestartRule, utilisation_score


@pytest.mark.parametrize("count", [1, 2, 5])
def test_the_score_weighs_the_mean_and_the_deviation_of_the_utilisation(count):
    rng = np.random.default_rng(count)
    instance, routes = random_instance(rng, 9, capacity=80), random_routes(rng, 9, count)
    shares = [instance.demands[route].sum() / 80 for route in routes]
    deviation = np.std(shares, ddof=1) if count > 1 else 0
    score = utilisation_score(*planned(instance, routes), RestartRule(True, 0.7, -2.0, 100))
    assert score == pytest.approx(0.7 * np.mean(shares) - 2 * deviation)
