"""A set of routes."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass

from .errors import InputError


@dataclass(frozen=True, init=False)
class Solution:
    """Routes as sequences of the customers 1 to n, without the depot.

    Parameters
    ----------
    routes : iterable of iterables of int
        Empty routes are dropped. Whether the rest is feasible is for `evaluate` to say.
    """

    routes: tuple[tuple[int, ...], ...]

    def __init__(self, routes: Iterable[Iterable[int]]) -> None:
        try:
            converted = [tuple(map(operator.index, route)) for route in routes]
        except TypeError as error:
            raise InputError(f"routes must be lists of customer numbers: {error}") from None
        object.__setattr__(self, "routes", tuple(route for route in converted if route))
