"""Single values and arrays from whatever a caller passes, or a refusal that names them."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..model.geometry import Floats
from .errors import InputError, figure, quoted
from .limits import MAX_MAGNITUDE

SHORT_FLOATS = (np.float16, np.float32)


def positive_number(what: str, value: Any) -> float:
    number = _number(what, value)
    if not number > 0:
        raise InputError(f"{what} must be above zero, not {figure(number)}")
    if not 1 / MAX_MAGNITUDE <= number <= MAX_MAGNITUDE:
        raise InputError(
            f"{what} must be from {1 / MAX_MAGNITUDE:g} to {MAX_MAGNITUDE:g}, not {figure(number)}"
        )
    return number


def positive_count(what: str, value: Any) -> int:
    number = positive_number(what, value)
    if not number.is_integer():
        raise InputError(f"{what} must be a whole number, not {figure(number)}")
    return int(number)


def nonnegative_number(what: str, value: Any, *, may_be_infinite: bool = False) -> float:
    number = _number(what, value)
    if not (0 <= number <= MAX_MAGNITUDE or (may_be_infinite and number == math.inf)):
        raise InputError(f"{what} must be from 0 to {MAX_MAGNITUDE:g}, not {figure(number)}")
    return number


def skill_set(skills: Any) -> frozenset[str]:
    """Read a collection of skills, or one text with commas or semicolons between them."""
    if skills is None or (isinstance(skills, float) and math.isnan(skills)):
        return frozenset()
    if not isinstance(skills, Iterable) or isinstance(skills, str):
        skills = re.split("[,;]", str(skills))
    return frozenset(str(skill).strip() for skill in skills) - {""}


def as_floats(name: str, values: Any) -> Floats:
    """Copy into a new array, in which masked and missing values are NaN."""
    kinds: Any = getattr(values, "dtypes", getattr(values, "dtype", None))
    if any(getattr(kind, "kind", "") in ("m", "M") for kind in np.ravel(kinds)):
        raise InputError(  # as floats they would be nanoseconds, or some other unit
            f"{name} must be numbers, not dates or durations; Instance.from_dataframe reads those"
        )
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.array(np.ma.filled(values.astype(np.float64), np.nan), order="C")
        if hasattr(values, "isna") and hasattr(values, "mask"):  # pandas, whose NA is no float
            is_empty = (values.isna() | values.isin([""])).to_numpy(dtype=bool)
            values = np.where(is_empty, np.nan, values.to_numpy()) if is_empty.any() else values
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None


def as_decimals(name: str, values: Any) -> Floats:
    """Like `as_floats`, but a float32 means the decimal that it prints as.

    Widened bit for bit, 0.2 would become 0.200000003, and five of them would not fit into 1.
    """
    floats = as_floats(name, values)
    if isinstance(values, list | tuple) and floats.ndim == 1:
        is_short = np.array([isinstance(value, SHORT_FLOATS) for value in values], dtype=bool)
        floats[is_short] = [_number(name, values[row]) for row in np.flatnonzero(is_short)]
    elif (kind := np.asarray(values).dtype) in SHORT_FLOATS:
        floats = floats.astype(kind).astype(str).astype(np.float64, order="C")
    return floats


def _number(what: str, value: Any) -> float:
    try:
        return float(str(value) if isinstance(value, SHORT_FLOATS) else value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a number, not {quoted(value)}") from None
