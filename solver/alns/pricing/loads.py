"""The loads of trips, and by how much they pass a vehicle's capacities."""

from ...compilation.deferred import inlined
from ..problem.summaries import above
from ..problem.vehicles import VehicleKind
from ..routes.plan import RichPlan, Visit


@inlined
def trip_overload(
    plan: RichPlan, vehicle: VehicleKind, head: Visit, middle: Visit, tail: Visit
) -> float:
    """Return the overload of the trip up to `head`, then `middle`, then the trip from `tail` on."""
    overload = 0.0
    for dimension in range(plan.loads.shape[1]):
        first, own = plan.loads[head.number, dimension], plan.loads[middle.number, dimension]
        last = plan.loads[tail.number, dimension]
        early = first.head_peak + own.delivery + last.tail_delivery
        midway = first.head_pickup + own.peak + last.tail_delivery
        late = first.head_pickup + own.pickup + last.tail_peak
        peak = early if early > midway else midway
        overload += above(peak if peak > late else late, vehicle.capacities[dimension])
    return overload


@inlined
def route_overload(
    plan: RichPlan, vehicle: VehicleKind, head: Visit, middle: Visit, tail: Visit
) -> float:
    """Return `trip_overload` plus that of the trips before `head` and after `tail`."""
    trip = trip_overload(plan, vehicle, head, middle, tail)
    return head.overload_before + trip + tail.overload_after


@inlined
def leg_overload(plan: RichPlan, vehicle: VehicleKind, origin: Visit, pickup: Visit) -> float:
    """Return the overload on leaving `origin` if the load of `pickup` were on board too."""
    overload = 0.0
    for dimension in range(plan.loads.shape[1]):
        load = plan.loads[origin.number, dimension].head_pickup
        load += plan.loads[origin.next, dimension].tail_delivery
        load += plan.loads[pickup.number, dimension].pickup
        overload += above(load, vehicle.capacities[dimension])
    return overload


@inlined
def least_overload(
    plan: RichPlan, vehicle: VehicleKind, start: Visit, stop: Visit, end: Visit
) -> float:
    """Return the least overload that a route of one trip has with `stop` anywhere in it."""
    overload = 0.0
    for dimension in range(plan.loads.shape[1]):
        load = plan.loads[stop.number, dimension]
        leaving = plan.loads[start.next, dimension].tail_delivery + load.delivery
        returning = plan.loads[end.previous, dimension].head_pickup + load.pickup
        overload += above(max(leaving, returning), vehicle.capacities[dimension])
    return overload


@inlined
def add_to_head(plan: RichPlan, ahead: Visit, stop: Visit) -> None:
    """Work out the loads of the trip up to `stop`, from those up to the stop `ahead` of it."""
    for dimension in range(plan.loads.shape[1]):
        own, past = plan.loads[stop.number, dimension], plan.loads[ahead.number, dimension]
        early, late = past.head_peak + own.delivery, past.head_pickup + own.peak
        own.head_peak = early if early > late else late
        own.head_pickup = past.head_pickup + own.pickup


@inlined
def add_to_tail(plan: RichPlan, stop: Visit, behind: Visit) -> None:
    """Work out the loads of the trip from `stop` on, from those of the stop `behind` it."""
    for dimension in range(plan.loads.shape[1]):
        own, rest = plan.loads[stop.number, dimension], plan.loads[behind.number, dimension]
        early, late = own.peak + rest.tail_delivery, own.pickup + rest.tail_peak
        own.tail_peak = early if early > late else late
        own.tail_delivery = own.delivery + rest.tail_delivery
