"""Checking arguments and parameters, since kernels check nothing."""

from numbers import Integral, Real
from typing import Any

from ..data import InputError

#: Kernels count in 64 bits.
_LARGEST = 2**62


def check_number(
    name: str, value: Any, least: float, most: float = _LARGEST, *, whole: bool = False
) -> None:
    """Refuse `value` unless it is a number from `least` to `most`."""
    is_number = isinstance(value, Integral if whole else Real)
    if is_number and least <= value <= most:
        return
    most_matters = most < _LARGEST or (is_number and value > most)
    span = f"from {least:g} to {most:g}" if most_matters else f"of at least {least:g}"
    kind = "a whole number" if whole else "a number"
    raise InputError(f"{name} must be {kind} {span}, not {value!r}")


def require(
    parameters: object, name: str, least: float, most: float = _LARGEST, *, whole: bool = False
) -> None:
    """Refuse the field `name` of `parameters` unless it is a number from `least` to `most`."""
    check_number(name, getattr(parameters, name), least, most, whole=whole)


def require_switch(parameters: object, name: str) -> None:
    """Refuse the field `name` unless it is a bool, since "no" and "off" would count as true."""
    value = getattr(parameters, name)
    if not isinstance(value, bool):
        raise InputError(f"{name} must be True or False, not {value!r}")


def require_strings_and_cooling(parameters: Any) -> None:
    """Check the fields that `sisr` and `alns` have in common."""
    require(parameters, "mean_removed", 1, 100)
    require(parameters, "longest_string", 1, 1000, whole=True)
    require(parameters, "blink_rate", 0, 1)
    require(parameters, "end_temperature", 1e-9)
    require(parameters, "start_temperature", parameters.end_temperature)
