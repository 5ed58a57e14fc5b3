"""Refusing values that make no sense, by the name of the stop that has them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, figure, quoted
from .geometry import Floats
from .limits import MAX_MAGNITUDE

if TYPE_CHECKING:
    from .instance import Instance


def refuse_first(
    instance: Instance, faulty: NDArray[np.bool_], complaint: Callable[[int], str]
) -> None:
    """Raise `InputError` about the first node marked as faulty, if there is one."""
    if faulty.any():
        node, others = int(faulty.argmax()), int(faulty.sum()) - 1
        also = f" (and {others:,} more like it)" if others else ""
        raise InputError(f"{instance.label(node)} {complaint(node)}{also}", node)


def check_values(instance: Instance) -> None:
    lowest_demand = 0 if instance.pickup_of is None else -MAX_MAGNITUDE
    _check_range(instance, "demand", instance.demands, lowest_demand)
    if instance.demands[0] != 0:
        raise InputError(f"the depot's demand must be 0, not {figure(instance.demands[0])}", 0)
    if instance.coordinates is not None:
        if instance.metric == "great-circle":
            _check_range(instance, "latitude", instance.coordinates[:, 0], -90, 90)
            _check_range(instance, "longitude", instance.coordinates[:, 1], -180, 360)
        _check_range(instance, "coordinate", instance.coordinates, -MAX_MAGNITUDE)
    if instance.matrix is not None:
        _check_range(instance, "distance", instance.matrix, 0)
    if instance.service_times is not None:
        _check_range(instance, "service time", instance.service_times, 0)
    if instance.time_windows is not None:
        _check_windows(instance, *instance.time_windows.T)
    if instance.pickup_of is not None:
        _check_requests(instance, instance.pickup_of)
    if instance.ids is not None and len(set(instance.ids)) < len(instance.ids):
        first_node: dict[str, int] = {}
        for node, name in enumerate(instance.ids):
            if first_node.setdefault(name, node) != node:
                raise InputError(f"the id {quoted(name)} is used twice", node)
    if instance.objective == "cumulative" and instance.vehicles is None:
        raise InputError(
            "the cumulative objective needs the number of vehicles (--vehicles): "
            "without a limit, one vehicle for each customer is optimal"
        )


def _check_range(
    instance: Instance, what: str, values: Floats, lowest: float, highest: float = MAX_MAGNITUDE
) -> None:
    if values.min() >= lowest and values.max() <= highest:
        return
    rows = values.reshape(len(values), -1)
    outside = ~((rows >= lowest) & (rows <= highest))
    refuse_first(
        instance,
        np.any(outside, axis=1),
        lambda node: (
            f"has a {what} of {figure(rows[node][outside[node]][0])}, "
            f"but it must be a number from {lowest:g} to {highest:g}"
        ),
    )


def _check_windows(instance: Instance, opens: Floats, closes: Floats) -> None:
    _check_range(instance, "window start", opens, 0)
    _check_range(instance, "window end", closes, 0, np.inf)
    refuse_first(
        instance,
        closes < opens,
        lambda node: (
            f"has a time window that ends at {instance.format_time(closes[node])}, "
            f"before it starts at {instance.format_time(opens[node])}"
        ),
    )


def _check_requests(instance: Instance, pickup_of: NDArray[np.int64]) -> None:
    demands, is_delivery = instance.demands, pickup_of > 0
    if is_delivery[0]:
        raise InputError("the depot cannot be a delivery", 0)
    roles = is_delivery + np.bincount(pickup_of, minlength=len(demands))
    roles[0] = 1
    refuse_first(
        instance, roles != 1, lambda _: "must be the pickup or the delivery of exactly one request"
    )
    refuse_first(
        instance,
        is_delivery & ((demands > 0) | (demands != -demands[pickup_of])),
        lambda node: (
            f"has a demand of {figure(demands[node])} and its pickup of "
            f"{figure(demands[pickup_of[node]])}, but a delivery's is the negative of its pickup's"
        ),
    )
