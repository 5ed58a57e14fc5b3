"""Fitting a fleet to an instance's depots and loads."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..common.errors import InputError, blaming, figure, listed, quoted
from ..common.limits import MAX_VEHICLE_TYPES, check_count
from ..common.values import positive_count, positive_number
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
    """Bring `fleet`, `capacity`, `vehicles` and `vehicle_order` into agreement."""
    _settle_types(fields, labels)
    fields["vehicle_order"] = _vehicle_order(fields["vehicle_order"], fields["fleet"] or ())


def _settle_types(fields: dict[str, Any], labels: Labels) -> None:
    """`capacity` and `vehicles` fill in what a fleet leaves out, and then sum it up."""
    capacity, vehicles = fields["capacity"], fields["vehicles"]
    if capacity is not None:
        capacity = positive_number("the capacity", capacity)
    if vehicles is not None:
        vehicles = positive_count("the number of vehicles", vehicles)
    loads = fields["extra_demands"] or {}
    if fields["fleet"] is None and fields["num_depots"] == 1 and capacity and not loads:
        fields.update(capacity=capacity, vehicles=vehicles)
        return

    types = [VehicleType()] if fields["fleet"] is None else vehicle_types(fields["fleet"])
    if len(types) == 1 and types[0].count is None:
        types = [replace(types[0], count=vehicles)]
    fleet = _fitted_fleet(types, labels, loads)
    if lacking := [vehicle for vehicle in fleet if vehicle.capacity is None]:
        if capacity is None and (fields["demands"].any() or fields["returns"] is not None):
            whose = "the vehicle" if fields["fleet"] is None else lacking[0].label
            raise InputError(f"the stops have loads, but {whose} has no capacity")
        fleet = tuple(replace(v, capacity=v.capacity or capacity or 1.0) for v in fleet)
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


def _vehicle_order(order: Any, fleet: Sequence[VehicleType]) -> tuple[int, ...] | None:
    """A file's numbering of its vehicles ends when the fleet is changed."""
    counts = {index: vehicle.count for index, vehicle in enumerate(fleet)}
    return tuple(order) if order is not None and Counter(order) == counts else None


def _fitted_fleet(
    types: Sequence[VehicleType], labels: Labels, extra_loads: Collection[str]
) -> tuple[VehicleType, ...]:
    """Name every type, turn its depots into nodes, and match its capacities to the loads."""
    fleet: list[VehicleType] = []
    for number, vehicle in enumerate(types, 1):
        name = vehicle.name or (f"type {number}" if len(types) > 1 else "vehicle")
        named = replace(vehicle, name=name)
        with blaming(named.label):
            _check_loads(named, extra_loads)
            fleet += [_with_nodes(placed, labels) for placed in _placed(named, labels)]
        check_count("vehicle types", len(fleet), MAX_VEHICLE_TYPES)
    name, uses = Counter(vehicle.name for vehicle in fleet).most_common(1)[0]
    if uses > 1:
        raise InputError(f"two vehicle types are called {quoted(name)}: give each its own name")
    if all(vehicle.count == 0 for vehicle in fleet):
        raise InputError("the fleet has no vehicles: every count is 0")
    return tuple(fleet)


def _check_loads(vehicle: VehicleType, extra_loads: Collection[str]) -> None:
    for load in extra_loads:
        if load not in vehicle.extra_capacities:
            raise InputError(f"it has no capacity for {quoted(load)}, a load of the stops")
    for load in vehicle.extra_capacities:
        if load not in extra_loads:
            raise InputError(f"it has a capacity for {quoted(load)}, but no stop has such a load")


def _placed(vehicle: VehicleType, labels: Labels) -> Iterator[VehicleType]:
    if vehicle.start is not None:
        yield vehicle
    elif len(labels.depots) == 1:
        yield replace(vehicle, start=0)
    elif vehicle.count is not None:
        raise InputError(
            "there are several depots, so say where its vehicles start: "
            "give a fleet with a start and a count for each depot"
        )
    else:
        for depot in labels.depots:
            place = labels.ids[depot] if labels.ids else f"depot {depot}"
            yield replace(vehicle, name=f"{vehicle.name} at {place}", start=depot)


def _with_nodes(vehicle: VehicleType, labels: Labels) -> VehicleType:
    names = [labels.ids[depot] if labels.ids else depot for depot in labels.depots]

    def node(role: str, depot: Any) -> int:
        known = names if isinstance(depot, str) else labels.depots
        if depot not in known:
            raise InputError(
                f"its {role} {quoted(depot)} is not a depot; "
                f"these are: {listed([repr(name) for name in names])}"
            )
        return labels.depots[known.index(depot)]

    start = node("start", vehicle.start)
    end = None if vehicle.end is None else node("end", vehicle.end)
    reload = sorted({node("reload depot", depot) for depot in vehicle.reload_depots})
    return replace(vehicle, start=start, end=None if end == start else end, reload=reload)
