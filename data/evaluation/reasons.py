"""Why a stop is on no route."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..checks.obstacles import Obstacles
from ..model.problem import RoutingProblem


@dataclass(frozen=True)
class UnservedReason:
    """Why one stop was left out.

    Attributes
    ----------
    reason : str
        In a few words, as `unserved_reasons` gives it.
    rule : str or None
        The field that keeps every vehicle from serving it, such as "skills". None if no single
        rule is known to.
    detail : str
        A clause with the figures, such as "it has a demand of 9, above the vehicle capacity of 8".
    partner : int or None
        The other end of its request, if that is the stop which cannot be served.
    """

    reason: str
    rule: str | None = None
    detail: str = ""
    partner: int | None = None


def why_unserved(instance: RoutingProblem, unserved: Iterable[int]) -> dict[int, UnservedReason]:
    """Explain why each of these customers is on no route.

    Returns
    -------
    dict of int to UnservedReason
    """
    arrays, stops, proven = instance.arrays, list(unserved), {}
    for obstacle in Obstacles(instance).among(np.isin(np.arange(instance.num_nodes), stops)):
        for node in np.flatnonzero(obstacle.nodes).tolist():
            detail = obstacle.detail(node) if obstacle.verdict else f"it {obstacle.detail(node)}"
            proven[node] = UnservedReason(obstacle.reason, obstacle.rule, detail)

    def explained(stop: int) -> UnservedReason:
        partner = arrays.pickup_of.item(stop) + arrays.delivery_of.item(stop)
        if stop in proven:
            return proven[stop]
        if partner in proven:
            return UnservedReason(proven[partner].reason, proven[partner].rule, partner=partner)
        return UnservedReason("no room" if np.isinf(arrays.prizes[stop]) else "not worth its prize")

    return {stop: explained(stop) for stop in stops}


def unserved_reasons(instance: RoutingProblem, unserved: Iterable[int]) -> dict[int, str]:
    """Say in a few words why each of these customers is on no route. `why_unserved` says more.

    Returns
    -------
    dict of int to str
        If no vehicle can serve the stop or its partner at all, the reason is "no vehicle that may
        serve it", "no vehicle with the skill", "no vehicle from its depot", "too heavy", "no way
        there and back", "too far" or "window out of reach". Otherwise it is "not worth its prize"
        for a stop with a prize, and "no room" for any other.
    """
    return {stop: why.reason for stop, why in why_unserved(instance, unserved).items()}
