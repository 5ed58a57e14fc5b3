"""The instances of a folder, and each one's share of building a data set."""

import hashlib
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...data import InputError, InputWarning, Instance, Solution, read_instance, read_solution
from ...data.plans.files import solution_file_of
from ..formats import PAIRS
from .day_files import DAY_SUFFIXES, days_among, plan_file_of

#: What a task gives: a list of values for each column.
Rows = dict[str, list[Any]]


@dataclass(frozen=True)
class InstanceTask:
    """All that a worker needs, since it may not see our files."""

    name: str
    instance: Instance
    published: Solution | None
    method: str
    seed: int
    iterations: int  # of the longest run, where the kind of rows leaves that open; else 0
    fingerprint: str  # tasks with the same fingerprint give the same rows

    def random(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, *hashlib.sha256(self.name.encode()).digest()])


def find_instances(
    folder: Path, limit: int | None, rows: str, options: Mapping[str, Any]
) -> dict[str, Path]:
    """The instances below `folder`, by name; with a limit, a fixed sample of them."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    files = sorted(filter(Path.is_file, folder.rglob("*")))
    if rows == PAIRS:
        suffixes, paths = DAY_SUFFIXES, days_among(files, shared=_files_among(options))
    else:
        suffixes, paths = (".vrp",), [path for path in files if path.suffix.lower() == ".vrp"]
    if not paths:
        raise InputError(f"there is no {' or '.join(suffixes)} file in {folder} or below it")
    uses = Counter(path.stem for path in paths)
    named = {
        path.stem if uses[path.stem] == 1 else path.relative_to(folder).as_posix(): path
        for path in paths
    }
    # Sets are numbered by kind, so the first names in order would all be of one kind.
    chosen = sorted(named, key=lambda name: hashlib.sha256(ascii(name).encode()).digest())[:limit]
    return {name: named[name] for name in sorted(chosen)}


def read_task(
    name: str,
    path: Path,
    *,
    rows: str,
    method: str,
    seed: int,
    iterations: int,
    options: Mapping[str, Any],
) -> InstanceTask:
    """Read the files where they lie, as a fetched set's rounding depends on the place."""
    plan_path = plan_file_of(path) if rows == PAIRS else solution_file_of(path)
    try:
        with _naming_in_warnings(path):
            instance = read_instance(path, **options)
            needed = instance if rows == PAIRS else None  # a plan may name its stops by id
            published = None if plan_path is None else read_solution(plan_path, needed)
    except InputError as error:  # the data set keeps the reason, and should hold no folder's name
        reason = str(error)
        for file in filter(None, (path, plan_path)):
            reason = reason.replace(str(file), file.name)
        raise InputError(reason) from None
    contents = [file.read_bytes() for file in (path, *_files_among(options))]
    plan = published and (published.routes, published.vehicle_types, published.reloads)
    inputs = name, contents, options, instance.rounding, plan, rows, method, seed, iterations
    fingerprint = hashlib.sha256(repr(inputs).encode()).hexdigest()
    return InstanceTask(name, instance, published, method, seed, iterations, fingerprint)


@contextmanager
def _naming_in_warnings(path: Path) -> Iterator[None]:
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        yield
    for warning in caught:
        warnings.warn(f"{path.name}: {warning.message}", warning.category, stacklevel=3)


def _files_among(options: Mapping[str, Any]) -> list[Path]:
    paths = (Path(value) for value in options.values() if isinstance(value, str | PathLike))
    return [path for path in paths if path.is_file()]
