"""The length scale of an instance, to which temperatures and tolerances are proportional."""

import numpy as np

from ...data import Instance

_SAMPLED_PAIRS = 4000
#: Where the sorted distances jump by this factor, the longer ones count as banned legs. At least
#: this share of the distances must lie below the jump.
_BANNED_JUMP, _LEAST_ALLOWED_SHARE = 50, 0.02


def typical_distance(instance: Instance) -> float:
    """Return the median distance between two places, leaving out arcs that are in effect banned."""
    pairs = np.random.default_rng(0).integers(instance.num_customers + 1, size=(2, _SAMPLED_PAIRS))
    distances = np.sort(instance.network.distances(*pairs, if_banned=0))
    distances = distances[distances > 0]
    jumps = np.flatnonzero(distances[1:] > _BANNED_JUMP * distances[:-1]) + 1
    jumps = jumps[jumps >= _LEAST_ALLOWED_SHARE * len(distances)]
    allowed = distances[: jumps[0]] if len(jumps) else distances
    return float(np.median(allowed)) if len(allowed) else 1.0
