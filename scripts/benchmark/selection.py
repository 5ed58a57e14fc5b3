"""Finds the instance files to run, and picks the standard subsets from them."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Literal

from ...data import InputError
from ...data.common.errors import listed

Subset = Literal["tuning", "report", "xml-sample", "paper", "paper-relinking"]

#: The instances' names, by subset and set.
LISTED = tomllib.loads(Path(__file__).with_name("subsets.toml").read_text(encoding="utf-8"))
TUNING_SET = tuple(LISTED["tuning"]["X"])
#: These sets are recognised by their instances' names. The others share names with each other,
#: and are recognised by their folders.
_NAME_PATTERNS = {"X": r"X-n\d+-k\d+", "XL": r"XL-n\d+-k\d+", "XML": r"XML100_\d{4}_\d\d"}


def find_instances(paths: Iterable[Path], subset: Subset | None = None) -> list[Path]:
    """Expand folders to their instance files, in order and without repeats."""
    found = {
        file.resolve(): file.parent.resolve() / file.name
        for path in paths
        for file in _expand(path)
    }
    files = list(found.values())
    return files if subset is None else _pick(subset, files)


def folder_name(path: Path) -> str:
    """The name of the instance's folder. For a fetched set, that is the one above Instances."""
    return (path.parent.parent if path.parent.name == "Instances" else path.parent).name


def _expand(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{path}: no such file or folder")
    if not (files := _instances_in(path)):
        raise InputError(f"{path} holds no .vrp or .txt file, and no .json file")
    return files


def _instances_in(folder: Path) -> list[Path]:
    """A folder's own instances, or else those of the sets inside it."""
    if (folder / "Instances").is_dir():
        folder /= "Instances"
    entries = sorted(folder.iterdir())
    files = [file for file in entries if file.suffix.lower() in (".vrp", ".txt")]
    sets = (entry for entry in entries if entry.is_dir() and not entry.name.startswith("."))
    files = files or [file for inner in sets for file in _instances_in(inner)]
    return files or [file for file in entries if file.suffix.lower() == ".json"]  # VROOM requests


def _pick(subset: Subset, files: list[Path]) -> list[Path]:
    """Take the subset's instances from each set that the files belong to."""
    sets: dict[str, dict[str, Path]] = defaultdict(dict)
    for file in files:
        by_name = (title for title, form in _NAME_PATTERNS.items() if re.fullmatch(form, file.stem))
        sets[next(by_name, folder_name(file))][file.stem] = file

    by_rule = {"report": ["X"], "xml-sample": ["XML"]}.get(subset, [])
    titles = [*by_rule, *LISTED.get(subset, ())]
    picked = []
    for title in (title for title in titles if title in sets):
        names = _by_rule(title, sets[title]) if title in by_rule else LISTED[subset][title]
        if missing := [name for name in names if name not in sets[title]]:
            raise InputError(
                f"the subset '{subset}' needs {listed(missing)} of the set {title}: "
                f"get them with `routelens fetch {title} --to DIR`"
            )
        picked += [sets[title][name] for name in names]
    if not picked:
        size = "10,000 " if subset == "xml-sample" else ""
        raise InputError(
            f"the subset '{subset}' is picked from the {size}instances of {listed(titles)}, but "
            f"the paths hold none of them: try `routelens fetch {titles[0]} --to DIR`"
        )
    return picked


def _by_rule(title: str, names: Collection[str]) -> list[str]:
    """Pick by position, which gives the same instances only if the set is complete."""
    if len(names) != (size := 100 if title == "X" else 10_000):
        raise InputError(
            f"this subset is picked from all {size:,} instances of the set {title}, but "
            f"the paths hold {len(names):,}: get them with `routelens fetch {title} --to DIR`"
        )
    if title == "XML":
        return sorted(names)[50::100]
    others = set(names) - set(TUNING_SET)
    return sorted(others, key=lambda name: int(name.split("-")[1][1:]))[::3]
