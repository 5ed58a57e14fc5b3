"""Finding stops by ids that people have typed again, or a spreadsheet has changed."""

import re
import unicodedata
from collections.abc import Iterable, Sequence


def places_of(names: Iterable[str], ids: Sequence[str]) -> dict[str, int]:
    """Return where in `ids` each known name stands: exactly, or loosely if only one id fits."""
    exact = {name: place for place, name in enumerate(ids)}
    wanted = set(names)
    found = {name: exact[name] for name in wanted if name in exact}
    if missing := wanted - found.keys() - {""}:
        alike: dict[str, list[int]] = {}
        for place, name in enumerate(ids):
            alike.setdefault(loose_id(name), []).append(place)
        for name in missing:
            if len(places := alike.get(loose_id(name), [])) == 1:
                found[name] = places[0]
    return found


def loose_id(name: str) -> str:
    """Drop case, the apostrophe against formulas, leading zeros, and what does not show."""
    plain = " ".join(unicodedata.normalize("NFKC", name).removeprefix("'").casefold().split())
    return re.sub(r"^0+(?=\d+$)", "", plain)
