"""A routing problem as users build and read it: checked, and with notes on where it came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .checks.feasibility import check_solvable
from .checks.obstacles import Obstacles
from .checks.validation import check_objective, check_values
from .common.errors import InputError, figure, quoted
from .model import geometry
from .model.declarations import Shape, Unit, declare, declared
from .model.fields import normalised_fields
from .model.geometry import Floats
from .model.network import Profile
from .model.node_order import in_node_order
from .model.problem import RoutingProblem
from .model.timing import merged_windows

if TYPE_CHECKING:
    from pandas import DataFrame


def _cell(_: str, value: Any) -> str:
    return "" if value is None or value != value else str(value)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance(RoutingProblem):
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
        Whether a trip must make all its deliveries, at least one, before it takes any returns.
    extra_windows : tuple or None
        For each node, the windows after its first as (start, end) pairs.
    release_times : ndarray or None
        The earliest time at which each stop's trip may leave the depot.
    skills : tuple of frozenset of str, or None
        What a vehicle needs to serve each stop.
    prizes : ndarray or None
        What leaving a stop out costs. Missing or infinite for a stop that must be served.
    allow_unserved : bool
        Whether stops without a prize may be left out too. A solver leaves out as few as it can.
    priorities : ndarray or None
        With `allow_unserved`, which stops matter most. `ranking` says how they are compared.
    ranking : {"priority-levels", "priority-sum"}
        With levels, a stop outweighs any number of stops of a smaller priority. With the sum, the
        plan that serves the larger sum of priorities wins, and then the one with more stops.
    setup_times : ndarray or None
        Time spent before a stop's service, unless the vehicle comes from the same place. A time
        window then bounds the start of the setup.
    places : tuple or None
        A label for each node; nodes with equal labels are at one place. None is a place of its own.
    service_times_by_type, setup_times_by_type : dict of str to ndarray, or None
        By the name of a vehicle type, the times that replace the usual ones for that type.
    allowed_vehicles : tuple of frozenset of str, or None
        For each stop, the names of the vehicle types that may serve it. Empty means any.
    loading_depots : tuple of tuple of int, or None
        For each stop, the depots at which its trip may begin, as ids or nodes. Empty means any.
    leg_costs : ndarray or None
        What each leg adds to the cost of a route, read as `matrix` is.
    profiles : dict of str to Profile, or None
        Other distances, travel times or leg costs, for the vehicle types that name them.
    done_at : ndarray or None
        When each stop was finished, for `solve(now=...)`. Missing or infinite if not reported.
    vehicle_order : tuple of int or None
        The type of each vehicle of a VRPLIB file, whose `.sol` files number the routes by vehicle.
    time_unit : {"ms", "s", "min", "h", "d"} or None
        The unit of all times, if the input states it. Clock times count in "min".
    start_date : datetime.date or None
        The day from whose midnight clock times count, if the input has dates.
    distance_unit, load_unit : str or None
        If the input states them: "km", "m", "mi" or "ft", and a word such as "kg" or "pallets".
    osrm : str or None
        The server that gave `matrix` and `durations`, as `with_roads` notes it. Drawing a plan
        asks it for the shapes of the roads.
    lat_lon : bool
        Whether the coordinates that come with a `matrix` are latitude and longitude.
    own_columns : dict of str to tuple of str, or None
        The user's other columns by heading, such as address and phone, which the outputs show.
    how_read : tuple of str
        How the input was understood: a table's columns and their units, its depot and the speed.

    Raises
    ------
    InputError
        If a value is malformed, or arithmetic shows that no solution exists.
    """

    done_at: Floats | None = declare(
        None, "time done", unit=Unit.MOMENT, shape=Shape.COLUMN, may_be_infinite=True
    )
    vehicle_order: Sequence[int] | None = None
    time_unit: str | None = None
    distance_unit: str | None = None
    load_unit: str | None = None
    osrm: str | None = None
    own_columns: Mapping[str, Sequence[str]] | None = declare(
        None, shape=Shape.ENTRIES, is_named=True, read=_cell
    )
    how_read: tuple[str, ...] = ()

    # The reader of tables builds instances, so it cannot be imported here. `data` plugs it in.
    _read_table: ClassVar[Callable[[DataFrame, dict[str, Any]], Instance]]

    def __post_init__(self) -> None:
        if self.osrm is not None and self.matrix is None:
            raise InputError("the field osrm fetches nothing: call with_roads(instance, url)")
        vars(self).update(normalised_fields(Instance, vars(self)))
        check_values(self)
        fields = self.__getstate__()
        if self.time_windows is not None and self.extra_windows is not None:
            windows = merged_windows(self.time_windows, self.extra_windows)
            fields["time_windows"], fields["extra_windows"] = windows
        if self.vehicle_order is not None:  # a file's numbering ends when the fleet is changed
            counts = {index: vehicle.count for index, vehicle in enumerate(self.fleet or ())}
            still_fits = Counter(self.vehicle_order) == counts
            fields["vehicle_order"] = tuple(self.vehicle_order) if still_fits else None
        self.__setstate__(fields)
        check_objective(self)
        check_solvable(self)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in declared(Instance)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _make_read_only(state)
        vars(self).update(state)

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
        return Instance._read_table(stops, {"capacity": capacity, **fields})

    @property
    def convention(self) -> str:
        """How distances are measured and rounded, in words."""
        return geometry.describe("roads" if self.osrm else self.metric, self.rounding)

    def obstacles(self) -> Obstacles:
        """Return the proofs that single stops cannot be served."""
        return Obstacles(self)


def depot_first(fields: dict[str, Any], depot: int | Sequence[int]) -> dict[str, Any]:
    """Return the arguments of `Instance` with the rows that `depot` names made the depots."""
    return in_node_order(Instance, fields, depot)


def _make_read_only(value: Any) -> None:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, dict | Profile):
        for part in (value if isinstance(value, dict) else vars(value)).values():
            _make_read_only(part)
