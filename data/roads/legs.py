"""All legs between some places: from the cache where it has them, and else from the server.

OSRM puts each place on its nearest road only if all places of a request lie on one network.
Otherwise it moves those on small networks to the nearest large one, and says nothing. That suits a
gated yard beside a street, but not an island, and it makes a leg depend on the rest of its request.
So every leg here is checked against the road that stands for each of its ends.
"""

from collections.abc import Callable, Iterator
from math import ceil

import numpy as np

from ..common.errors import InputError
from ..common.notes import Notes
from ..model.geometry import Bools, Floats, Ints
from .cache import BlockCache
from .checks import REFUSED_METRES
from .connection import NoAnswer
from .osrm import TABLE_SIDE, Block, NoRoadNear, Osrm, Places

OnProgress = Callable[[int, int], None]

SAMPLE_SIDE = 4
TOLERANCE = 0.5  # metres and seconds
LONGEST_MOVE = 100  # metres; a place that OSRM moves further from its own road is on an island
MOST_ROUNDS = 4
MOST_OFF_THE_MAP = 10  # with so many, there is no need to look at the others


class Legs:
    """Square tables over distinct, sorted places. What is not yet known is NaN.

    Attributes
    ----------
    roads, snaps
        The point of a road that stands for each place, and the metres to it.
    own_snaps
        The metres to the nearest road of all, for the places that were asked for alone.
    wavers
        Whether answers have put a place on different roads.
    """

    def __init__(self, places: Places) -> None:
        self.places = places
        self.metres = np.full((len(places), len(places)), np.nan)
        self.seconds = self.metres.copy()
        self.roads = places.copy()
        self.snaps = np.full(len(places), np.nan)
        self.own_snaps = self.snaps.copy()
        self.wavers = np.zeros(len(places), dtype=bool)
        self.known = 0

    @property
    def missing(self) -> int:
        return self.metres.size - self.known

    def add(self, block: Block) -> None:
        """Take its legs. Of two roads for a place the further counts: it is the connected one."""
        self._settle(block.sources, block.source_snaps, block.source_roads)
        self._settle(block.destinations, block.destination_snaps, block.destination_roads)
        if block.is_of_one_place:
            index, found = self._find(block.sources)
            self.own_snaps[index] = block.source_snaps[found]
        self.add_agreeing(block)

    def add_agreeing(self, block: Block) -> None:
        """Take those of its legs whose ends are two of the places, on the roads that they have."""
        rows, from_here = self._find(block.sources, block.source_snaps)
        columns, to_here = self._find(block.destinations, block.destination_snaps)
        ours, theirs = np.ix_(rows, columns), np.ix_(from_here, to_here)
        self.known += int(np.isnan(self.metres[ours]).sum())
        self.metres[ours], self.seconds[ours] = block.metres[theirs], block.seconds[theirs]

    def gaps(self) -> Iterator[tuple[Places, Places]]:
        """Yield sources and destinations whose legs cover all that are missing.

        Sources that lack the same legs go together, so a new place costs one row and one column.
        """
        is_missing = np.isnan(self.metres)
        is_new = is_missing.all(axis=1)
        yield self.places[is_new], self.places
        rows = np.flatnonzero(is_missing.any(axis=1) & ~is_new).tolist()
        rows.sort(key=lambda row: np.packbits(is_missing[row]).tobytes())
        for start in range(0, len(rows), TABLE_SIDE):
            group = rows[start : start + TABLE_SIDE]
            yield self.places[group], self.places[is_missing[group].any(axis=0)]

    def _settle(self, places: Places, snaps: Floats, roads: Places) -> None:
        indices, found = self._find(places)
        further = snaps[found] - self.snaps[indices]
        self.wavers[indices[abs(further) > TOLERANCE]] = True
        for index in indices[further > TOLERANCE].tolist():
            for legs in (self.metres[index], self.metres[:, index]):
                self.known -= int((~np.isnan(legs)).sum())
                legs[:] = np.nan
        is_new = ~(further <= TOLERANCE)
        self.snaps[indices[is_new]] = snaps[found][is_new]
        self.roads[indices[is_new]] = roads[found][is_new]

    def _find(self, places: Places, snaps: Floats | None = None) -> tuple[Ints, Bools]:
        """Return the indices of those that are among ours, and which they are."""
        indices = np.searchsorted(self.places, places) % len(self.places)
        found = self.places[indices] == places
        if snaps is not None:
            found &= abs(snaps - self.snaps[indices]) <= TOLERANCE
        return indices[found], found


class LegFetcher:
    """Fills `legs` from the cache at once, and from the server in two steps."""

    def __init__(
        self,
        places: Places,
        server: Osrm,
        cache: BlockCache | None,
        notes: Notes,
        on_progress: OnProgress | None = None,
    ) -> None:
        self.legs = Legs(places)
        self._server, self._cache, self._on_progress = server, cache, on_progress
        if cache:
            self._read_cache(cache, notes)
        self.cached = self.legs.known

    @property
    def snaps(self) -> Floats:
        """The metres from each place to the road from which it is served."""
        return np.where(self._is_on_island, self.legs.own_snaps, self.legs.snaps)

    @property
    def _is_on_island(self) -> Bools:
        return self.legs.snaps - self.legs.own_snaps > LONGEST_MOVE

    def locate(self, origin: int) -> None:
        """Fetch the legs from one place, which tell how far each of the others is from a road."""
        places = self.legs.places
        self._fetch(places[[origin]], places[np.isnan(self.legs.metres[origin])])
        self._find_own_roads(MOST_OFF_THE_MAP)

    def complete(self) -> None:
        """Fetch all other legs, and cut off the places that lie on islands."""
        self.fetch_missing()
        self._find_own_roads(len(self.legs.places))
        if self._is_on_island.any():
            self._cut_off(np.flatnonzero(self._is_on_island))

    def fetch_missing(self) -> None:
        """This takes rounds, because one can show that an earlier answer had a place elsewhere."""
        for _ in range(MOST_ROUNDS):
            for sources, destinations in self.legs.gaps() if self.legs.missing else ():
                self._fetch(sources, destinations)
        if self.legs.missing:
            raise InputError(f"{self._server} keeps putting the same place on different roads")

    def _fetch(self, sources: Places, destinations: Places) -> None:
        legs = self.legs
        pinned = zip(legs.roads[legs.wavers], legs.snaps[legs.wavers], strict=True)
        stand_ins = dict(zip(legs.places[legs.wavers].tolist(), pinned, strict=True))
        for block in self._server.table(sources, destinations, stand_ins=stand_ins):
            legs.add(self._stored(block))
            if self._on_progress:
                self._on_progress(max(legs.known - self.cached, 0), legs.metres.size - self.cached)

    def _find_own_roads(self, most_off_the_map: int) -> None:
        """Ask alone for each place that is so far from its road that it may have been moved."""
        legs = self.legs
        doubtful = np.flatnonzero((legs.snaps > LONGEST_MOVE) & np.isnan(legs.own_snaps))
        for index in doubtful[np.argsort(-legs.snaps[doubtful])].tolist():
            if (legs.own_snaps > REFUSED_METRES).sum() >= most_off_the_map:
                break
            legs.add(self._stored(self._server.alone(legs.places[index])))

    def _cut_off(self, indices: Ints) -> None:
        """Leave these places only the legs that join them to each other, on their own roads."""
        islands = Legs(self.legs.places[indices])
        islands.snaps = self.legs.own_snaps[indices]
        for block in self._cache.blocks() if self._cache else ():
            islands.add_agreeing(block)
        reach = dict(zip(islands.places.tolist(), (islands.snaps + 1).tolist(), strict=True))
        for sources, destinations in islands.gaps():
            for block in self._server.table(sources, destinations, radiuses=reach):
                islands.add_agreeing(self._stored(block))
        for ours, theirs in (
            (self.legs.metres, islands.metres),
            (self.legs.seconds, islands.seconds),
        ):
            ours[indices] = ours[:, indices] = np.inf
            ours[np.ix_(indices, indices)] = np.where(np.isnan(theirs), np.inf, theirs)

    def _stored(self, block: Block) -> Block:
        if self._cache:
            self._cache.add(block)
        return block

    def _read_cache(self, cache: BlockCache, notes: Notes) -> None:
        for block in cache.blocks():
            self.legs.add(block)
        try:
            if (largest := next(cache.blocks(), None)) and not self._still_holds(largest):
                cache.clear()
                self.legs = Legs(self.legs.places)
        except NoAnswer as error:
            if self.legs.missing:
                raise
            notes.warnings.append(f"all legs come from the cache, unchecked, because {error}")

    def _still_holds(self, block: Block) -> bool:
        """Ask a few of its legs again: the same address may now serve another map or profile."""
        sources, destinations = (
            places[:: ceil(len(places) / SAMPLE_SIDE)]
            for places in (block.sources, block.destinations)
        )
        then, now = (Legs(np.union1d(sources, destinations)) for _ in range(2))
        then.add(block)
        try:
            for answer in self._server.table(sources, destinations):
                now.add(answer)
        except NoRoadNear:
            return False
        asked = ~np.isnan(now.metres)
        return all(
            np.allclose(old[asked], new[asked], rtol=0, atol=TOLERANCE)
            for old, new in ((then.metres, now.metres), (then.seconds, now.seconds))
        )
