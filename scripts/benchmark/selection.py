"""Finds the instance files to run, and picks the standard subsets from them."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from ...data import InputError

TUNING_SET = (
    "X-n125-k30",
    "X-n176-k26",
    "X-n214-k11",
    "X-n266-k58",
    "X-n308-k13",
    "X-n384-k52",
    "X-n469-k138",
    "X-n573-k30",
    "X-n749-k98",
    "X-n1001-k43",
)

Subset = Literal["tuning", "report", "xml-sample"]


def find_instances(paths: Iterable[Path], subset: Subset | None = None) -> list[Path]:
    """Expand folders to their instance files, in order and without repeats."""
    found = {
        file.resolve(): file.parent.resolve() / file.name
        for path in paths
        for file in _expand(path)
    }
    files = list(found.values())
    return files if subset is None else _pick(subset, {file.stem: file for file in files})


def _expand(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{path}: no such file or folder")
    if not (files := _instances_in(path)):
        raise InputError(f"{path} holds no .vrp or .txt file")
    return files


def _instances_in(folder: Path) -> list[Path]:
    """A folder's own instances, or else those of the sets inside it."""
    if (folder / "Instances").is_dir():
        folder /= "Instances"
    entries = sorted(folder.iterdir())
    files = [file for file in entries if file.suffix.lower() in (".vrp", ".txt")]
    sets = (entry for entry in entries if entry.is_dir() and not entry.name.startswith("."))
    return files or [file for inner in sets for file in _instances_in(inner)]


def _pick(subset: Subset, files: dict[str, Path]) -> list[Path]:
    if subset == "tuning":
        if missing := [name for name in TUNING_SET if name not in files]:
            raise InputError(f"the subset 'tuning' needs {', '.join(missing)} of the set X")
        names = list(TUNING_SET)
    elif subset == "report":
        others = set(_whole_set(files, "X", r"X-n\d+-k\d+", 100)) - set(TUNING_SET)
        names = sorted(others, key=lambda name: int(name.split("-")[1][1:]))[::3]
    else:
        names = sorted(_whole_set(files, "XML", r"XML100_\d{4}_\d\d", 10_000))[50::100]
    return [files[name] for name in names]


def _whole_set(names: Iterable[str], title: str, pattern: str, size: int) -> list[str]:
    """A subset that is picked by position would be another one in an incomplete set."""
    members = [name for name in names if re.fullmatch(pattern, name)]
    if len(members) != size:
        raise InputError(
            f"this subset is picked from all {size:,} instances of the set {title}, but "
            f"the paths hold {len(members):,}: get them with `routelens fetch {title} --to DIR`"
        )
    return members
