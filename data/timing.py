"""Time windows, service times and the duration limit, brought into one form."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .geometry import Floats

if TYPE_CHECKING:
    from .instance import Instance

TIME_TOLERANCE = 1e-6


class Timing(NamedTuple):
    opens: Floats
    closes: Floats
    service: Floats


def timing_of(instance: Instance) -> Timing:
    """Fill in what the instance leaves open. A duration limit closes the depot earlier."""
    nodes = len(instance.demands)
    if instance.time_windows is None:
        opens, closes = np.zeros(nodes), np.full(nodes, np.inf)
    else:
        opens, closes = instance.time_windows.T.copy()
    if instance.max_duration is not None:
        closes[0] = min(closes[0], opens[0] + instance.max_duration)
    service = np.zeros(nodes) if instance.service_times is None else instance.service_times
    return Timing(opens, closes, service)
