"""The instances of a folder, and each one's share of building a data set."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...data import InputError, Instance, Solution, read_instance, read_solution
from ...data.plans.files import solution_file_of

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
    iterations: int  # of the longest run, where the kind of rows leaves that open
    fingerprint: str  # tasks with the same fingerprint give the same rows

    def random(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, *hashlib.sha256(self.name.encode()).digest()])


def find_instances(folder: Path, limit: int | None) -> dict[str, Path]:
    """The `.vrp` files below `folder`, by name; with a limit, a fixed sample of them."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    paths = [path for path in folder.rglob("*.[vV][rR][pP]") if path.is_file()]
    if not paths:
        raise InputError(f"there is no .vrp file in {folder} or below it")
    uses = Counter(path.stem for path in paths)
    named = {
        path.stem if uses[path.stem] == 1 else path.relative_to(folder).as_posix(): path
        for path in paths
    }
    # Sets are numbered by kind, so the first names in order would all be of one kind.
    chosen = sorted(named, key=lambda name: hashlib.sha256(ascii(name).encode()).digest())[:limit]
    return {name: named[name] for name in sorted(chosen)}


def read_task(
    name: str, path: Path, *, rows: str, method: str, seed: int, iterations: int
) -> InstanceTask:
    """Read the files where they lie, as a fetched set's rounding depends on the place."""
    solution_path = solution_file_of(path)
    try:
        instance = read_instance(path)
        published = None if solution_path is None else read_solution(solution_path)
    except InputError as error:  # the data set keeps the reason, and should hold no folder's name
        reason = str(error)
        for file in filter(None, (path, solution_path)):
            reason = reason.replace(str(file), file.name)
        raise InputError(reason) from None
    inputs = name, path.read_bytes(), instance.rounding, published, rows, method, seed, iterations
    fingerprint = hashlib.sha256(repr(inputs).encode()).hexdigest()
    return InstanceTask(name, instance, published, method, seed, iterations, fingerprint)
