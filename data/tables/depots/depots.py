"""All the depots of a problem, wherever they are given, and the names by which tables call them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...common.errors import InputError, figure, listed, quoted
from ...common.ids import loose_id
from ...common.limits import MAX_DEPOTS, check_count
from ...common.units import conversion
from ...model.geometry import Floats
from ..columns.coordinates import Points

Point = tuple[float, ...]
METRIC_NAMES = {"great-circle": "latitude and longitude", "euclidean": "x and y"}


class AddedDepot(NamedTuple):
    """A depot that is no row of the stops."""

    id: str
    point: Point | None
    where: str  # the option or the row that gives it, for messages
    place: str = ""  # in a matrix, unless that is its id
    labels: Mapping[str, str] = {}  # its name and address, by role
    is_home: bool = False  # given only as a vehicle's start or end


@dataclass
class Depots:
    points: Points | None  # of the stops
    rows: list[int] = field(default_factory=list)  # those of the stops that are depots
    added: list[AddedDepot] = field(default_factory=list)
    ids: list[str] = field(default_factory=list)
    by_name: dict[str, list[str]] = field(default_factory=dict)  # the ids, by `loose_id`
    _by_point: dict[Point, str] = field(default_factory=dict)

    def add_row(self, row: int, depot_id: str, other_names: Iterable[str]) -> None:
        self.rows.append(row)
        point = tuple(self.points.values[row].tolist()) if self.points else None
        self._register(depot_id, other_names, point)

    def add(self, depot: AddedDepot) -> None:
        self.added.append(depot)
        self._register(depot.id, [depot.place, *depot.labels.values()], depot.point)

    def at(self, depot: AddedDepot) -> str:
        """Return the id of the depot at this one's point, and add this one if there is none."""
        assert depot.point
        if depot.point not in self._by_point:
            self.add(depot)
        return self._by_point[depot.point]

    def called(self, name: str) -> str | None:
        """Return the id of the one depot with this name. The only depot is also `depot`."""
        if name in self.ids:
            return name
        found = self.by_name.get(loose_id(name), self.with_goods * (name.casefold() == "depot"))
        return found[0] if len(found) == 1 else None

    def fitting(self, points: Points) -> Floats:
        """Return coordinates from another table in the unit of the stops'."""
        if self.points is None:
            raise InputError("these are coordinates, but the stops have none: name a depot instead")
        if points.metric != self.points.metric:
            raise InputError(
                f"these places have {METRIC_NAMES[points.metric]}, but the stops have "
                f"{METRIC_NAMES[self.points.metric]}: use one kind"
            )
        is_known = points.unit and self.points.unit
        return points.values * (
            (is_known and conversion(str(points.unit), str(self.points.unit))) or 1
        )

    @property
    def homes(self) -> set[str]:
        return {depot.id for depot in self.added if depot.is_home}

    @property
    def with_goods(self) -> list[str]:
        """The depots that are more than a place where a vehicle stays overnight."""
        homes = self.homes
        return [depot for depot in self.ids if depot not in homes]

    @property
    def is_unnamed(self) -> bool:
        """Whether the only depot is a point from `--depot`."""
        return self.ids == ["depot"] and not self.rows

    def describe(self, lines: Sequence[str], reason: str) -> str:
        """`lines` say where each of the `rows` stands."""
        if self.is_unnamed and (point := self.added[0].point):
            return f"Depot: added at {', '.join(map(figure, point))}."
        added = {depot.id: depot.where for depot in self.added}
        in_rows = [depot for depot in self.ids if depot not in added]
        places = [f"{quoted(name)} in {line}" for name, line in zip(in_rows, lines, strict=True)]
        places += [f"{quoted(name)} from {where}" for name, where in added.items()]
        if len(places) == 1:
            return f"Depot: {places[0]}{f', {reason}' if self.rows else ''}."
        return f"Depots: {listed(places)}."

    def _register(self, depot_id: str, other_names: Iterable[str], point: Point | None) -> None:
        check_count("depots", len(self.ids) + 1, MAX_DEPOTS)
        self.ids.append(depot_id)
        for name in {*map(loose_id, other_names)} - {"", loose_id(depot_id)}:
            if self.by_name.get(name, [""])[0].casefold() != name:  # an id goes before a name
                self.by_name.setdefault(name, []).append(depot_id)
        self.by_name[loose_id(depot_id)] = [depot_id]
        if point:
            self._by_point.setdefault(point, depot_id)
