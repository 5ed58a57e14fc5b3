"""Refusing values that make no sense, by the name of the stop that has them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..common.errors import InputError, figure, quoted
from ..common.limits import MAX_MAGNITUDE
from ..model.fleet import VehicleType
from ..model.geometry import Bools, Floats, Ints
from ..model.labels import Labels

Fields = Mapping[str, Any]  # of an instance, normalised


def check_values(fields: Fields, labels: Labels) -> None:
    _check_loads(fields, labels)
    if (points := fields["coordinates"]) is not None:
        if fields["metric"] == "great-circle" or fields["lat_lon"]:
            _check_range(labels, "latitude", points[:, 0], -90, 90)
            _check_range(labels, "longitude", points[:, 1], -180, 360)
        _check_range(labels, "coordinate", points, -MAX_MAGNITUDE)
    for what, name in (("distance", "matrix"), ("travel time", "durations"), ("prize", "prizes")):
        _check_range(labels, what, fields[name], 0, may_be_infinite=True)
    _check_range(labels, "service time", fields["service_times"], 0)
    _check_range(labels, "release time", fields["release_times"], 0)
    _check_range(labels, "priority", fields["priorities"], -MAX_MAGNITUDE)
    for windows in _window_layers(fields):
        _check_windows(labels, *windows.T)
    _check_depots(fields, labels)
    if labels.ids is not None and len(set(labels.ids)) < len(labels.ids):
        first_node: dict[str, int] = {}
        for node, name in enumerate(labels.ids):
            if first_node.setdefault(name, node) != node:
                raise InputError(f"the id {quoted(name)} is used twice", node)
    if fields["objective"] == "cumulative":
        _check_cumulative(fields, fields["fleet"] or ())


def _check_range(
    labels: Labels,
    what: str,
    values: Floats | None,
    lowest: float,
    highest: float = MAX_MAGNITUDE,
    *,
    may_be_infinite: bool = False,
) -> None:
    if values is None or (values.min() >= lowest and values.max() <= highest):
        return
    rows = values.reshape(len(values), -1)
    outside = ~((rows >= lowest) & (rows <= highest))
    if may_be_infinite:
        outside &= rows != np.inf
    labels.refuse_first(
        np.any(outside, axis=1),
        lambda node: (
            f"has a {what} of {figure(rows[node][outside[node]][0])}, "
            f"but it must be a number from {lowest:g} to {highest:g}"
        ),
    )


def _check_loads(fields: Fields, labels: Labels) -> None:
    demands = _named("demand", fields["demands"], fields["extra_demands"])
    returns = _named("return", fields["returns"], fields["extra_returns"])
    pickup_of = fields["pickup_of"]
    for what, column in (demands | returns).items():
        signed = column if pickup_of is None or what in returns else column * (pickup_of == 0)
        _check_range(labels, what, signed, 0)
        for depot in labels.depots:
            if column[depot] != 0:
                place = labels.node(depot)
                whose = f"{place}'s {what}" if len(labels.depots) == 1 else f"the {what} of {place}"
                raise InputError(f"{whose} must be 0, not {figure(column[depot])}", depot)
    if pickup_of is not None:
        is_paired = _check_partners(labels, pickup_of)
        for what, column in demands.items():
            _check_request_loads(labels, pickup_of, what, column)
        for column in returns.values():
            labels.refuse_first(
                is_paired & (column > 0),
                lambda _: "belongs to a request and also has returns: make them two stops",
            )


def _named(what: str, first: Floats | None, extra: dict[str, Floats] | None) -> dict[str, Floats]:
    columns = {f"{quoted(load)} {what}": column for load, column in (extra or {}).items()}
    return columns if first is None else {what: first, **columns}


def _check_partners(labels: Labels, pickup_of: Ints) -> Bools:
    roles = (pickup_of > 0) + np.bincount(pickup_of[pickup_of > 0], minlength=len(pickup_of))
    for depot in labels.depots:
        if roles[depot]:
            role = "delivery" if pickup_of[depot] else "pickup"
            raise InputError(f"{labels.node(depot)} cannot be a {role}", depot)
    labels.refuse_first(
        roles > 1, lambda _: "must be the pickup or the delivery of exactly one request"
    )
    return roles == 1


def _check_request_loads(labels: Labels, pickup_of: Ints, what: str, loads: Floats) -> None:
    labels.refuse_first(
        (pickup_of > 0) & (loads != -loads[pickup_of]),
        lambda node: (
            f"has a {what} of {figure(loads[node])} and its pickup of "
            f"{figure(loads[pickup_of[node]])}, but a delivery's is the negative of its pickup's"
        ),
    )


def _window_layers(fields: Fields) -> Iterator[Floats]:
    """Yield every node's first window, then every node's second, and so on."""
    if fields["time_windows"] is not None:
        yield fields["time_windows"]
    extra = fields["extra_windows"] or ()
    for layer in range(max(map(len, extra), default=0)):
        yield np.array([later[layer] if layer < len(later) else (0, 0) for later in extra])


def _check_windows(labels: Labels, opens: Floats, closes: Floats) -> None:
    _check_range(labels, "window start", opens, 0)
    _check_range(labels, "window end", closes, 0, np.inf)
    labels.refuse_first(
        closes < opens,
        lambda node: (
            f"has a time window that ends at {labels.time(closes[node])}, "
            f"before it starts at {labels.time(opens[node])}"
        ),
    )


def _check_depots(fields: Fields, labels: Labels) -> None:
    for_customers = {
        "extra_windows": "several time windows",
        "skills": "skills",
        "release_times": "a release time",
        "prizes": "a prize",
    }
    for name, what in for_customers.items():
        for depot in labels.depots if fields[name] is not None else ():
            if (value := fields[name][depot]) and value != np.inf:
                raise InputError(f"{labels.node(depot)} cannot have {what}", depot)


def _check_cumulative(fields: Fields, fleet: Sequence[VehicleType]) -> None:
    if fields["vehicles"] is None:
        raise InputError(
            "the cumulative objective needs the number of vehicles (--vehicles): "
            "without a limit, one vehicle for each customer is optimal"
        )
    clashes = {
        "prizes": fields["prizes"] is not None,
        "vehicle costs": any(v.fixed_cost or v.time_cost or v.distance_cost != 1 for v in fleet),
        "a longest shift": any(vehicle.max_shift for vehicle in fleet),
    }
    if names := [name for name, clashes in clashes.items() if clashes]:
        raise InputError(
            f"the cumulative objective cannot be combined with {' or '.join(names)}: it counts "
            "only when service starts, so every vehicle leaves as early as it can"
        )
