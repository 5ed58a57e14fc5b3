"""A solution together with everything that the outputs say about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..evaluation.evaluation import Evaluation, evaluate, known_itineraries
from ..evaluation.itinerary import CostParts, Itinerary
from ..evaluation.reasons import UnservedReason, why_unserved
from ..evaluation.resumed import ResumedItinerary
from ..evaluation.steps import Step
from ..instance import Instance
from ..model.constraints import fleet_constraints, times_matter
from ..model.geometry import Floats, radians
from ..model.solution import RouteName, Solution, route_label
from ..model.timing import ANY_TIME, TIME_TOLERANCE, Windows
from ..roads.shapes import road_shapes
from .change_rows import ChangeRow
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
    def badge(self) -> str:
        """The route's number, or else the start of its name, for where there is little room."""
        return (
            self.name.removeprefix("Route ")[:2] if isinstance(self.name, str) else str(self.name)
        )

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

    @property
    def is_broken(self) -> bool:
        return isinstance(self.itinerary, ResumedItinerary) and self.itinerary.log.is_broken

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
        """The places of the stops and the reloads."""
        return range(1, self.itinerary.trips[-1].stop)

    @cached_property
    def stops(self) -> list[int]:
        return [self.nodes[place] for place in self.stop_places]

    @property
    def trips(self) -> list[list[int]]:
        """The stops between one depot and the next, where there are any."""
        return [stops for trip in self.itinerary.trips if (stops := self.nodes[trip])]

    @property
    def path(self) -> list[int]:
        """The nodes that the vehicle really goes to. `nodes` has a depot even for an open start."""
        return self.nodes[self.itinerary.vehicle.open_start :]

    @property
    def depot_legs(self) -> list[tuple[int, int]]:
        stops = set(self.stops)
        return [leg for leg in pairwise(self.path) if not stops.issuperset(leg)]

    @property
    def start_depot(self) -> int | None:
        return None if self.itinerary.vehicle.open_start else self.nodes[0]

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
    def waiting(self) -> float:
        """The time spent waiting for windows to open, and for goods to be released."""
        return math.fsum(step.wait for step in self.itinerary.steps if step.wait > TIME_TOLERANCE)

    @property
    def breaks(self) -> list[Step]:
        steps = self.itinerary.steps if self.itinerary.vehicle.breaks else []
        return [step for step in steps if step.kind == "break"]

    @cached_property
    def cost_parts(self) -> CostParts:
        return self.itinerary.cost_parts

    @cached_property
    def peak_loads(self) -> list[float]:
        """The highest load on the route, in each load dimension."""
        return self.itinerary.loads.max(axis=0).tolist()

    @property
    def utilisation(self) -> float:
        """The peak load as a share of this vehicle's capacity, in its fullest dimension."""
        capacities = self.itinerary.instance.arrays.capacities[self.itinerary.vehicle_type]
        pairs = zip(self.peak_loads, capacities.tolist(), strict=True)
        return max((load / capacity for load, capacity in pairs if capacity), default=0)


@dataclass(frozen=True)
class SolutionView:
    """A solution as the independent evaluation sees it, and the finished search that found it."""

    instance: Instance
    solution: Solution
    search: SearchStats | None = None
    interrupted: bool = False
    routes_only: bool = False  # keeps operators and settings out of the terminal and the picture
    changes: Sequence[str] = ()  # sentences on how it differs from an earlier plan
    change_rows: Sequence[ChangeRow] = ()
    balance: str = ""  # a sentence on how even the routes are, and what that cost

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.instance, self.solution)

    @cached_property
    def routes(self) -> list[RouteView]:
        """The routes. A number that is no customer's is left out, and counts as a violation."""
        itineraries = known_itineraries(self.instance, self.solution)
        return [
            RouteView(self.solution.name(index), each) for index, each in enumerate(itineraries)
        ]

    @cached_property
    def roads(self) -> Roads:
        """The shapes of the legs, from the instance's server if it has one."""
        return road_shapes(self.instance, [route.path for route in self.routes])

    @cached_property
    def unserved_reasons(self) -> dict[int, UnservedReason]:
        """Why each stop was left out. A required one has a reason only if a search left it out."""
        is_required = self.instance.arrays.is_required
        stops = [stop for stop in self.evaluation.unserved if self.search or not is_required[stop]]
        reasons = why_unserved(self.instance, stops) if stops else {}
        day = self.solution.log  # a day that has begun has reasons of its own
        for stop, (reason, detail) in day.reasons.items() if day else ():
            if stop in self.evaluation.unserved:
                reasons[stop] = UnservedReason(reason, detail=detail)
        return reasons

    @cached_property
    def ids(self) -> list[str]:
        return node_ids(self.instance)

    @cached_property
    def coordinates(self) -> Floats | None:
        """The nodes' coordinates. TSPLIB's degrees and minutes become decimal degrees."""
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
    def has_drivers(self) -> bool:
        return any(vehicle.driver for vehicle in self.instance.vehicle_types)

    @cached_property
    def is_timed(self) -> bool:
        """Whether arrival times matter, and so are shown."""
        instance = self.instance
        given = (instance.time_windows, instance.service_times, instance.durations)
        return (
            any(
                times is not None
                for times in (*given, instance.release_times, instance.setup_times)
            )
            or bool(instance.service_times_by_type or instance.setup_times_by_type)
            or any(vehicle.earliest for vehicle in instance.vehicle_types)
            or times_matter(instance)
            or instance.speed != 1
        )

    def windows_of(self, step: Step) -> Windows:
        """Return the times at which a step may start."""
        if step.break_:
            return step.break_.start_windows
        return ANY_TIME if step.node is None else self.instance.arrays.windows_of(step.node)

    def delay_of(self, step: Step) -> float:
        """Return how long after the end of its last window a step is reached."""
        delay = step.arrival - self.windows_of(step)[-1][1]
        return delay if delay > TIME_TOLERANCE else 0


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
