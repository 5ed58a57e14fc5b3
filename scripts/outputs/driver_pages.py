"""The pages of `--driver-pages`: for each route, one small file that a phone opens offline."""

import hashlib
import re
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from ...data.common.errors import listed
from ...data.outputs.quantities import Quantities
from ...data.outputs.view import RouteView, SolutionView
from ..console import inform
from . import plan_parts
from .links import call_links, navigation_link
from .templates import write_page

GENERATOR = "routelens driver page"  # by which a page of an earlier plan is known
LONGEST_FILE_NAME = 60  # characters, of up to four bytes each


def write_driver_pages(folder: Path, view: SolutionView) -> None:
    """Write the pages, and remove those of earlier plans, which nobody should follow."""
    quantities, written = Quantities(view), set[str]()
    for route, sheet in zip(view.routes, plan_parts.sheets(view, quantities), strict=True):
        values = {
            "generator": GENERATOR,
            "sheet": sheet,
            "date": quantities.date,
            "cards": [_card(view, sheet["headings"], row) for row in sheet["rows"]],
            "next": _first_to_do(view, sheet),
            "key": _storage_key(route, sheet, quantities),
        }
        written.add(name := _file_name(route, written))
        write_page(folder / name, "driver.html", values)
    outdated = [
        path for path in folder.glob("*.html") if path.name not in written and _is_ours(path)
    ]
    for path in outdated:
        path.unlink()
    if outdated:
        inform(f"Removed the pages of an earlier plan: {listed(sorted(p.name for p in outdated))}")


def _card(view: SolutionView, headings: list[str], row: dict[str, Any]) -> dict[str, Any]:
    figures, node = dict(zip(headings, row["figures"], strict=True)), row["node"]
    has_place = node is not None and view.coordinates is not None and view.instance.is_geographic
    place = view.coordinates[node].tolist() if has_place and view.coordinates is not None else None
    arrival = next((heading for heading in headings if heading.split()[0] == "Arrive"), "")
    if row["kind"] == "stop":  # on a small screen, what to hand over should stand out
        figures = {name: text for name, text in figures.items() if not name.startswith("On board")}
    return row | {
        "id": "" if node is None else view.ids[node],
        "arrival": figures.pop(arrival, ""),
        "figures": [(heading, text) for heading, text in figures.items() if text],
        "navigate": navigation_link(place, row["own"]),
        "calls": list(call_links(row["own"])),
    }


def _first_to_do(view: SolutionView, sheet: dict[str, Any]) -> int | None:
    """Return the first row that was not over when the plan was made, if any row was."""
    if view.solution.log is None or (now := view.solution.log.now) is None:
        return None
    return next((at for at, row in enumerate(sheet["rows"]) if row["leave"] > now), None) or None


def _storage_key(route: RouteView, sheet: dict[str, Any], quantities: Quantities) -> str:
    """Ticks carry over to a new plan of the same day, which has the same date or the same start."""
    start = route.itinerary.steps[0]
    stops = [(row["label"], row["own"], row["figures"]) for row in sheet["rows"]]
    is_timed = "Arrive" in (heading.split()[0] for heading in sheet["headings"])
    day = quantities.date or (f"{start.leave:.0f} {start.load[0]:g}" if is_timed else stops)
    return hashlib.sha256(ascii((day, route.name, route.crew)).encode()).hexdigest()[:16]


def _file_name(route: RouteView, taken: set[str]) -> str:
    words = re.findall(r"[^\W_]+", f"{route.title.removeprefix('Route ')} {route.crew}".lower())
    stem = "-".join(["route", *words])[:LONGEST_FILE_NAME]
    names = (f"{stem}-{number}.html" if number > 1 else f"{stem}.html" for number in count(1))
    return next(name for name in names if name not in taken)


def _is_ours(path: Path) -> bool:
    """A page that somebody has renamed is theirs to keep."""
    with suppress(OSError), path.open("rb") as file:
        return path.name.startswith("route-") and f'content="{GENERATOR}"'.encode() in file.read(
            500
        )
    return False
