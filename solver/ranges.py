"""Checking a method's parameters, since kernels check nothing."""

import math
from numbers import Integral, Real

from ..data import InputError


def require(
    parameters: object, name: str, least: float, most: float = math.inf, *, whole: bool = False
) -> None:
    """Refuse the field `name` of `parameters` unless it is a number from `least` to `most`."""
    value = getattr(parameters, name)
    is_number = isinstance(value, Integral if whole else Real) and math.isfinite(value)
    if not is_number or not least <= float(value) <= most:
        span = f"from {least:g} to {most:g}" if most < math.inf else f"of at least {least:g}"
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} must be {kind} {span}, not {value!r}")
