"""Single values and arrays from whatever a caller passes, or a refusal that names them."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, check_choice, figure, quoted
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


def upper_limit(what: str, value: Any) -> float | None:
    """Read a number from 0 up. Infinity becomes None, which means no limit."""
    number = nonnegative_number(what, value, may_be_infinite=True)
    return None if number == math.inf else number


def count_limit(what: str, value: Any) -> int | None:
    """Like `upper_limit`, for a whole number."""
    number = upper_limit(what, value)
    return None if number is None else positive_count(what, number) if number else 0


def load_limits(what: str, limits: Any) -> dict[str, float]:
    """Read a limit for each of some named loads."""
    if not isinstance(limits, Mapping):
        raise InputError(f"{what} must map names to numbers, as in {{'volume': 14}}")
    return {
        str(load): nonnegative_number(f"the limit for {quoted(load)}", most, may_be_infinite=True)
        for load, most in limits.items()
    }


def flag(_: str, value: Any) -> bool:
    return bool(value)


def text(_: str, value: Any) -> str:
    return str(value)


def one_of(choices: Sequence[str]) -> Callable[[str, Any], str]:
    def read(what: str, value: Any) -> str:
        check_choice(what, value, choices)
        return value

    return read


def is_missing(value: Any) -> bool:
    """Whether it is None, or the NaN that pandas leaves in an empty cell."""
    return value is None or (isinstance(value, float) and math.isnan(value))


def word_set(_: str, words: Any) -> frozenset[str]:
    """Read a collection of words, or one text with commas or semicolons between them."""
    if is_missing(words):
        return frozenset()
    if not isinstance(words, Iterable) or isinstance(words, str):
        words = re.split("[,;]", str(words))
    return frozenset(str(word).strip() for word in words) - {""}


def as_floats(name: str, values: Any) -> NDArray[np.float64]:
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


def as_decimals(name: str, values: Any) -> NDArray[np.float64]:
    """Like `as_floats`, but a float32 means the decimal that it prints as.

    Converted exactly, 0.2 would become 0.200000003, and five of them would not fit into 1.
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
    except TypeError, ValueError, OverflowError:
        raise InputError(f"{what} must be a number, not {quoted(value)}") from None
