"""An order in which to go through all the customers."""

import numpy as np

from ...compilation.arrays import Indices


def sweep_order(nearest: Indices) -> Indices:
    """Chain the customers, each to its nearest neighbour that is left, if there is one."""
    left, order = dict.fromkeys(range(1, len(nearest))), []
    while left:
        stop: int | None = left.popitem()[0]
        while stop is not None:
            order.append(stop)
            left.pop(stop, None)
            stop = next(filter(left.__contains__, nearest[stop].tolist()), None)
    return np.array(order, np.uint32)
