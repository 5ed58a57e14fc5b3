"""All features of a solution, in one call."""

import math

from ..data import Instance, Solution
from .catalogue import FEATURES
from .geometry import angle_features, shape_features
from .instance_features import instance_features
from .route_features import route_features
from .visits import Visits


def extract(instance: Instance, solution: Solution) -> dict[str, float]:
    """Compute the 31 features of `FEATURES`.

    Parameters
    ----------
    instance
        The problem. Distances follow its rounding convention.
    solution
        Routes on that problem. They need not be feasible.

    Returns
    -------
    dict
        The value of each feature by name. Those that need coordinates (I08, I09, S01 to S04 and
        S16) are NaN without them, and S01 to S22 are NaN when there is no route.

    Raises
    ------
    InputError
        If a route visits a customer that the instance does not have.

    Notes
    -----
    Time and memory are near-linear. To keep them so, I04, I05 and S18 use a fixed sample beyond
    2,000 customers, and S16 beyond 2,000 routes.
    """
    values = dict.fromkeys(FEATURES, math.nan) | instance_features(instance)
    plane = instance.plane()
    points = None if plane is None else plane - plane[0]
    if points is not None:
        values |= angle_features(points)
    if solution.routes:
        visits = Visits.of(instance, solution)
        values |= route_features(instance, visits)
        if points is not None:
            values |= shape_features(points, visits)
    return values
