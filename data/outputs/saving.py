"""Writes a solution in the format that a file's suffix names."""

from collections.abc import Callable
from pathlib import Path

from ..common.errors import InputError
from ..common.files import PathLike, write_atomically
from ..instance import Instance
from .geojson import feature_collection
from .records import sol_text, solution_record, to_json
from .stop_table import csv_bytes
from .view import SolutionView


def _workbook(view: SolutionView) -> bytes:
    from .workbook import workbook_bytes  # most solves need not load xlsxwriter

    return workbook_bytes(view)


_CONTENTS: dict[str, Callable[[SolutionView], str | bytes]] = {
    ".sol": lambda view: sol_text(view.solution, view.evaluation.cost, view.instance),
    ".json": lambda view: to_json(solution_record(view)),
    ".csv": csv_bytes,
    ".xlsx": _workbook,
    ".geojson": lambda view: to_json(feature_collection(view)),
}
OUTPUT_SUFFIXES = tuple(_CONTENTS)


def save(path: PathLike, view: SolutionView) -> None:
    check_format(path, view.instance)
    write_atomically(path, _CONTENTS[Path(path).suffix.lower()](view))


def check_format(path: PathLike, instance: Instance) -> None:
    """Refuse a suffix that names no format, or one that cannot hold this instance's routes."""
    suffix = Path(path).suffix.lower()
    if suffix not in OUTPUT_SUFFIXES:
        raise InputError(f"{path}: the name must end in {', '.join(OUTPUT_SUFFIXES)}")
    if suffix == ".geojson" and not instance.is_geographic:
        raise InputError(
            f"{path}: GeoJSON needs latitude and longitude, which {instance.name} does not have"
        )
