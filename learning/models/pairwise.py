"""The pairwise question: which of two solutions of one instance is the optimal one?"""

import numpy as np
import pandas as pd

from ...data.model.geometry import Floats, Ints
from ...features import FEATURES

INSTANCE_FEATURES = [name for name in FEATURES if name.startswith("I")]


def relative_differences(values: pd.DataFrame) -> pd.DataFrame:
    """How each row differs from the other row of its instance, over the mean size of the two.

    Every pair thus appears in both orders, and keeps the labels of the table.
    """
    own = values.drop(columns=INSTANCE_FEATURES)
    other = own.to_numpy()[_partners(len(own))]
    size = (own.abs() + np.abs(other)) / 2
    return (own - other) / size.mask(size == 0, 1)


def against_partner(probabilities: Floats) -> Floats:
    """Average a pair's two orders, so that the answer does not depend on which comes first."""
    return 0.5 + (probabilities - probabilities[_partners(len(probabilities))]) / 2


def _partners(rows: int) -> Ints:
    return np.arange(rows).reshape(-1, 2)[:, ::-1].ravel()
