"""The rows made so far, kept on disk so that a killed build can go on."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

import numba
import numpy as np

from .tasks import Rows


def code_digest(root: Path) -> str:
    """Identify the code that rows depend on. An upgrade may leave the version number as it is."""
    digest = hashlib.sha256(f"{np.__version__} {numba.__version__}".encode())
    for package in ("data", "features", "solver", "learning/datasets"):
        for source in sorted((root / package).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


CODE = code_digest(Path(__file__).parents[2])  # on import, as the files may change under a notebook


class Journal:
    """An append-only file with a line of JSON for each finished task, by its fingerprint."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: dict[str, Rows] = {}
        self.has_outdated_rows = False
        for line in path.read_bytes().splitlines() if path.exists() else []:
            with suppress(ValueError, KeyError, AttributeError):  # a kill can cut a line short
                entry = json.loads(line)
                if entry.get("code") == CODE:
                    self.rows[entry["task"]] = entry["rows"]
                else:
                    self.has_outdated_rows = True

    def add(self, fingerprint: str, rows: Rows) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a", encoding="utf-8") as file:
            # The newline comes first, so that an entry never joins a line that was cut short.
            file.write("\n" + json.dumps({"code": CODE, "task": fingerprint, "rows": rows}))

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
