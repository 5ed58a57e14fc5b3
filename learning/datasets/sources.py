"""Find the instances in a folder, and the solution file of each."""

import hashlib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ...data import InputError
from ...data.formats.solution_files import solution_file_of


class Source(NamedTuple):
    name: str
    instance: Path
    solution: Path | None


def find_sources(folder: Path, limit: int | None) -> list[Source]:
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
    return [Source(name, named[name], solution_file_of(named[name])) for name in sorted(chosen)]
