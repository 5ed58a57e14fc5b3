"""The routing problem: stops, distances, a fleet and constraints."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks.feasibility import check_solvable
from ..checks.obstacles import Obstacles
from ..checks.validation import check_values
from ..common.errors import figure, quoted
from . import geometry
from .arrays import Arrays, arrays_of, load_limit
from .fields import depot_first, labels_of, normalised_fields
from .fleet import VehicleType
from .geometry import Bools, Floats, Ints
from .labels import Labels
from .neighbours import nearest_customers, row_blocks
from .network import Network
from .timing import Timing, Windows, merged_windows

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A vehicle-routing problem, checked when it is built.

    Node 0 is the depot and the customers are 1 to n. Any further depots follow them. Arrays are
    read-only and have a row for each node. Use `dataclasses.replace` to change a field.

    Attributes
    ----------
    name : str
    demands : ndarray
        Zero for the depot; negative only for the delivery of a pickup.
    capacity : float
        Of each vehicle. With a fleet, the largest; pass None to leave it to the fleet.
    coordinates : ndarray or None
        x and y, or latitude and longitude for the metrics "great-circle" and "geo".
    matrix : ndarray or None
        Distances from row to column, for the metric "explicit". The diagonal is set to zero.
        A missing, masked or infinite value bans its leg. A DataFrame's labels decide the order.
    metric : {"euclidean", "manhattan", "maximum", "att", "geo", "great-circle", "explicit"}
    rounding : {"exact", "nearest", "truncate1", "ceil"}
        Applied to each distance. "att" and "geo" always round up, as TSPLIB defines them.
        A digit keeps so many decimals, as in "nearest2" or "truncate0".
    vehicles : int or None
        The most routes allowed; None for no limit. With a fleet, the sum of its counts.
    objective : {"distance", "vehicles-first", "cumulative"}
    time_windows : ndarray or None
        Earliest and latest start of service. The depot's are its opening hours.
    service_times : ndarray or None
        Time spent at each stop. The depot's is spent loading, before each trip.
    max_duration : float or None
        A route starts when the depot opens and must be back within this time.
    speed : float
        Travel time is distance / speed, unless there are `durations`.
    clock_times : bool
        Whether times are minutes after midnight, to be shown as HH:MM.
    pickup_of : ndarray or None
        For a delivery, the node of its pickup; otherwise 0.
    ids : tuple of str or None
        The user's names for the nodes.
    fleet : tuple of VehicleType or None
    num_depots : int
    durations : ndarray or None
        Travel times from row to column, read as `matrix` is.
    returns : ndarray or None
        What each stop sends back to the depot.
    extra_demands, extra_returns : dict of str to ndarray, or None
        Further load dimensions by name, such as "volume".
    deliveries_first : bool
        Whether a trip makes all its deliveries, and at least one, before it takes any returns.
    extra_windows : tuple or None
        For each node, the windows after its first as (start, end) pairs.
    release_times : ndarray or None
        A stop's trip leaves the depot no earlier.
    skills : tuple of frozenset of str, or None
        What a vehicle needs to serve each stop.
    prizes : ndarray or None
        What leaving a stop out costs. Missing or infinite for a stop that must be served.
    allow_unserved : bool
        Whether stops without a prize may be left out too, as few of them as possible.
    priorities : ndarray or None
        With `allow_unserved`, a stop outweighs any number of stops of a smaller priority.
    vehicle_order : tuple of int or None
        The type of each vehicle of a VRPLIB file, whose `.sol` files number the routes by vehicle.
    time_unit : {"ms", "s", "min", "h", "d"} or None
        The unit of all times, where the input tells it. Clock times count in "min".
    start_date : datetime.date or None
        The day from whose midnight clock times count, if the input has dates.
    distance_unit, load_unit : str or None
        Where the input tells them: "km", "m", "mi" or "ft", and a word such as "kg" or "pallets".
    osrm : str or None
        The server that gave `matrix` and `durations`, as `with_roads` notes it. Drawing a plan
        asks it for the shapes of the roads.
    lat_lon : bool
        Whether the coordinates are latitude and longitude, as they can be beside a `matrix` too.
    own_columns : dict of str to tuple of str, or None
        The user's other columns by heading, such as address and phone, which the outputs show.
    how_read : tuple of str
        How the input was understood: a table's columns and their units, its depot and the speed.

    Raises
    ------
    InputError
        If a value is malformed, or arithmetic shows that no solution exists.
    """

    name: str
    demands: Floats
    capacity: float
    coordinates: Floats | None = None
    matrix: Floats | None = None
    metric: str = "euclidean"
    rounding: str = "exact"
    vehicles: int | None = None
    objective: str = "distance"
    time_windows: Floats | None = None
    service_times: Floats | None = None
    max_duration: float | None = None
    speed: float = 1.0
    clock_times: bool = False
    pickup_of: Ints | None = None
    ids: tuple[str, ...] | None = None
    _: KW_ONLY
    fleet: Sequence[VehicleType] | None = None
    num_depots: int = 1
    durations: Floats | None = None
    returns: Floats | None = None
    extra_demands: Mapping[str, Floats] | None = None
    extra_returns: Mapping[str, Floats] | None = None
    deliveries_first: bool = False
    extra_windows: Sequence[Windows] | None = None
    release_times: Floats | None = None
    skills: Sequence[frozenset[str]] | None = None
    prizes: Floats | None = None
    allow_unserved: bool = False
    priorities: Floats | None = None
    vehicle_order: Sequence[int] | None = None
    time_unit: str | None = None
    start_date: date | None = None
    distance_unit: str | None = None
    load_unit: str | None = None
    osrm: str | None = None
    lat_lon: bool = False
    own_columns: Mapping[str, Sequence[str]] | None = None
    how_read: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        fields = normalised_fields(vars(self))
        check_values(fields, labels_of(fields))
        if fields["extra_windows"] is not None:
            windows = merged_windows(fields["time_windows"], fields["extra_windows"])
            fields["time_windows"], fields["extra_windows"] = windows
        self.__setstate__(fields)
        check_solvable(self.arrays, self.obstacles(), self.labels, self.extra_loads)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            for array in value.values() if isinstance(value, dict) else [value]:
                if isinstance(array, np.ndarray):
                    array.flags.writeable = False
        self.__dict__.update(state)

    def __repr__(self) -> str:
        types, windows = len(self.vehicle_types), self.time_windows is not None
        facts = {
            f"{self.num_customers:,} customer{'s' * (self.num_customers > 1)}": True,
            f"{self.num_depots:,} depots": self.num_depots > 1,
            f"{types:,} vehicle types" if types > 1 else f"capacity {figure(self.capacity)}": True,
            f"a fleet of {self.vehicles}": self.vehicles is not None,
            "time windows": windows,
            "pickups and deliveries": self.pickup_of is not None,
            f"{self.objective} objective": self.objective != "distance",
        }
        summary = ", ".join(fact for fact, holds in facts.items() if holds)
        return f"<Instance {quoted(self.name)}: {summary}; {self.convention}>"

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        demands: ArrayLike,
        capacity: float | None = None,
        *,
        depot: int | Sequence[int] = 0,
        name: str = "instance",
        **fields: Any,
    ) -> Instance:
        """Build an instance from points. Distances are Euclidean and exact unless told otherwise.

        Parameters
        ----------
        coordinates, demands : array_like
            A row for each stop, the depot included.
        capacity : float, optional
            Needed for demands, unless a `fleet` has its own.
        depot : int or sequence of int
            The depot's row, or the rows of several. The other rows become the customers 1 to n,
            in order. Numbers in `fleet` and `pickup_of` are rows too.
        name : str
        **fields
            Other attributes, such as `vehicles`, `rounding` or `metric="great-circle"`.
        """
        fields.update(coordinates=coordinates, demands=demands, capacity=capacity)
        return cls(name=name, **depot_first(fields, depot))

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        demands: ArrayLike,
        capacity: float | None = None,
        *,
        depot: int | Sequence[int] = 0,
        name: str = "instance",
        **fields: Any,
    ) -> Instance:
        """Build an instance from a square distance matrix, which may be asymmetric.

        The parameters are those of `from_coordinates`. Add `coordinates` to get plots.
        """
        fields.update(matrix=matrix, demands=demands, capacity=capacity, metric="explicit")
        return cls(name=name, **depot_first(fields, depot))

    @classmethod
    def from_dataframe(
        cls, stops: DataFrame, capacity: float | None = None, **fields: Any
    ) -> Instance:
        """Build an instance from a table of stops, with the columns and checks of a CSV file.

        Parameters
        ----------
        stops : pandas.DataFrame
        capacity : float, optional
            Needed for demands, unless the table or the fleet has one.
        **fields
            The options of `read_instance`, such as `fleet`, `matrix`, `durations` and `speed`,
            with the same warnings; and other attributes, such as `name`.
        """
        from ..tables.problem import instance_from_dataframe

        return instance_from_dataframe(stops, {"capacity": capacity, **fields})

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
    def arrays(self) -> Arrays:
        """The stops and the fleet in one form for every instance, as a solver takes them."""
        return arrays_of(self.__getstate__(), self.vehicle_types)

    @cached_property
    def network(self) -> Network:
        return Network(
            self.coordinates, self.matrix, self.durations, self.metric, self.rounding, self.speed
        )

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
        return max(1, math.ceil(self.demands.sum() / self.load_limit))

    @cached_property
    def timing(self) -> Timing:
        """Each node's `opens`, `closes` and `service`, with defaults for those not given."""
        opens, closes = self.arrays.opens.copy(), self.arrays.closes.copy()
        if self.max_duration is not None:  # it closes the depot earlier
            closes[0] = min(closes[0], opens[0] + self.max_duration)
        service = np.zeros(self.num_nodes) if self.service_times is None else self.service_times
        return Timing(opens, closes, service)

    @property
    def convention(self) -> str:
        """How distances are measured and rounded, in words."""
        return geometry.describe("roads" if self.osrm else self.metric, self.rounding)

    def distances(self, origins: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the rounded distances between two arrays of nodes, which broadcast.

        They are finite: a banned leg counts as longer than any whole plan without one.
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

    def obstacles(self) -> Obstacles:
        """Return the proofs that single stops cannot be served."""
        loads, types = self.extra_loads, self.vehicle_types
        return Obstacles(self.arrays, self.network, self.labels, types, self.skills, loads)

    def label(self, node: int) -> str:
        """Name a stop as messages do."""
        return self.labels.node(node)

    def format_time(self, time: float) -> str:
        """Write a time as the input did: HH:MM (with seconds if there are any), or a number."""
        return self.labels.duration(time)

    @cached_property
    def labels(self) -> Labels:
        """How messages name nodes and write times."""
        return labels_of(self.__getstate__())
