"""A type of vehicle."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..common.errors import InputError, blaming, figure, quoted
from ..common.limits import MAX_MAGNITUDE
from ..common.values import (
    count_limit,
    flag,
    load_limits,
    nonnegative_number,
    positive_number,
    text,
    upper_limit,
    word_set,
)
from .breaks import Break, breaks_in_order
from .declarations import (
    TIMED_UNITS,
    Unit,
    declare,
    declare_limit,
    declared,
    read_values,
    set_fields,
    short_repr,
)

Depot = int | str  # a node, or its id


def _capacity(what: str, value: Any) -> float:
    return MAX_MAGNITUDE if value == math.inf else nonnegative_number(what, value)


def _reload(_: str, value: Any) -> bool | tuple[Depot, ...]:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if not isinstance(value, Iterable):
        raise InputError(f"reload must be True, False or a list of depots, not {quoted(value)}")
    return (value,) if isinstance(value, str) else tuple(value) or False


def _declare_cost(default: float, title: str, unit: Unit, headings: str = "") -> Any:
    plural = f"{title}s"
    facts = {"need": plural, "array": plural.replace(" ", "_"), "headings": headings}
    return declare(default, title, unit=unit, read=nonnegative_number, **facts)


@dataclass(frozen=True, repr=False)
class VehicleType:
    """A kind of vehicle. A limit may be 0, and one that is None does not apply.

    In `Instance.fleet`, every type has a name and a capacity, and its depots are node numbers.
    With clock times, a moment is in minutes after midnight, and a cost of time is per hour.

    Attributes
    ----------
    name : str
    count : int or None
        How many there are. A single named vehicle is a type with a count of 1.
    capacity : float or None
        By default, the instance's.
    extra_capacities : mapping of str to float
        The capacity for each of the instance's `extra_demands`; infinite for no limit.
    start, end : int, str or None
        A depot's node or id. The end is the start unless given. If there are several depots, a
        type with neither a start nor a count is available at each of them.
    open : bool
        Whether the route ends at its last stop. `end="none"` means the same.
    open_start : bool
        Whether the route begins at its first stop, with the goods on board.
    fixed_cost, distance_cost, time_cost : float
        For a vehicle that is used, for each unit of distance, and for each unit of its shift.
    driving_cost, task_cost : float
        For each unit of driving time, and for each unit of setup, service, break and reloading.
    earliest, latest : float or None
        When it may leave, and when it must be done.
    max_shift : float or None
        The longest time from its departure to its end.
    max_driving : float or None
        The most travel time in its shift, without waits, breaks and service.
    max_distance, max_stops : optional
        For one vehicle, over all its trips.
    skills : collection of str
        It serves a stop only if it has all the skills that the stop needs.
    reload : bool, or collection of int or str
        The depots at which it may reload between two trips. True means its start.
    breaks : sequence of Break
        A vehicle that is used takes all of them, in the order of their first windows.
    profile : str or None
        A key of `Instance.profiles`. By default, it drives the instance's own legs.
    speed_factor : float
        Its travel times are divided by this.
    driver : str or None
        A name for the outputs to show.
    """

    name: str = declare(
        "",
        read=text,
        headings="name vehicle vehiclename id vehicleid type vehicletype kind label truck van "
        "plate numberplate licenceplate licenseplate registration",
    )
    _: KW_ONLY
    count: int | None = declare(
        None,
        "count",
        unit=Unit.COUNT,
        read=count_limit,
        array="counts",
        headings="count available vehicles numvehicles numberofvehicles numavailable "
        "numberavailable vehiclecount howmany",
    )
    capacity: float | None = declare(
        None,
        "capacity",
        unit=Unit.LOAD,
        read=_capacity,
        headings="capacity vehiclecapacity truckcapacity payload maxload",
    )
    extra_capacities: Mapping[str, float] = declare({}, "extra capacities", read=load_limits)
    start: Depot | None = declare(
        None, headings="start startdepot startsat startlocation depot homedepot home base from"
    )
    end: Depot | None = declare(None, headings="end enddepot endsat endlocation finish to")
    open: bool = declare(False, read=flag, need="open routes")
    open_start: bool = declare(False, read=flag, need="routes without a start")
    fixed_cost: float = _declare_cost(
        0.0,
        "fixed cost",
        Unit.MONEY,
        headings="fixedcost fixedcosts fixcost costperday costpervehicle dailycost",
    )
    distance_cost: float = _declare_cost(
        1.0,
        "distance cost",
        Unit.MONEY_PER_DISTANCE,
        headings="distancecost unitdistancecost costperdistance costperkm costkm costpermile "
        "costpermi costmile kmcost",
    )
    time_cost: float = _declare_cost(
        0.0,
        "time cost",
        Unit.MONEY_PER_TIME,
        headings="timecost unittimecost durationcost costperhour costperh costhour costperminute "
        "costpermin hourlycost hourlyrate",
    )
    driving_cost: float = _declare_cost(0.0, "driving cost", Unit.MONEY_PER_TIME)
    task_cost: float = _declare_cost(0.0, "task cost", Unit.MONEY_PER_TIME)
    earliest: float | None = declare(
        None,
        "earliest departure",
        unit=Unit.MOMENT,
        read=nonnegative_number,
        need="working hours",
        headings="earliest earlieststart earliestdeparture starttime shiftstart availablefrom",
    )
    latest: float | None = declare(
        None,
        "latest end",
        unit=Unit.MOMENT,
        read=upper_limit,
        need="working hours",
        headings="latest latestend latestreturn endtime shiftend availableuntil availableto",
    )
    max_shift: float | None = declare_limit(
        "longest shift",
        Unit.DURATION,
        need="a limit on the length of a shift",
        array="max_shifts",
        headings="maxshift maximumshift longestshift shiftlength maxshiftlength maxduration "
        "shiftduration maxhours maxtime maxworkingtime",
    )
    max_driving: float | None = declare_limit(
        "driving limit",
        Unit.DURATION,
        need="a limit on driving time",
        headings="maxdriving maximumdriving maxdrivingtime maxdrivetime maxtraveltime drivinglimit",
    )
    max_distance: float | None = declare_limit(
        "distance limit",
        Unit.DISTANCE,
        need="a limit on distance",
        array="max_distances",
        headings="maxdistance maximumdistance maxkm maxmiles range",
    )
    max_stops: int | None = declare_limit(
        "limit on stops",
        Unit.COUNT,
        need="a limit on the number of stops",
        array="max_stops",
        headings="maxstops maximumstops maxorders maxtasks maxvisits",
    )
    skills: Collection[str] = declare(
        frozenset(), read=word_set, headings="skill skills equipment capabilities"
    )
    reload: bool | Collection[Depot] = declare(
        False,
        read=_reload,
        need="reloads",
        headings="reload reloads reloadat reloaddepot reloaddepots canreload",
    )
    breaks: Sequence[Break] = declare(
        (), "breaks", unit=Unit.DURATION, read=breaks_in_order, need="breaks"
    )
    profile: str | None = declare(None, read=text, need="travel profiles")
    speed_factor: float = declare(
        1.0, "speed factor", read=positive_number, need="speed factors", array="speed_factors"
    )
    driver: str | None = declare(None, read=text)

    def __post_init__(self) -> None:
        with blaming(self.label):
            vars(self).update(read_values(VehicleType, vars(self)))
            if isinstance(self.end, str) and self.end.casefold() == "none":
                vars(self).update(end=None, open=True)
            if self.open and self.end is not None:
                raise InputError(f"its route is open, so it cannot end at {quoted(self.end)}")
            if self.latest is not None and self.earliest and self.latest < self.earliest:
                raise InputError(
                    f"its latest end, {figure(self.latest)}, is before its earliest departure, "
                    f"{figure(self.earliest)}"
                )

    def __repr__(self) -> str:
        return short_repr(self)

    @property
    def label(self) -> str:
        """The type as messages name it."""
        return f"vehicle type {quoted(self.name)}" if self.name else "a vehicle type"

    @property
    def reload_depots(self) -> tuple[Depot, ...]:
        if isinstance(self.reload, bool):
            return (self.start or 0,) if self.reload else ()
        return tuple(self.reload)

    @property
    def has_times(self) -> bool:
        """Whether any of its figures depends on the unit of time."""
        given = set_fields(self).items()
        return any(value and declared(VehicleType)[n].unit in TIMED_UNITS for n, value in given)


#: The limits on a total over a whole route, such as `max_shift`
LIMITS = {name: each for name, each in declared(VehicleType).items() if each.is_limit}
