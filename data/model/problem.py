"""The routing problem itself: stops, legs, a fleet and constraints."""

import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common.limits import MAX_MAGNITUDE
from ..common.values import flag, one_of, positive_count, positive_number, text, word_set
from . import geometry
from .arrays import Arrays, arrays_of, load_limit
from .declarations import Shape, Unit, declare, set_fields
from .fields import METRICS, OBJECTIVES, RANKINGS, depot_list, labels_of, place, window_list
from .fleet import Depot, VehicleType
from .geometry import Bools, Floats, Ints
from .labels import Labels
from .neighbours import nearest_customers, row_blocks
from .network import Network, Profile
from .timing import Timing, Windows


def _column(title: str, unit: Unit | None, lowest: float | None = 0, **facts: Any) -> Any:
    return declare(None, title, unit=unit, shape=Shape.COLUMN, lowest=lowest, **facts)


def _entries(title: str, **facts: Any) -> Any:
    """A list with an entry for each node, which most leave empty."""
    facts.update(shape=Shape.ENTRIES, customers_only=True, drop_if_blank=True)
    return declare(None, title, **facts)


def _matrix(title: str, unit: Unit, need: str = "") -> Any:
    facts = {"shape": Shape.MATRIX, "lowest": 0, "may_be_infinite": True}
    return declare(None, title, unit=unit, need=need, **facts)


@dataclass(frozen=True, eq=False, repr=False)
class RoutingProblem:
    """All that decides a solution's cost and feasibility, and the names that messages use.

    `Instance` is the public class. It describes these fields, and normalises and checks them.
    """

    name: str
    demands: Floats = declare(title="demand", unit=Unit.LOAD, shape=Shape.COLUMN)
    capacity: float = declare(title="capacity", unit=Unit.LOAD)
    coordinates: Floats | None = declare(
        None, "coordinate", shape=Shape.PAIRS, lowest=-MAX_MAGNITUDE
    )
    matrix: Floats | None = _matrix("distance", Unit.DISTANCE)
    metric: str = declare("euclidean", "metric", read=one_of(METRICS))
    rounding: str = "exact"
    vehicles: int | None = declare(
        None, "number of vehicles", unit=Unit.COUNT, read=positive_count, need="a limited fleet"
    )
    objective: str = declare("distance", "objective", read=one_of(OBJECTIVES))
    time_windows: Floats | None = declare(
        None, unit=Unit.MOMENT, shape=Shape.PAIRS, need="time windows"
    )
    service_times: Floats | None = _column("service time", Unit.DURATION)
    max_duration: float | None = declare(
        None,
        "route duration limit",
        unit=Unit.DURATION,
        read=positive_number,
        need="a route-duration limit",
    )
    speed: float = declare(1.0, "speed", read=positive_number)
    clock_times: bool = False
    pickup_of: Ints | None = _column(
        "pickup", None, lowest=None, drop_if_blank=True, need="pickup and delivery"
    )
    ids: tuple[str, ...] | None = declare(None, shape=Shape.ENTRIES, read=text)
    _: KW_ONLY
    fleet: Sequence[VehicleType] | None = declare(None, need="several vehicle types")
    num_depots: int = declare(1, "number of depots", read=positive_count, need="several depots")
    skills: Sequence[frozenset[str]] | None = _entries("skills", read=word_set, need="skills")
    allowed_vehicles: Sequence[Collection[str]] | None = _entries(
        "allowed vehicles", read=word_set, need="stops that only some vehicles may serve"
    )
    loading_depots: Sequence[Collection[Depot]] | None = _entries(
        "loading depots", read=depot_list, need="stops that are loaded at a given depot"
    )
    extra_demands: Mapping[str, Floats] | None = _column(
        "demand", Unit.LOAD, lowest=None, is_named=True, need="several load dimensions"
    )
    returns: Floats | None = _column(
        "return", Unit.LOAD, drop_if_blank=True, need="returns to the depot"
    )
    extra_returns: Mapping[str, Floats] | None = _column(
        "return", Unit.LOAD, is_named=True, need="returns to the depot"
    )
    deliveries_first: bool = declare(False, read=flag, need="deliveries before returns")
    extra_windows: Sequence[Windows] | None = _entries(
        "several time windows", unit=Unit.MOMENT, read=window_list, need="several time windows"
    )
    release_times: Floats | None = _column(
        "release time", Unit.MOMENT, customers_only=True, drop_if_blank=True, need="release times"
    )
    setup_times: Floats | None = _column(
        "setup time", Unit.DURATION, customers_only=True, drop_if_blank=True, need="setup times"
    )
    places: Sequence[Hashable] | None = declare(None, "place", shape=Shape.ENTRIES, read=place)
    service_times_by_type: Mapping[str, Floats] | None = _column(
        "service time", Unit.DURATION, is_named=True, need="service times by vehicle type"
    )
    setup_times_by_type: Mapping[str, Floats] | None = _column(
        "setup time", Unit.DURATION, is_named=True, customers_only=True, need="setup times"
    )
    prizes: Floats | None = _column(
        "prize", Unit.MONEY, may_be_infinite=True, customers_only=True, need="prizes"
    )
    allow_unserved: bool = declare(False, read=flag, need="unserved stops")
    priorities: Floats | None = _column("priority", None, -MAX_MAGNITUDE, drop_if_blank=True)
    ranking: str = declare(
        "priority-levels", "ranking", read=one_of(RANKINGS), need="ranking by the sum of priorities"
    )
    durations: Floats | None = _matrix("travel time", Unit.DURATION, "a matrix of travel times")
    leg_costs: Floats | None = _matrix("leg cost", Unit.MONEY, "a matrix of costs")
    profiles: Mapping[str, Profile] | None = None
    start_date: date | None = None
    lat_lon: bool = False

    @property
    def num_nodes(self) -> int:
        return len(self.demands)

    @property
    def num_customers(self) -> int:
        return self.num_nodes - self.num_depots

    @property
    def depots(self) -> tuple[int, ...]:
        """The nodes of the depots: 0, and any after the customers."""
        return self.labels.depots

    @property
    def extra_loads(self) -> tuple[str, ...]:
        """The names of the load dimensions after the first."""
        return tuple(self.extra_demands or ())

    @cached_property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """The fleet, or else the one type that `capacity` and `vehicles` describe."""
        if self.fleet is not None:
            return tuple(self.fleet)
        return (VehicleType("vehicle", count=self.vehicles, capacity=self.capacity, start=0),)

    @cached_property
    def fields_in_use(self) -> frozenset[str]:
        """The names of the fields that differ from their defaults, here or in a vehicle type."""
        return frozenset().union(*map(set_fields, (self, *self.vehicle_types)))

    @cached_property
    def arrays(self) -> Arrays:
        """The stops and the fleet in one form for every instance, as a solver takes them."""
        return arrays_of(vars(self), self.vehicle_types)

    @cached_property
    def network(self) -> Network:
        """The instance's own legs."""
        tables = (self.matrix, self.durations, self.leg_costs)
        return Network(self.coordinates, *tables, self.metric, self.rounding, self.speed)

    @cached_property
    def networks(self) -> tuple[Network, ...]:
        """The instance's own legs, and then those of each of its `profiles`."""
        return (self.network, *map(self.network.with_profile, (self.profiles or {}).values()))

    def network_of(self, vehicle_type: int) -> Network:
        """Return the legs that a vehicle type drives, before its speed factor."""
        return self.networks[self.arrays.profiles[vehicle_type]]

    @property
    def is_geographic(self) -> bool:
        return self.lat_lon or self.metric in geometry.SPHERICAL_METRICS

    @property
    def is_symmetric(self) -> bool:
        return self.network.is_symmetric

    @property
    def has_banned_legs(self) -> bool:
        return self.network.banned is not None

    @property
    def has_free_departure(self) -> bool:
        """Whether a vehicle leaves when that makes its shift shortest, rather than at once."""
        reasons = (self.fleet, self.extra_windows, self.release_times)
        return self.objective != "cumulative" and any(given is not None for given in reasons)

    @property
    def load_limit(self) -> float:
        """The capacity plus a tolerance, so that 0.1 + 0.2 fits into 0.3."""
        return float(load_limit(self.capacity))

    @cached_property
    def min_vehicles(self) -> int:
        """The fewest vehicles that the total demand could fit into."""
        return max(1, math.ceil(self.demands.sum() / (self.load_limit or math.inf)))

    @cached_property
    def timing(self) -> Timing:
        """Each node's `opens`, `closes` and `service`, with defaults for those not given."""
        opens, closes = self.arrays.opens.copy(), self.arrays.closes.copy()
        if self.max_duration is not None:  # it closes the depot earlier
            closes[0] = min(closes[0], opens[0] + self.max_duration)
        service = np.zeros(self.num_nodes) if self.service_times is None else self.service_times
        return Timing(opens, closes, service)

    def distances(self, origins: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the rounded distances between two arrays of nodes, which broadcast.

        They are always finite: a banned leg counts as longer than any whole plan that avoids it.
        """
        return self.network.distances(origins, targets)

    def travel_times(self, origins: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the times of legs, as `distances` returns their lengths."""
        return self.network.travel_times(origins, targets)

    def is_banned(self, origins: ArrayLike, targets: ArrayLike) -> Bools:
        """Return whether each leg between two arrays of nodes is banned."""
        return self.network.is_banned(origins, targets)

    def distance_matrix(self) -> Floats:
        """Return all rounded distances in a new array, which takes 8 (n + 1)² bytes."""
        nodes = np.arange(self.num_nodes)
        matrix = np.empty((len(nodes), len(nodes)))
        for rows in row_blocks(len(nodes), len(nodes)):
            matrix[rows] = self.distances(rows[:, None], nodes)
        return matrix

    def plane(self) -> Floats | None:
        """Return x and y for plots and geometry; for latitude and longitude, km from the depot."""
        if self.coordinates is not None and self.is_geographic:
            return geometry.project(geometry.radians(self.metric, self.coordinates))
        return self.coordinates

    def neighbours(self, count: int) -> Ints:
        """Return each node's `count` nearest other customers (at most n - 1), nearest first.

        Asymmetric distances rank by the sum of both directions. Ties go to the lower number,
        except on large instances, where a k-d tree ranks by the unrounded distance.
        """
        return nearest_customers(self.network, self.num_nodes, self.num_customers, count)

    def label(self, node: int) -> str:
        """Name a stop as messages do."""
        return self.labels.node(node)

    def format_time(self, time: float) -> str:
        """Write a time as the input did: HH:MM (with seconds if there are any), or a number."""
        return self.labels.duration(time)

    @cached_property
    def labels(self) -> Labels:
        """How messages name nodes and write times."""
        return labels_of(vars(self))
