"""All features of a solution, in one call."""

import math

from ..data import InputError, Instance, Solution
from ..data.model.constraints import constraints
from .catalogue import FEATURES
from .geometry import angle_features, mean_centroid_distance, shape_features
from .instance_features import instance_features, pair_features
from .ranks import mean_neighbour_rank
from .route_features import route_features
from .visits import Visits

OVER_PAIRS = ("I04", "I05", "S16", "S18")
NOT_ROUND_TRIPS = ("num_depots", "open", "open_start", "reload")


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
        If a route visits a customer that the instance does not have, or the features do not
        apply: see `why_inapplicable`.

    Notes
    -----
    Time and memory are near-linear. To keep them so, I04, I05 and S18 use a fixed sample beyond
    2,000 customers, and S16 beyond 2,000 routes.
    """
    return _features(instance, solution, over_pairs=True)


def extract_quick(instance: Instance, solution: Solution) -> dict[str, float]:
    """Compute the features of `extract` but those `OVER_PAIRS`, which take most of its time."""
    values = _features(instance, solution, over_pairs=False)
    return {name: value for name, value in values.items() if name not in OVER_PAIRS}


def why_inapplicable(instance: Instance) -> str | None:
    """Return a sentence on why the features do not apply to the instance, or None if they do."""
    asked = constraints(instance)
    if "profile" in asked:
        return "the features do not apply to travel profiles: they measure all routes alike"
    if present := [need for name, need in asked.items() if name in NOT_ROUND_TRIPS]:
        return (
            f"the features do not apply to {' or '.join(present)}: "
            "they describe routes that are one round trip from a single depot"
        )
    return None


def _features(instance: Instance, solution: Solution, *, over_pairs: bool) -> dict[str, float]:
    if reason := why_inapplicable(instance):
        raise InputError(reason)
    values = dict.fromkeys(FEATURES, math.nan) | instance_features(instance)
    if over_pairs:
        values |= pair_features(instance)
    plane = instance.plane()
    points = None if plane is None else plane - plane[0]
    if points is not None:
        values |= angle_features(points)
    if not solution.routes:
        return values
    visits = Visits.of(instance, solution)
    values |= route_features(instance, solution, visits)
    if over_pairs:
        values["S18"] = mean_neighbour_rank(instance, visits)
    if points is not None:
        values |= shape_features(points, visits)
        if over_pairs:
            values["S16"] = mean_centroid_distance(points, visits)
    return values
