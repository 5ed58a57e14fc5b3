"""The rest of the day as an ordinary instance.

A vehicle under way becomes a type of its own. It starts from a depot that is added where its past
ends, and the goods on board can be loaded only there. It must also serve an anchor, which is a stop
added at the same place. That makes the search count its way home and its breaks even if it gets no
other stop, and the anchor's returns are what the vehicle has collected.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...data import Instance, Profile, Solution, VehicleType
from ...data.evaluation.past_rules import needs_loading
from ...data.model.day_log import RouteLog, visits_in
from ...data.model.declarations import Shape, declared
from ...data.model.geometry import Floats
from ...data.model.problem import RoutingProblem
from .vehicles import UnderWay, at_depot

_HIGHEST_PRIORITY = 500_000  # an instance that sums its priorities takes none far above this


@dataclass(frozen=True)
class RemainingProblem:
    """`stops` are the customers of `whole` that are still to be served."""

    whole: Instance
    logs: Sequence[RouteLog]
    stops: Sequence[int]
    now: float

    @cached_property
    def under_way(self) -> list[UnderWay]:
        working = (log for log in self.logs if log.past and not log.is_broken)
        return [UnderWay(self.whole, log, self.now) for log in working]

    @cached_property
    def instance(self) -> Instance | None:
        """None if there is nothing to decide. It allows unserved stops, and so always exists."""
        fleet = self._fleet()
        if not self.stops or all(vehicle.count == 0 for vehicle in fleet):
            return None
        fields = self._copied_fields()
        self._add_legs(fields)
        self._add_loads(fields)
        self._add_times(fields)
        self._add_permissions(fields)
        fields.update(fleet=fleet, capacity=None, vehicles=None, max_duration=None, ids=None)
        fields.update(allow_unserved=True, priorities=self._priorities())
        fields["num_depots"] = len(self._depots)
        return Instance(**fields)

    @cached_property
    def initial(self) -> Solution:
        """What the plan still had to do, in the nodes and the types of `instance`."""
        routes = {}
        for index, vehicle in enumerate(self.under_way):
            kind = len(self.whole.vehicle_types) + index
            routes[vehicle.log] = (self._anchors[index], kind)
        visits, types = [], []
        for log in (log for log in self.logs if not log.is_broken):
            anchors, kind = routes.get(log, ([], log.vehicle_type))
            nodes = visits_in(log.future)
            visits.append([*anchors, *(self.node_of[n] for n in nodes if n in self.node_of)])
            types.append(kind)
        return Solution.from_visits(visits, self._depots, types)

    def visits(self, solution: Solution, route: int) -> list[int]:
        """Return a route of `instance` in the nodes of the whole day."""
        return [self._sources[node] for node in solution.visits(route) if node not in self._added]

    @cached_property
    def node_of(self) -> dict[int, int]:
        return {whole: node for node, whole in enumerate(self._sources) if node not in self._added}

    # The nodes are: the first depot, the stops, the anchors, the other depots, and the starts.

    @cached_property
    def _anchors(self) -> list[list[int]]:
        nodes = iter(range(len(self.stops) + 1, 2**62))
        return [[next(nodes) for _ in vehicle.anchor_returns] for vehicle in self.under_way]

    @cached_property
    def _last_customer(self) -> int:
        return len(self.stops) + sum(map(len, self._anchors))

    @cached_property
    def _starts(self) -> range:
        first = self._last_customer + self.whole.num_depots
        return range(first, first + len(self.under_way))

    @cached_property
    def _open_start(self) -> int | None:
        """A depot at no distance from any stop, for the vehicles that begin at their first."""
        return self._starts.stop if self.whole.arrays.open_starts.any() else None

    @cached_property
    def _sources(self) -> list[int]:
        """For each node, the node of the whole day at whose place it is."""
        anchors = [each.position for each in self.under_way for _ in each.anchor_returns]
        starts = [each.position for each in self.under_way] + [0] * (self._open_start is not None)
        return [0, *self.stops, *anchors, *self.whole.depots[1:], *starts]

    @cached_property
    def _added(self) -> Collection[int]:
        anchors = range(len(self.stops) + 1, self._last_customer + 1)
        return {*anchors, *range(self._starts.start, len(self._sources))}

    @property
    def _depots(self) -> list[int]:
        return [0, *range(self._last_customer + 1, len(self._sources))]

    def _fleet(self) -> list[VehicleType]:
        taken = Counter(log.vehicle_type for log in self.logs if log.past or log.is_broken)
        kinds = range(len(self.whole.vehicle_types))
        fleet = [(at_depot(self.whole, kind, self.now, taken[kind]), None) for kind in kinds]
        starts = zip((each.vehicle for each in self.under_way), self._starts, strict=True)
        return [self._placed(vehicle, start) for vehicle, start in (*fleet, *starts)]

    def _placed(self, vehicle: VehicleType, start: int | None) -> VehicleType:
        end = vehicle.start if vehicle.end is None else vehicle.end
        if start is None:
            start = (
                self._open_start if vehicle.open_start else self.node_of[int(vehicle.start or 0)]
            )
        return replace(
            vehicle,
            start=start,
            open_start=False,
            end=None if vehicle.open else self.node_of[int(end or 0)],
            reload=[self.node_of[int(depot)] for depot in vehicle.reload_depots],
        )

    def _copied_fields(self) -> dict[str, Any]:
        """An added node has the place of its source, and nothing else."""
        fields = {name: getattr(self.whole, name) for name in declared(RoutingProblem)}
        for name, field in declared(RoutingProblem).items():
            if field.shape is not Shape.VALUE and (given := fields[name]) is not None:
                if field.is_named:
                    fields[name] = {key: self._copied(field.shape, given[key]) for key in given}
                else:
                    fields[name] = self._copied(field.shape, given)
        if self.whole.places is not None:
            fields["places"] = self.whole.arrays.places[self._sources].tolist()
            if self._open_start is not None:
                fields["places"][self._open_start] = None
        return fields

    def _copied(self, shape: Shape, values: Any) -> Any:
        if shape is Shape.ENTRIES:
            return [() if at in self._added else values[n] for at, n in enumerate(self._sources)]
        if shape is Shape.MATRIX:
            table = values[np.ix_(self._sources, self._sources)]
            if self._open_start is not None:
                table[self._open_start] = 0
            return table
        copied = values[self._sources]
        if shape is Shape.COLUMN:
            copied[list(self._added)] = 0
        return copied

    def _add_legs(self, fields: dict[str, Any]) -> None:
        whole = self.whole
        # These legs do not follow from coordinates: "geo" puts a place 1 km from itself.
        if whole.matrix is None and (self._open_start is not None or whole.metric == "geo"):
            distances = replace(whole.network, durations=None, leg_costs=None).distances
            nodes = np.arange(whole.num_nodes)
            fields["matrix"] = self._copied(Shape.MATRIX, distances(nodes[:, None], nodes))
        fields["profiles"] = {
            name: Profile(**{k: self._copied(Shape.MATRIX, t) for k, t in profile.tables.items()})
            for name, profile in (whole.profiles or {}).items()
        }

    def _add_loads(self, fields: dict[str, Any]) -> None:
        arrays, names = self.whole.arrays, self.whole.extra_loads
        pickups = [self.node_of.get(arrays.pickup_of.item(stop), 0) for stop in self.stops]
        fields["pickup_of"] = np.pad(pickups, (1, len(self._sources) - len(pickups) - 1))
        demands = self._copied(Shape.COLUMN, arrays.deliveries + arrays.transfers)
        # The delivery of a shipment that is on board is now a plain delivery.
        demands = np.where(fields["pickup_of"][:, None] > 0, demands, abs(demands))
        returns = self._copied(Shape.COLUMN, arrays.returns)
        prizes = self._copied(Shape.COLUMN, arrays.prizes)
        for vehicle, anchors in zip(self.under_way, self._anchors, strict=True):
            for anchor, load in zip(anchors, vehicle.anchor_returns, strict=True):
                returns[anchor] = load
            prizes[anchors + self._carried_by(vehicle)] = np.inf
        fields.update(demands=demands[:, 0], returns=returns[:, 0], prizes=prizes)
        fields["extra_demands"] = dict(zip(names, demands.T[1:], strict=True))
        fields["extra_returns"] = dict(zip(names, returns.T[1:], strict=True))

    def _add_times(self, fields: dict[str, Any]) -> None:
        if fields["time_windows"] is None:
            fields["time_windows"] = np.tile([0, np.inf], (len(self._sources), 1))
        fields["time_windows"][list(self._added)] = 0, np.inf
        for vehicle, anchors, start in zip(
            self.under_way, self._anchors, self._starts, strict=True
        ):
            fields["time_windows"][[start, *anchors]] = vehicle.free_at
            if fields["release_times"] is not None:
                fields["release_times"][self._carried_by(vehicle)] = 0
            for name in ("service_times_by_type", "setup_times_by_type"):
                if vehicle.planned.name in (fields[name] or ()):
                    fields[name][vehicle.name] = fields[name][vehicle.planned.name]

    def _add_permissions(self, fields: dict[str, Any]) -> None:
        whole, arrays, needs = self.whole, self.whole.arrays, needs_loading(self.whole)
        allowed: list[set[str]] = [set() for _ in self._sources]
        depots: list[list[int]] = [[] for _ in self._sources]
        for node, stop in enumerate(self.stops, 1):
            names = whole.allowed_vehicles[stop] if whole.allowed_vehicles else ()
            allowed[node] = {*names, *(v.name for v in self.under_way if v.planned.name in names)}
            may_load = arrays.may_load[:, stop].tolist()
            own = [depot for depot, may in zip(whole.depots, may_load, strict=True) if may]
            depots[node] = [self.node_of[depot] for depot in own]
            if self._open_start is not None and all(may_load):
                depots[node].append(self._open_start)
            for vehicle, start in zip(self.under_way, self._starts, strict=True):
                if not needs[stop] and vehicle.may_add(stop, None if all(may_load) else own):
                    depots[node].append(start)
        for vehicle, anchors, start in zip(
            self.under_way, self._anchors, self._starts, strict=True
        ):
            for node in anchors + self._carried_by(vehicle):
                allowed[node], depots[node] = {vehicle.name}, [start]
        fields.update(allowed_vehicles=allowed, loading_depots=depots)

    def _carried_by(self, vehicle: UnderWay) -> list[int]:
        return [self.node_of[stop] for stop in sorted(vehicle.log.on_board) if stop in self.node_of]

    def _priorities(self) -> Floats:
        """Anchors outrank goods on board, and those all else. Among equals, planned stops win."""
        arrays = self.whole.arrays
        if arrays.sums_priorities:
            priorities = self._copied(Shape.COLUMN, arrays.priorities)
            carried = priorities.sum() + 1
            anchored = carried * (2 + sum(len(each.log.on_board) for each in self.under_way))
        else:
            is_planned = np.zeros(self.whole.num_nodes)
            is_planned[[step.node or 0 for log in self.logs for step in log.future]] = 1
            levels = 2 * (arrays.priority_ranks.max() - arrays.priority_ranks) + is_planned
            priorities = self._copied(Shape.COLUMN, levels)
            carried = priorities.max() + 1
            anchored = 2 * carried
        for vehicle, anchors in zip(self.under_way, self._anchors, strict=True):
            priorities[self._carried_by(vehicle)] += carried
            priorities[anchors] = anchored
        return priorities / max(anchored / _HIGHEST_PRIORITY, 1)
