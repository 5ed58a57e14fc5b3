"""A type of vehicle."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields
from typing import Any

import numpy as np

from ..common.errors import InputError, blaming, figure, quoted
from ..common.limits import MAX_MAGNITUDE
from ..common.values import nonnegative_number, positive_count, positive_number, skill_set

Depot = int | str  # a node, or its id


@dataclass(frozen=True, repr=False)
class VehicleType:
    """A kind of vehicle. A limit that is None does not apply.

    In `Instance.fleet`, every type has a name and a capacity, and its depots are node numbers.

    Attributes
    ----------
    name : str
    count : int or None
        How many there are.
    capacity : float or None
        By default, the instance's.
    extra_capacities : mapping of str to float
        The capacity for each of the instance's `extra_demands`; infinite for no limit.
    start, end : int, str or None
        A depot's node or id. The end is the start unless given. Among several depots, a type with
        neither a start nor a count stands at each of them.
    open : bool
        Whether the route ends at its last stop. `end="none"` means the same.
    fixed_cost, distance_cost, time_cost : float
        For a vehicle that is used, for each unit of distance, and for each unit of its shift.
        With clock times, the time cost is per hour.
    earliest, latest : float or None
        When it may leave, and when it must be done. Clock times are minutes after midnight.
    max_shift : float or None
        The longest time from its departure to its end.
    max_distance, max_stops : optional
        For one vehicle, over all its trips.
    skills : collection of str
        It serves a stop only if it has all that the stop needs.
    reload : bool, or collection of int or str
        The depots at which it may reload between two trips. True means its start.
    """

    name: str = ""
    _: KW_ONLY
    count: int | None = None
    capacity: float | None = None
    extra_capacities: Mapping[str, float] = field(default_factory=dict, hash=False)
    start: Depot | None = None
    end: Depot | None = None
    open: bool = False
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    earliest: float | None = None
    latest: float | None = None
    max_shift: float | None = None
    max_distance: float | None = None
    max_stops: int | None = None
    skills: Collection[str] = frozenset()
    reload: bool | Collection[Depot] = False

    def __post_init__(self) -> None:
        with blaming(self.label):
            vars(self).update(_checked(self))

    def __repr__(self) -> str:
        defaults: dict[str, Any] = {
            f.name: {} if f.default is MISSING else f.default for f in fields(self)
        }
        given = [f"{key}={value!r}" for key, value in vars(self).items() if value != defaults[key]]
        return f"VehicleType({', '.join(given)})"

    @property
    def label(self) -> str:
        """The type as messages name it."""
        return f"vehicle type {quoted(self.name)}" if self.name else "a vehicle type"

    @property
    def reload_depots(self) -> tuple[Depot, ...]:
        if isinstance(self.reload, bool):
            return (self.start or 0,) if self.reload else ()
        return tuple(self.reload)


def _checked(vehicle: VehicleType) -> dict[str, Any]:
    given = vars(vehicle)
    checked: dict[str, Any] = {"name": str(vehicle.name), "skills": skill_set(vehicle.skills)}
    for key in ("fixed_cost", "distance_cost", "time_cost"):
        checked[key] = nonnegative_number(f"the {key.replace('_', ' ')}", given[key])
    for key, what, read in (
        ("count", "the count", _count),
        ("capacity", "the capacity", positive_number),
        ("earliest", "the earliest departure", nonnegative_number),
        ("latest", "the latest end", nonnegative_number),
        ("max_shift", "the longest shift", positive_number),
        ("max_distance", "the most distance", positive_number),
        ("max_stops", "the most stops", positive_count),
    ):
        if given[key] == math.inf and key != "earliest":
            checked[key] = MAX_MAGNITUDE if key == "capacity" else None
        else:
            checked[key] = None if given[key] is None else read(what, given[key])
    if checked["latest"] is not None and checked["latest"] < (checked["earliest"] or 0):
        raise InputError(
            f"its latest end, {figure(checked['latest'])}, is before its earliest departure, "
            f"{figure(checked['earliest'])}"
        )
    if not isinstance(vehicle.extra_capacities, Mapping):
        raise InputError("extra_capacities must map names to numbers, as in {'volume': 14}")
    checked["extra_capacities"] = {
        str(load): nonnegative_number(
            f"the capacity for {quoted(load)}", most, may_be_infinite=True
        )
        for load, most in vehicle.extra_capacities.items()
    }
    return checked | _checked_depots(vehicle)


def _count(what: str, value: Any) -> int:
    return 0 if nonnegative_number(what, value) == 0 else positive_count(what, value)


def _checked_depots(vehicle: VehicleType) -> dict[str, Any]:
    end, is_open, reload = vehicle.end, bool(vehicle.open), vehicle.reload
    if isinstance(end, str) and end.casefold() == "none":
        end, is_open = None, True
    if is_open and end is not None:
        raise InputError(f"its route is open, so it cannot end at {quoted(end)}")
    if isinstance(reload, bool | np.bool_):
        reload = bool(reload)
    elif isinstance(reload, str):
        reload = (reload,)
    elif isinstance(reload, Iterable):
        reload = tuple(reload) or False
    else:
        raise InputError(f"reload must be True, False or a list of depots, not {quoted(reload)}")
    return {"end": end, "open": is_open, "reload": reload}
