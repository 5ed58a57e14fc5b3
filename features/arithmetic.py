"""The conventions that all features share."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..data.model.geometry import Floats, Ints

EXACT_UP_TO = 2000  # items; quadratic work on more than this is sampled
SAMPLED_PAIRS = 1_000_000


def mean(values: NDArray) -> float:
    """The mean, or 0 of nothing."""
    return float(values.sum()) / len(values) if len(values) else 0.0


def spread(values: NDArray) -> float:
    """The sample standard deviation, or 0 of fewer than two values."""
    if len(values) < 2:
        return 0.0
    deviations = values - mean(values)
    return math.sqrt((deviations * deviations).sum() / (len(values) - 1))


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """The quotient, or 0 where the denominator is 0."""
    return np.divide(numerator, np.where(np.equal(denominator, 0), np.inf, denominator))


def over_pairs(count: int, measure: Callable[[Ints, Ints], Floats]) -> Floats:
    """Measure all unordered pairs of `count` items, or a fixed sample when there are too many."""
    if count <= EXACT_UP_TO:
        items = np.arange(count)
        # Broadcasting over the whole square is faster than gathering half of it.
        return measure(items[:, None], items)[items[:, None] < items]
    random = np.random.default_rng(0)
    first = random.integers(count, size=SAMPLED_PAIRS)
    return measure(first, (first + random.integers(1, count, size=SAMPLED_PAIRS)) % count)
