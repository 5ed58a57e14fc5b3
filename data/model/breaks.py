"""A driver's break."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ..common.errors import InputError, blaming, figure, quoted
from ..common.limits import MAX_BREAKS, MAX_WINDOWS, check_count
from ..common.values import as_decimals, load_limits, nonnegative_number, text, upper_limit
from .declarations import Unit, declare, read_values, short_repr
from .timing import ANY_TIME, Windows, merged


def _windows(what: str, given: Any) -> Windows:
    windows = as_decimals(what, () if given is None else given)
    if windows.size and windows.shape not in ((2,), (windows.size // 2, 2)):
        raise InputError(f"{what} must be a list of (start, end) pairs")
    pairs = windows.reshape(-1, 2).tolist()
    check_count("time windows of one break", len(pairs), MAX_WINDOWS)
    for opens, closes in pairs:
        nonnegative_number("the start of a window", opens)
        if nonnegative_number("the end of a window", closes, may_be_infinite=True) < opens:
            raise InputError(
                f"a window ends at {figure(closes)}, before it starts at {figure(opens)}"
            )
    return merged(pairs)


@dataclass(frozen=True, repr=False)
class Break:
    """A pause that a vehicle takes on its way. It may interrupt driving, but not work at a stop.

    Attributes
    ----------
    duration : float
    windows : sequence of (float, float)
        The break starts inside one of these. Without any, it may start at any time.
    max_load : float or None
        The most that may be on board during the break.
    extra_max_loads : mapping of str to float
        The same for any of the instance's `extra_demands`.
    name : str
    """

    duration: float = declare(title="duration", unit=Unit.DURATION, read=nonnegative_number)
    windows: Windows = declare((), "windows", unit=Unit.MOMENT, read=_windows)
    _: KW_ONLY
    max_load: float | None = declare(None, "load limit", unit=Unit.LOAD, read=upper_limit)
    extra_max_loads: Mapping[str, float] = declare({}, "extra load limits", read=load_limits)
    name: str = declare("", read=text)

    def __post_init__(self) -> None:
        with blaming(self.label):
            vars(self).update(read_values(Break, vars(self)))

    def __repr__(self) -> str:
        return short_repr(self)

    @property
    def label(self) -> str:
        """The break as messages name it."""
        return f"the break {quoted(self.name)}" if self.name else "a break"

    @property
    def start_windows(self) -> Windows:
        """Its windows, or else one that is always open."""
        return self.windows or ANY_TIME


def breaks_in_order(what: str, given: Any) -> tuple[Break, ...]:
    """Return a vehicle's breaks in the order of their first windows, which is how it takes them."""
    breaks = list(given) if isinstance(given, Iterable) else [] if given is None else [given]
    if not all(isinstance(each, Break) for each in breaks):
        raise InputError(f"{what} must be a list of Break, as in [Break(30, [(720, 780)])]")
    check_count("breaks of one vehicle", len(breaks), MAX_BREAKS)
    return tuple(sorted(breaks, key=lambda each: tuple(each.start_windows[0])))
