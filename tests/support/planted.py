"""Made-up data sets, in which the truth is known."""

import numpy as np
import pandas as pd

from routelens.features import FEATURES
from routelens.learning.datasets.edge_features import EDGE_FEATURES


def solution_rows(instances, sign=1):
    """Optima have a much lower S18, a lower S19 and a slightly higher S20, times `sign`."""
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(10, 1, (2 * instances, 31)), columns=list(FEATURES))
    optimal = np.tile([1, 0], instances)
    table[["S18", "S19", "S20"]] += sign * np.outer(optimal, [-2.5, -1.8, 1.2])
    return table.assign(
        instance=[f"i{row // 2:03}" for row in range(2 * instances)],
        label=np.where(optimal, "optimal", "near-optimal"),
        gap=(1 - optimal) * random.uniform(0.1, 6, 2 * instances),
        I01=100,
        S16=np.nan,
        S01=table["S01"].mask(table.index < 20),
    )


def edge_rows(instances):
    """Wrong edges have a much lower E08 and a slightly higher rank."""
    random = np.random.default_rng(0)
    rows = 50 * instances
    table = pd.DataFrame(random.normal(size=(rows, 16)), columns=list(EDGE_FEATURES), dtype="f4")
    wrong = random.random(rows) < 0.3
    table[["E08", "E02"]] += np.outer(wrong, [-2.5, 1]).astype("f4")
    return table.assign(instance=[f"i{row // 50}" for row in range(rows)], gap=0.5, wrong=wrong)


def with_own_feature(table, name="mine"):
    """Add a column that is high on the optimal solutions, or on the wrong edges."""
    truth = table["wrong"] if "wrong" in table else table["label"] == "optimal"
    return table.assign(**{name: np.random.default_rng(1).normal(4 * truth.to_numpy())})
