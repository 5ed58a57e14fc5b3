"""Fitting a fleet to an instance's depots and loads."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..common.errors import InputError, blaming, figure, listed, quoted
from ..common.limits import MAX_VEHICLE_TYPES, check_count
from ..common.values import nonnegative_number, positive_number
from .fleet import VehicleType
from .labels import Labels


def vehicle_types(fleet: Any) -> list[VehicleType]:
    """Return what the user gave as a fleet as a list of types, or refuse it."""
    types = list(fleet) if isinstance(fleet, Iterable) else [fleet]
    if not all(isinstance(vehicle, VehicleType) for vehicle in types):
        raise InputError(
            "the fleet must be a list of VehicleType; Instance.from_dataframe also takes a table"
        )
    if not types:
        raise InputError("the fleet has no vehicle types")
    return types


def settle_fleet(fields: dict[str, Any], labels: Labels) -> None:
    """Bring the fleet and the fields that refer to it into agreement."""
    capacity, loads = fields["capacity"], fields["extra_demands"] or {}
    if capacity is not None:
        read = positive_number if fields["fleet"] is None else nonnegative_number
        fields["capacity"] = read("the capacity", capacity)
    depots = _DepotFinder(labels)
    names = {"vehicle": ["vehicle"]}
    if fields["fleet"] is not None or fields["num_depots"] > 1 or capacity is None or loads:
        types = [VehicleType()] if fields["fleet"] is None else vehicle_types(fields["fleet"])
        if len(types) == 1 and types[0].count is None:
            types = [replace(types[0], count=fields["vehicles"])]
        fleet, names = _fitted_fleet(types, depots, loads, fields["profiles"] or ())
        _sum_up(fields, fleet)
    _settle_type_names(fields, names, labels)
    if fields["loading_depots"] is not None:
        fields["loading_depots"] = _for_each_stop(
            fields["loading_depots"], lambda given: depots.nodes("loading depot", given), labels
        )


class _DepotFinder:
    """Finds a depot's node by its id or its number."""

    def __init__(self, labels: Labels) -> None:
        self.names = {node: labels.ids[node] if labels.ids else node for node in labels.depots}
        self._nodes = {key: node for node, name in self.names.items() for key in (node, name)}

    def node(self, role: str, depot: Any) -> int:
        if not isinstance(depot, Hashable) or depot not in self._nodes:
            known = listed([repr(name) for name in self.names.values()])
            raise InputError(f"its {role} {quoted(depot)} is not a depot; these are: {known}")
        return self._nodes[depot]

    def nodes(self, role: str, depots: Iterable[Any]) -> tuple[int, ...]:
        return tuple(sorted({self.node(role, depot) for depot in depots}))


def _sum_up(fields: dict[str, Any], fleet: tuple[VehicleType, ...]) -> None:
    """`capacity` and `vehicles` fill in what a fleet leaves out, and then describe all of it."""
    capacity, vehicles = fields["capacity"], fields["vehicles"]
    if lacking := [vehicle for vehicle in fleet if vehicle.capacity is None]:
        if capacity is None and (fields["demands"].any() or fields["returns"] is not None):
            whose = "the vehicle" if fields["fleet"] is None else lacking[0].label
            raise InputError(f"the stops have loads, but {whose} has no capacity")
        default = 1.0 if capacity is None else capacity
        fleet = tuple(replace(v, capacity=default) if v.capacity is None else v for v in fleet)
    counts = [vehicle.count for vehicle in fleet if vehicle.count is not None]
    fields["capacity"] = max(vehicle.capacity or 0.0 for vehicle in fleet)
    fields["vehicles"] = sum(counts) if len(counts) == len(fleet) else None
    for name, value in (("capacity", None if lacking else capacity), ("vehicles", vehicles)):
        if value not in (None, fields[name]):
            raise InputError(
                f"{name} is {figure(value)}, but the fleet says otherwise: leave one of them out "
                f"({name}=None in Python)"
            )
    if fields["fleet"] is not None or len(fleet) > 1:
        fields["fleet"] = fleet


def _fitted_fleet(
    types: Sequence[VehicleType],
    depots: _DepotFinder,
    extra_loads: Collection[str],
    profiles: Collection[str],
) -> tuple[tuple[VehicleType, ...], dict[str, list[str]]]:
    """Name every type and turn its depots into nodes. Also return the types that each name means.

    A name means several types when its type is copied to each depot.
    """
    fleet: list[VehicleType] = []
    names = {}
    for number, vehicle in enumerate(types, 1):
        name = vehicle.name or (f"type {number}" if len(types) > 1 else "vehicle")
        named = replace(vehicle, name=name)
        with blaming(named.label):
            _check_references(named, extra_loads, profiles)
            copies = [_with_nodes(placed, depots) for placed in _placed(named, depots)]
        fleet += copies
        names[name] = [copy.name for copy in copies]
        check_count("vehicle types", len(fleet), MAX_VEHICLE_TYPES)
    name, uses = Counter(vehicle.name for vehicle in fleet).most_common(1)[0]
    if uses > 1:
        raise InputError(f"two vehicle types are called {quoted(name)}: give each its own name")
    if all(vehicle.count == 0 for vehicle in fleet):
        raise InputError("the fleet has no vehicles: every count is 0")
    return tuple(fleet), names | {vehicle.name: [vehicle.name] for vehicle in fleet}


def _check_references(
    vehicle: VehicleType, extra_loads: Collection[str], profiles: Collection[str]
) -> None:
    for load in extra_loads:
        if load not in vehicle.extra_capacities:
            raise InputError(f"it has no capacity for {quoted(load)}, a load of the stops")
    limits = [("it has a capacity", vehicle.extra_capacities)]
    limits += [(f"{each.label} has a limit", each.extra_max_loads) for each in vehicle.breaks]
    for has_limit, loads in limits:
        for load in loads:
            if load not in extra_loads:
                raise InputError(f"{has_limit} for {quoted(load)}, but no stop has such a load")
    if vehicle.profile is not None and vehicle.profile not in profiles:
        known = f"only {listed([*map(quoted, profiles)])}" if profiles else "no profiles"
        raise InputError(f"its profile is {quoted(vehicle.profile)}, but the instance has {known}")


def _placed(vehicle: VehicleType, depots: _DepotFinder) -> Iterator[VehicleType]:
    if vehicle.start is not None:
        yield vehicle
    elif vehicle.open_start and vehicle.end is not None:
        yield replace(vehicle, start=depots.node("end", vehicle.end))
    elif len(depots.names) == 1 or (vehicle.open_start and vehicle.open):
        yield replace(vehicle, start=0)
    elif vehicle.count is not None:
        side, one = ("end", "an end") if vehicle.open_start else ("start", "a start")
        raise InputError(
            f"there are several depots, so say where its vehicles {side}: "
            f"give a fleet with {one} and a count for each depot"
        )
    else:
        for node, name in depots.names.items():
            place = name if isinstance(name, str) else f"depot {node}"
            yield replace(vehicle, name=f"{vehicle.name} at {place}", start=node)


def _with_nodes(vehicle: VehicleType, depots: _DepotFinder) -> VehicleType:
    start = depots.node("start", vehicle.start)
    end = None if vehicle.end is None else depots.node("end", vehicle.end)
    reload = depots.nodes("reload depot", vehicle.reload_depots)
    return replace(vehicle, start=start, end=None if end == start else end, reload=reload)


def _settle_type_names(
    fields: dict[str, Any], names: Mapping[str, list[str]], labels: Labels
) -> None:
    def types_called(name: str) -> list[str]:
        if name not in names:
            known = listed([*map(quoted, names)])
            raise InputError(f"{quoted(name)} is not a vehicle type; these are: {known}")
        return names[name]

    for field in ("service_times_by_type", "setup_times_by_type"):
        if (given := fields[field]) is not None:
            with blaming(field):
                fields[field] = {own: given[name] for name in given for own in types_called(name)}
    if fields["allowed_vehicles"] is not None:
        fields["allowed_vehicles"] = _for_each_stop(
            fields["allowed_vehicles"],
            lambda given: frozenset().union(*map(types_called, sorted(given))),
            labels,
        )


def _for_each_stop(
    entries: Sequence[Any], convert: Callable[[Any], Any], labels: Labels
) -> tuple[Any, ...]:
    converted = []
    for node, entry in enumerate(entries):
        try:
            converted.append(convert(entry))
        except InputError as error:
            raise InputError(f"{labels.node(node)}: {error}", node) from None
    return tuple(converted)
