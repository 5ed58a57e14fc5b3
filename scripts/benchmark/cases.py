"""Reads each instance under the convention of its reference cost."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ...data import InputError, Instance, read_instance
from ...data.formats.reading import fetched_set
from .references import Reference, ReferenceTable, published_reference, read_references


@dataclass(frozen=True)
class Case:
    """An instance and its reference, or else the reason why it cannot be read."""

    name: str
    set: str
    checksum: str = ""
    instance: Instance | None = None
    reference: Reference = field(default_factory=Reference)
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
        try:
            cases.append(_load_case(path, _choose_row(rows, objective)))
        except InputError as error:
            cases.append(Case(path.stem, _set_of(path), error=str(error)))
    if all(case.instance is None for case in cases):
        raise InputError(cases[0].error)
    return cases


def _set_of(path: Path) -> str:
    """The name of the instance's folder; CVRPLIB's sets have one more, called Instances."""
    return (path.parent.parent if path.parent.name == "Instances" else path.parent).name


def _rows_by_name(table: ReferenceTable, path: Path) -> list[Reference]:
    """A table that the user names may be kept apart from the instances."""
    namesakes = [rows for file, rows in table.items() if file.name == path.name]
    return namesakes[0] if len(namesakes) == 1 else []


def _choose_row(rows: list[Reference], objective: str | None) -> Reference:
    for row in rows:
        if objective in (None, row.objective):
            return row
    return Reference(objective=objective, rounding=rows[0].rounding if rows else None)


def _load_case(path: Path, row: Reference) -> Case:
    rounding = row.rounding or "auto"
    instance = as_written = read_instance(path, rounding=rounding)
    objective = row.objective or as_written.objective
    fleet = None if objective == "vehicles-first" else row.vehicles
    if objective != as_written.objective or fleet is not None:
        instance = read_instance(path, rounding=rounding, objective=objective, vehicles=fleet)

    reference = row
    if row.cost is None and objective == as_written.objective:
        named_set = fetched_set(path)
        is_own_convention = named_set is not None and rounding in ("auto", named_set.rounding)
        reference = published_reference(path, instance, trust_stated_cost=is_own_convention)
    return Case(path.stem, _set_of(path), _checksum(path, instance), instance, reference)


def _checksum(path: Path, instance: Instance) -> str:
    """Tells apart the problems that share a name: another file, or another reading of it."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(f"{instance.objective} {instance.rounding} {instance.vehicles}".encode())
    return digest.hexdigest()[:12]
