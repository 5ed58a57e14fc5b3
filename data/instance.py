"""The routing problem: stops, distances, a fleet and constraints."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import geometry
from .errors import figure, quoted
from .feasibility import check_solvable
from .fields import depot_first, normalised_fields
from .geometry import Floats, Ints
from .neighbours import nearest_customers, row_blocks
from .timing import Timing, timing_of
from .validation import check_values

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Instance:
    """A vehicle-routing problem, checked when it is built.

    Node 0 is the depot and the customers are 1 to n. Arrays are read-only and have a row for each
    node. Use `dataclasses.replace` to change a field.

    Attributes
    ----------
    name : str
    demands : ndarray
        Zero for the depot; negative only for the delivery of a pickup.
    capacity : float
        Of each vehicle.
    coordinates : ndarray or None
        x and y, or latitude and longitude for the metrics "great-circle" and "geo".
    matrix : ndarray or None
        Distances from row to column, for the metric "explicit". The diagonal is set to zero.
    metric : {"euclidean", "manhattan", "maximum", "att", "geo", "great-circle", "explicit"}
    rounding : {"exact", "nearest", "truncate1", "ceil"}
        Applied to each distance. "att" and "geo" always round up, as TSPLIB defines them.
    vehicles : int or None
        The most routes allowed; None for no limit.
    objective : {"distance", "vehicles-first", "cumulative"}
    time_windows : ndarray or None
        Earliest and latest start of service. The depot's are its opening hours.
    service_times : ndarray or None
        Time spent at each stop. The depot's is spent loading, at the start of each route.
    max_duration : float or None
        A route starts when the depot opens and must be back within this time.
    speed : float
        Travel time is distance / speed.
    clock_times : bool
        Whether times are minutes after midnight, to be shown as HH:MM.
    pickup_of : ndarray or None
        For a delivery, the node of its pickup; otherwise 0.
    ids : tuple of str or None
        The user's names for the nodes.

    Raises
    ------
    InputError
        If a value is malformed, or arithmetic shows that no solution exists.
    """

    name: str
    demands: Floats = field(repr=False)
    capacity: float
    coordinates: Floats | None = field(default=None, repr=False)
    matrix: Floats | None = field(default=None, repr=False)
    metric: str = "euclidean"
    rounding: str = "exact"
    vehicles: int | None = None
    objective: str = "distance"
    time_windows: Floats | None = field(default=None, repr=False)
    service_times: Floats | None = field(default=None, repr=False)
    max_duration: float | None = None
    speed: float = 1.0
    clock_times: bool = False
    pickup_of: Ints | None = field(default=None, repr=False)
    ids: tuple[str, ...] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        self.__setstate__(normalised_fields(self))
        check_values(self)
        check_solvable(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(state)

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        demands: ArrayLike,
        capacity: float,
        *,
        depot: int = 0,
        name: str = "instance",
        **fields: Any,
    ) -> Instance:
        """Build an instance from points. Distances are Euclidean and exact unless told otherwise.

        Parameters
        ----------
        coordinates, demands : array_like
            A row for each stop, the depot included.
        capacity : float
        depot : int
            The depot's row. The other rows become the customers 1 to n, in order.
        name : str
        **fields
            Other attributes, such as `vehicles`, `rounding` or `metric="great-circle"`.
        """
        fields.update(coordinates=coordinates, demands=demands)
        return cls(name=name, capacity=capacity, **depot_first(fields, depot))

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        demands: ArrayLike,
        capacity: float,
        *,
        depot: int = 0,
        name: str = "instance",
        **fields: Any,
    ) -> Instance:
        """Build an instance from a square distance matrix, which may be asymmetric.

        The parameters are those of `from_coordinates`. Add `coordinates` to get plots.
        """
        fields.update(matrix=matrix, demands=demands, metric="explicit")
        return cls(name=name, capacity=capacity, **depot_first(fields, depot))

    @classmethod
    def from_dataframe(
        cls, stops: DataFrame, capacity: float | None = None, **fields: Any
    ) -> Instance:
        """Build an instance from a table of stops, with the columns and checks of a CSV file.

        Parameters
        ----------
        stops : pandas.DataFrame
        capacity : float, optional
            Needed unless the table has a capacity column.
        **fields
            Other attributes, such as `name`, `vehicles` or `speed` (km/h with clock times).
        """
        from .tables.stops import instance_from_dataframe  # that module imports this one

        return instance_from_dataframe(stops, {"capacity": capacity, **fields})

    @property
    def num_customers(self) -> int:
        return len(self.demands) - 1

    @cached_property
    def is_symmetric(self) -> bool:
        return self.matrix is None or bool(np.array_equal(self.matrix, self.matrix.T))

    @property
    def load_limit(self) -> float:
        """The capacity plus a tolerance, so that 0.1 + 0.2 fits into 0.3."""
        return self.capacity + min(1e-9 * self.capacity, 1e-6)

    @cached_property
    def min_vehicles(self) -> int:
        """The fewest vehicles that the total demand could fit into."""
        return max(1, math.ceil(self.demands.sum() / self.load_limit))

    @cached_property
    def timing(self) -> Timing:
        """Each node's `opens`, `closes` and `service`, with defaults for those not given."""
        return timing_of(self)

    @property
    def convention(self) -> str:
        """How distances are measured and rounded, in words."""
        return geometry.describe(self.metric, self.rounding)

    def distances(self, origins: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the rounded distances between two arrays of nodes, which broadcast."""
        origins, targets = np.asarray(origins, dtype=np.int64), np.asarray(targets, dtype=np.int64)
        if self.matrix is not None:
            return geometry.ROUND[self.rounding](self.matrix[origins, targets])
        points = self.coordinates
        assert points is not None
        exact = geometry.measure(self.metric, points[origins], points[targets])
        if self.metric == "geo":  # its formula puts a node 1 km from itself
            return exact * (origins != targets)
        return geometry.ROUND[self.rounding](exact)

    def distance_matrix(self) -> Floats:
        """Return all rounded distances in a new array, which takes 8 (n + 1)² bytes."""
        nodes = np.arange(len(self.demands))
        matrix = np.empty((len(nodes), len(nodes)))
        for rows in row_blocks(len(nodes), len(nodes)):
            matrix[rows] = self.distances(rows[:, None], nodes)
        return matrix

    def plane(self) -> Floats | None:
        """Return x and y for plots and geometry; for latitude and longitude, km from the depot."""
        if self.coordinates is not None and self.metric in geometry.SPHERICAL_METRICS:
            return geometry.project(geometry.radians(self.metric, self.coordinates))
        return self.coordinates

    def neighbours(self, count: int) -> Ints:
        """Return each node's `count` nearest other customers (at most n - 1), nearest first.

        Asymmetric distances rank by the sum of both directions. Ties go to the lower number,
        except on large instances, where a k-d tree ranks by the unrounded distance.
        """
        return nearest_customers(self, count)

    def label(self, node: int) -> str:
        """Name a stop as messages do."""
        if node == 0:
            return "the depot"
        return f"customer {node}" if self.ids is None else f"stop {quoted(self.ids[node])}"

    def format_time(self, time: float) -> str:
        """Write a time as the input did: HH:MM (with seconds if there are any), or a number."""
        if not self.clock_times or not math.isfinite(time):
            return figure(round(time, 6))
        minutes, seconds = divmod(round(time * 60), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def direction_matters(instance: Instance) -> bool:
    """Whether driving a route backwards can change its cost or its feasibility."""
    return (
        not instance.is_symmetric
        or instance.objective == "cumulative"
        or instance.time_windows is not None
        or instance.pickup_of is not None
    )
