"""All legs between some places: from the cache where it has them, and else from the server."""

from collections.abc import Callable, Iterator
from math import ceil

import numpy as np

from ..common.notes import Notes
from ..model.geometry import Bools, Ints
from .cache import BlockCache
from .connection import NoAnswer
from .osrm import TABLE_SIDE, Block, Osrm, Places

OnProgress = Callable[[int, int], None]

SAMPLE_SIDE = 4
SAMPLE_TOLERANCE = 0.5  # metres and seconds


class Legs:
    """Square tables over distinct, sorted places. What is not yet known is NaN."""

    def __init__(self, places: Places) -> None:
        self.places = places
        self.metres = np.full((len(places), len(places)), np.nan)
        self.seconds = self.metres.copy()
        self.snaps = np.full(len(places), np.nan)
        self.known = 0

    @property
    def missing(self) -> int:
        return self.metres.size - self.known

    def add(self, block: Block) -> None:
        """Take those of its legs that join two of the places."""
        rows, from_here = self._find(block.sources)
        columns, to_here = self._find(block.destinations)
        ours, theirs = np.ix_(rows, columns), np.ix_(from_here, to_here)
        self.known += int(np.isnan(self.metres[ours]).sum())
        self.metres[ours], self.seconds[ours] = block.metres[theirs], block.seconds[theirs]
        self.snaps[rows] = block.source_snaps[from_here]
        self.snaps[columns] = block.destination_snaps[to_here]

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

    def _find(self, places: Places) -> tuple[Ints, Bools]:
        """The indices of those that are among ours, and which they are."""
        indices = np.searchsorted(self.places, places) % len(self.places)
        found = self.places[indices] == places
        return indices[found], found


class LegFetcher:
    """Fills `legs` from the cache at once, and from the server in two steps."""

    def __init__(
        self,
        places: Places,
        server: Osrm,
        cache: BlockCache,
        notes: Notes,
        on_progress: OnProgress | None,
    ) -> None:
        self.legs = Legs(places)
        self._server, self._cache, self._on_progress = server, cache, on_progress
        self._read_cache(notes)
        self.cached = self.legs.known

    def locate(self, origin: int) -> None:
        """Fetch the legs from one place, which tell how far each of the others is from a road."""
        places = self.legs.places
        self._fetch(places[[origin]], places[np.isnan(self.legs.metres[origin])])

    def complete(self) -> None:
        for sources, destinations in self.legs.gaps():
            self._fetch(sources, destinations)

    def _fetch(self, sources: Places, destinations: Places) -> None:
        for block in self._server.table(sources, destinations):
            self._cache.add(block)
            self.legs.add(block)
            if self._on_progress:
                self._on_progress(
                    self.legs.known - self.cached, self.legs.metres.size - self.cached
                )

    def _read_cache(self, notes: Notes) -> None:
        for block in self._cache.blocks():
            self.legs.add(block)
        try:
            if (largest := next(self._cache.blocks(), None)) and not self._still_holds(largest):
                self._cache.clear()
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
        for answer in self._server.table(sources, destinations):
            now.add(answer)
        asked = ~np.isnan(now.metres)
        return all(
            np.allclose(old[asked], new[asked], rtol=0, atol=SAMPLE_TOLERANCE)
            for old, new in ((then.metres, now.metres), (then.seconds, now.seconds))
        )
