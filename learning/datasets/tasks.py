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
from ...data.common.errors import listed
from ...data.plans.files import solution_file_of
from ..formats import PAIRS

#: What a task gives: a list of values for each column.
Rows = dict[str, list[Any]]

#: Pairs are learned from a company's own days too. The plan of `monday.xlsx` is `monday-plan.xlsx`.
_DAY_SUFFIXES = (".vrp", ".xlsx", ".csv", ".json")
_PLAN, _PLAN_SUFFIXES = "-plan", (".xlsx", ".csv", ".json", ".sol")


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
    suffixes = _DAY_SUFFIXES if rows == PAIRS else (".vrp",)
    paths = [
        path for path in folder.rglob("*") if path.suffix.lower() in suffixes and path.is_file()
    ]
    if rows == PAIRS:
        paths = _days_among(paths, folder, options)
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
    plan_path = _plan_file_of(path) if rows == PAIRS else solution_file_of(path)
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


def _days_among(paths: list[Path], folder: Path, options: Mapping[str, Any]) -> list[Path]:
    """Leave out the plans, and the files that all days share, such as a fleet."""
    shared = {path.resolve() for path in _files_among(options)}
    days = [
        path for path in paths if not path.stem.endswith(_PLAN) and path.resolve() not in shared
    ]
    plans = {day: _plans_beside(day) for day in days}
    matched = {plan.resolve() for each in plans.values() for plan in each}
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        looks_like_a_plan = path.stem.endswith(_PLAN) or path.suffix.lower() == ".sol"
        if looks_like_a_plan and path.resolve() not in matched:
            _warn(
                f"{path} is not used, as it is no day's plan. A plan has the name of its day, "
                f"followed by '{_PLAN}' and one of {', '.join(_PLAN_SUFFIXES)}"
            )
    if matched and (unplanned := sorted(day.name for day in days if not plans[day])):
        _warn(f"no plan was found for {listed(unplanned)}, so the solver's own is used")
    return days


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=5)


def _plans_beside(day: Path) -> list[Path]:
    plans = (day.with_name(day.stem + _PLAN + suffix) for suffix in _PLAN_SUFFIXES)
    return [*filter(Path.is_file, plans), *filter(None, [solution_file_of(day)])]


def _plan_file_of(day: Path) -> Path | None:
    if not (plans := _plans_beside(day)):
        return None
    if len(plans) > 1:
        raise InputError(f"both {plans[0].name} and {plans[1].name} could be its plan; keep one")
    for twin in map(day.with_suffix, _DAY_SUFFIXES):
        if twin.is_file() and not twin.samefile(day):
            raise InputError(f"{plans[0].name} could also be the plan of {twin.name}; keep one day")
    return plans[0]


@contextmanager
def _naming_in_warnings(path: Path) -> Iterator[None]:
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        yield
    for warning in caught:
        warnings.warn(f"{path.name}: {warning.message}", warning.category, stacklevel=3)


def _files_among(options: Mapping[str, Any]) -> list[Path]:
    paths = (Path(value) for value in options.values() if isinstance(value, str | PathLike))
    return [path for path in paths if path.is_file()]
