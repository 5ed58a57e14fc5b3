"""Refusing values that make no sense, by the name of the stop that has them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..common.errors import InputError, blaming, figure, quoted
from ..common.limits import MAX_MAGNITUDE, MAX_SUMMED_PRIORITY
from ..model.constraints import constraints
from ..model.declarations import Declaration, Unit, declared
from ..model.fleet import VehicleType
from ..model.geometry import Bools, Floats, Ints
from ..model.labels import Labels
from ..model.problem import RoutingProblem

_COSTS = (Unit.MONEY, Unit.MONEY_PER_DISTANCE, Unit.MONEY_PER_TIME)


def check_values(problem: RoutingProblem) -> None:
    """The problem's fields must have their proper types and shapes already."""
    labels, fields = problem.labels, declared(RoutingProblem)
    _check_loads(problem)
    is_on_earth = problem.metric == "great-circle" or problem.lat_lon
    if problem.coordinates is not None and is_on_earth:
        _check_range(labels, "latitude", problem.coordinates[:, 0], -90, 90)
        _check_range(labels, "longitude", problem.coordinates[:, 1], -180, 360)
    for name, field in fields.items():
        _check_declared(labels, field, getattr(problem, name))
    for name, profile in (problem.profiles or {}).items():
        with blaming(f"the profile {quoted(name)}"):
            for part, table in profile.tables.items():
                _check_declared(labels, fields[part], table)
    if problem.ranking == "priority-sum":
        _check_range(labels, "priority", problem.priorities, 0, MAX_SUMMED_PRIORITY)
    for windows in _window_layers(problem):
        _check_windows(labels, *windows.T)
    if labels.ids is not None and len(set(labels.ids)) < len(labels.ids):
        first_node: dict[str, int] = {}
        for node, name in enumerate(labels.ids):
            if first_node.setdefault(name, node) != node:
                raise InputError(f"the id {quoted(name)} is used twice", node)


def _check_declared(labels: Labels, field: Declaration, given: Any) -> None:
    if given is None:
        return
    columns = _named(field.title, None, given) if field.is_named else {field.title: given}
    for what, values in columns.items():
        if field.lowest is not None:
            _check_range(labels, what, values, field.lowest, may_be_infinite=field.may_be_infinite)
        for depot in labels.depots if field.customers_only else ():
            if values[depot] and values[depot] != np.inf:
                article = "a " if isinstance(values, np.ndarray) else ""
                raise InputError(f"{labels.node(depot)} cannot have {article}{what}", depot)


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


def _check_loads(problem: RoutingProblem) -> None:
    demands = _named("demand", problem.demands, problem.extra_demands)
    returns = _named("return", problem.returns, problem.extra_returns)
    labels, pickup_of = problem.labels, problem.pickup_of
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


def _named(
    what: str, first: Floats | None, extra: Mapping[str, Floats] | None
) -> dict[str, Floats]:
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


def _window_layers(problem: RoutingProblem) -> Iterator[Floats]:
    """Yield every node's first window, then every node's second, and so on."""
    if problem.time_windows is not None:
        yield problem.time_windows
    extra = problem.extra_windows or ()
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


def check_objective(problem: RoutingProblem) -> None:
    if problem.objective != "cumulative":
        return
    if problem.vehicles is None:
        raise InputError(
            "the cumulative objective needs the number of vehicles (--vehicles): "
            "without a limit, one vehicle for each customer is optimal"
        )
    used = problem.fields_in_use
    costs = {name for name, field in declared(VehicleType).items() if field.unit in _COSTS}
    clashing = {"prizes", "max_shift", "breaks", "leg_costs", "profile", "speed_factor"}
    clashing |= {"setup_times", "setup_times_by_type", "service_times_by_type"}
    names = ["vehicle costs"] if costs & used else []
    names += dict.fromkeys(need for name, need in constraints(problem).items() if name in clashing)
    if names:
        raise InputError(
            f"the cumulative objective cannot be combined with {' or '.join(names)}. It is for "
            "vehicles that all leave at once and work alike, and counts only when service starts"
        )
