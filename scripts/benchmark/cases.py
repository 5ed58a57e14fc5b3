"""Reads each instance under the convention of its reference cost."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ...data import SETS, InputError, Instance, read_instance
from ...data.formats.reading import fetched_set
from .references import BestKnown, ReferenceTable, published_reference, read_references
from .selection import folder_name

#: XL has no solution files. These are the costs at the end of its 2026 challenge.
XL_REFERENCES = Path(__file__).with_name("xl-best-known.csv")


@dataclass(frozen=True)
class Case:
    """An instance and its reference, or else the reason why it cannot be read."""

    name: str
    set: str
    checksum: str = ""
    instance: Instance | None = None
    reference: BestKnown = field(default_factory=BestKnown)
    error: str = ""


def load_cases(
    paths: Sequence[Path], objective: str | None = None, references: Path | None = None
) -> list[Case]:
    """Read the instances. One that is unreadable stops nothing, unless all of them are."""
    given = None if references is None else read_references(references)
    table_at = cache(lambda path: read_references(path) if path.is_file() else {})
    cases = []
    for path in paths:
        if given is None:
            nearby = (table_at(folder / "references.csv") for folder in path.parents[:3])
            rows = next(filter(None, (table.get(path.resolve()) for table in nearby)), [])
        else:
            rows = given.get(path.resolve()) or _rows_by_name(given, path)
        if not rows and fetched_set(path) == SETS["XL"]:
            rows = _rows_by_name(table_at(XL_REFERENCES), path)
        try:
            cases.append(_load_case(path, _choose_row(rows, objective)))
        except InputError as error:
            cases.append(Case(path.stem, folder_name(path), error=str(error)))
    if all(case.instance is None for case in cases):
        raise InputError(cases[0].error)
    return cases


def _rows_by_name(table: ReferenceTable, path: Path) -> list[BestKnown]:
    """A table that the user names may be kept apart from the instances."""
    namesakes = [rows for file, rows in table.items() if file.name == path.name]
    return namesakes[0] if len(namesakes) == 1 else []


def _choose_row(rows: list[BestKnown], objective: str | None) -> BestKnown:
    for row in rows:
        if objective in (None, row.objective):
            return row
    return BestKnown(objective=objective, rounding=rows[0].rounding if rows else None)


def _load_case(path: Path, row: BestKnown) -> Case:
    rounding = row.rounding or "auto"
    instance = as_written = read_instance(path, rounding=rounding)
    objective = row.objective or as_written.objective
    fleet = None if objective == "vehicles-first" else row.vehicles
    if objective != as_written.objective or fleet is not None:
        instance = read_instance(path, rounding=rounding, objective=objective, vehicles=fleet)

    reference = row
    if row.cost is None and objective == as_written.objective:
        # Only CVRPLIB's sets are known to state their costs in the instances' own units.
        known = fetched_set(path)
        trusted = known is not None and known.url is None and rounding in ("auto", known.rounding)
        reference = published_reference(path, instance, trust_stated_cost=trusted)
    return Case(path.stem, folder_name(path), _checksum(path, instance), instance, reference)


def _checksum(path: Path, instance: Instance) -> str:
    """Tell apart problems of the same name, whose files differ or were read differently."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(f"{instance.objective} {instance.rounding} {instance.vehicles}".encode())
    return digest.hexdigest()[:12]
