"""A solution together with everything that the outputs say about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..evaluation.evaluation import Evaluation, evaluate, known_itineraries
from ..evaluation.itinerary import Itinerary
from ..evaluation.reasons import unserved_reasons
from ..instance import Instance
from ..model.constraints import fleet_constraints, times_matter
from ..model.geometry import Floats, radians
from ..model.solution import RouteName, Solution, route_label
from ..model.timing import TIME_TOLERANCE
from ..roads.shapes import road_shapes
from .search_stats import OperatorStats, SearchStats

#: For each leg, as a pair of nodes, the latitudes and longitudes of the road between them.
Roads = Mapping[tuple[int, int], Floats]


@dataclass(frozen=True)
class RouteView:
    """One vehicle's day. A place is an index into `nodes`, and into each other list."""

    name: RouteName
    itinerary: Itinerary

    @property
    def title(self) -> str:
        return self.name if isinstance(self.name, str) else f"Route {self.name}"

    @property
    def label(self) -> str:
        """The route as sentences name it."""
        return route_label(self.name)

    @property
    def crew(self) -> str:
        """The vehicle and its driver, if the problem has a fleet."""
        vehicle = self.itinerary.vehicle
        names = dict.fromkeys(filter(None, (vehicle.name, vehicle.driver)))
        return ", ".join(names) if self.itinerary.instance.fleet else ""

    @cached_property
    def nodes(self) -> list[int]:
        """The start, the stops with a depot for each reload, and the end unless it is open."""
        return self.itinerary.nodes.tolist()

    @cached_property
    def stop_places(self) -> list[int]:
        return [place for trip in self.itinerary.trips for place in range(trip.start, trip.stop)]

    @property
    def reload_places(self) -> list[int]:
        return [trip.start - 1 for trip in self.itinerary.trips[1:]]

    @property
    def visit_places(self) -> range:
        """Those of the stops and the reloads."""
        return range(1, self.itinerary.trips[-1].stop)

    @cached_property
    def stops(self) -> list[int]:
        return [self.nodes[place] for place in self.stop_places]

    @property
    def trips(self) -> list[list[int]]:
        """The stops between one depot and the next, where there are any."""
        return [stops for trip in self.itinerary.trips if (stops := self.nodes[trip])]

    @property
    def depot_legs(self) -> list[tuple[int, int]]:
        stops = set(self.stops)
        return [leg for leg in pairwise(self.nodes) if not stops.issuperset(leg)]

    @property
    def end_depot(self) -> int | None:
        return None if self.itinerary.vehicle.open else self.nodes[-1]

    @cached_property
    def load(self) -> list[float]:
        """The demands so far on each trip."""
        load = self.itinerary.instance.demands[self.nodes]
        for trip in self.itinerary.trips:
            load[trip.start : trip.stop + 1] = load[trip.start : trip.stop + 1].cumsum()
        return load.tolist()

    @cached_property
    def distance(self) -> list[float]:
        return self.itinerary.legs.cumsum().tolist()

    @cached_property
    def arrival(self) -> list[float]:
        return self.itinerary.times.arrival.tolist()

    @cached_property
    def start(self) -> list[float]:
        return self.itinerary.times.start.tolist()

    @cached_property
    def leave(self) -> list[float]:
        return self.itinerary.times.leave.tolist()

    @cached_property
    def waits(self) -> list[float]:
        """For a window to open, or at a reload for goods to be released."""
        times, service = self.itinerary.times, self.itinerary.instance.arrays.service
        waits = times.start - times.arrival
        for place in self.reload_places:
            waits[place] = times.leave[place] - times.arrival[place] - service[self.nodes[place]]
        return np.where(waits > TIME_TOLERANCE, waits, 0).tolist()

    @property
    def waiting(self) -> float:
        return math.fsum(self.waits)

    @cached_property
    def delays(self) -> list[float]:
        """How long after the end of its last window each place is reached."""
        delays = self.itinerary.times.arrival - self.itinerary.instance.arrays.closes[self.nodes]
        return np.where(delays > TIME_TOLERANCE, delays, 0).tolist()

    @cached_property
    def peak_loads(self) -> list[float]:
        """One for each load dimension."""
        return self.itinerary.loads.max(axis=0).tolist()

    @property
    def utilisation(self) -> float:
        """The peak load as a share of this vehicle's capacity, in its fullest dimension."""
        capacities = self.itinerary.instance.arrays.capacities[self.itinerary.vehicle_type]
        pairs = zip(self.peak_loads, capacities.tolist(), strict=True)
        return max(load / capacity for load, capacity in pairs if capacity)


@dataclass(frozen=True)
class SolutionView:
    """A solution as the independent evaluation sees it, and the finished search that found it."""

    instance: Instance
    solution: Solution
    search: SearchStats | None = None
    interrupted: bool = False
    routes_only: bool = False  # keeps operators and settings out of the terminal and the picture
    changes: Sequence[str] = ()  # sentences on how it differs from an earlier plan

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.instance, self.solution)

    @cached_property
    def routes(self) -> list[RouteView]:
        """The routes, without the numbers that are no customer's: those are violations."""
        itineraries = known_itineraries(self.instance, self.solution)
        return [
            RouteView(self.solution.name(index), each) for index, each in enumerate(itineraries)
        ]

    @cached_property
    def roads(self) -> Roads:
        """Asked of the instance's server, if it has one. A leg without a road is drawn straight."""
        return road_shapes(self.instance, [route.nodes for route in self.routes])

    @cached_property
    def unserved_reasons(self) -> dict[int, str]:
        """Why each stop was left out, of those that may be. The others are violations."""
        is_required = self.instance.arrays.is_required
        optional = [stop for stop in self.evaluation.unserved if not is_required[stop]]
        return unserved_reasons(self.instance, optional) if optional else {}

    @cached_property
    def unserved_details(self) -> dict[int, str]:
        """The figures behind the reason, for a stop that no vehicle could serve even alone."""
        if not self.unserved_reasons:
            return {}
        left_out = np.isin(np.arange(self.instance.num_nodes), list(self.unserved_reasons))
        return {
            stop: obstacle.complaint(stop)
            for obstacle in self.instance.obstacles().among(left_out)
            for stop in np.flatnonzero(obstacle.nodes).tolist()
        }

    @cached_property
    def ids(self) -> list[str]:
        return node_ids(self.instance)

    @cached_property
    def coordinates(self) -> Floats | None:
        """The instance's, but in decimal degrees where TSPLIB's GEO writes degrees.minutes."""
        points = self.instance.coordinates
        if points is not None and self.instance.metric == "geo":
            return np.degrees(radians("geo", points))
        return points

    @property
    def operators(self) -> tuple[OperatorStats, ...]:
        return self.search.operators if self.search else ()

    @cached_property
    def has_fleet(self) -> bool:
        """Whether each route's vehicle, depots, departure and cost are shown."""
        return self.instance.fleet is not None or bool(fleet_constraints(self.instance))

    @cached_property
    def is_timed(self) -> bool:
        """Whether arrival times matter, and so are shown."""
        instance = self.instance
        given = (instance.time_windows, instance.service_times, instance.durations)
        return (
            any(times is not None for times in (*given, instance.release_times))
            or any(vehicle.earliest for vehicle in instance.vehicle_types)
            or times_matter(instance)
            or instance.speed != 1
        )


def node_ids(instance: Instance) -> list[str]:
    """Return the user's name for each node, or else its number."""
    if instance.ids:
        return list(instance.ids)
    customers = map(str, range(1, instance.num_customers + 1))
    return ["depot", *customers, *(f"depot {node}" for node in instance.depots[1:])]


def path_through(nodes: Sequence[int], points: Floats, roads: Roads) -> Floats:
    """The points of these nodes, with those of the road between each two where it is known."""
    if not roads:
        return points[list(nodes)]
    parts = [points[nodes[0]]]
    for leg in pairwise(nodes):
        parts += [roads.get(leg, points[:0]), points[leg[1]]]
    return np.vstack(parts)
