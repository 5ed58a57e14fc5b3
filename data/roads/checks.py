"""Naming the stops that lie far from any road, or that no road leads to."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from ..checks.feasibility import WAY_OUT
from ..common.errors import InputError, listed, quoted
from ..common.notes import Notes
from ..instance import Instance
from ..model.geometry import Bools, Floats
from .osrm import NoRoadNear, as_places

WARNED_METRES, REFUSED_METRES = 500, 5_000
CHECK_THE_PLACE = (
    "Check that latitude and longitude are not swapped, and that the map covers the place"
)


@contextmanager
def naming_stops(instance: Instance) -> Iterator[None]:
    """Name the stops at a place for which the server finds no road."""
    try:
        yield
    except NoRoadNear as error:
        assert instance.coordinates is not None
        if not (nodes := as_places(instance.coordinates) == error.place).any():
            raise
        names = _named(nodes, lambda node: _name(instance, node))
        raise InputError(
            f"the server finds no road near {names}. {CHECK_THE_PLACE}", int(nodes.argmax())
        ) from None


def refuse_off_the_map(instance: Instance, snaps: Floats) -> None:
    """OSRM moves any place to its nearest road without complaint, even from outside its map."""
    if (far := snaps > REFUSED_METRES).any():
        raise InputError(
            f"the server's map has no road within {_length(REFUSED_METRES)} of "
            f"{_with_lengths(instance, far, snaps)}. {CHECK_THE_PLACE}",
            int(far.argmax()),
        )


def warn_of_far_roads(instance: Instance, snaps: Floats, notes: Notes) -> None:
    if (far := snaps > WARNED_METRES).any():
        notes.warnings.append(
            f"the nearest road is over {_length(WARNED_METRES)} from "
            f"{_with_lengths(instance, far, snaps)}. Distances and times count from that road; "
            "check the coordinates"
        )


def check_reach(instance: Instance, has_road: Bools, is_required: Bools, notes: Notes) -> None:
    """Refuse required stops that no depot's roads serve, and warn of optional ones."""
    is_customer = instance.arrays.is_customer
    has_way_there = _reached(has_road, ~is_customer)
    may_stay = any(vehicle.open for vehicle in instance.vehicle_types)
    cut_off = ~has_way_there if may_stay else ~(has_way_there & _reached(has_road.T, ~is_customer))

    def complaint(nodes: Bools) -> str:
        ways = {"to": nodes & ~has_way_there, "back from": nodes & has_way_there}
        return "no road leads " + ", nor ".join(
            f"{way} {_named(stops, instance.label)}" for way, stops in ways.items() if stops.any()
        )

    if instance.num_customers > 1 and cut_off[is_customer].all():
        depot = _name(instance, 0) if instance.num_depots == 1 else "any depot"
        raise InputError(
            f"no stop can be served by road from {depot}: move it to a street that is open both "
            "ways, away from the edge of the server's map",
            0,
        )
    if (refused := cut_off & is_required).any():
        raise InputError(
            f"{complaint(refused)}. Such a stop is unreachable, as on an island or a one-way "
            f"street that leaves the server's map: move it to another street; {WAY_OUT}",
            int(np.lexsort((has_way_there, ~refused))[0]),  # the one named first
        )
    if cut_off.any():
        notes.warnings.append(f"{complaint(cut_off)}; an unreachable stop stays unserved")


def _reached(has_road: Bools, starts: Bools) -> Bools:
    """A search by breadth. A vehicle may turn at a stop, so two legs can lead where one cannot."""
    reached, newest = starts.copy(), starts
    while newest.any():
        newest = has_road[newest].any(axis=0) & ~reached
        reached |= newest
    return reached


def _named(nodes: Bools, name: Callable[[int], str]) -> str:
    return listed([name(node) for node in np.flatnonzero(nodes).tolist()])


def _with_lengths(instance: Instance, nodes: Bools, metres: Floats) -> str:
    return _named(nodes, lambda node: f"{_name(instance, node)} ({_length(metres[node])})")


def _name(instance: Instance, node: int) -> str:
    """A planner may not know which row was taken for the only depot."""
    label = instance.label(node)
    is_unnamed = label == "the depot" and instance.ids and instance.ids[0].lower() != "depot"
    return f"{label} {quoted(instance.ids[0])}" if is_unnamed and instance.ids else label


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km".replace(".0 ", " ")
