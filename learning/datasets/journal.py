"""The rows made so far, kept on disk so that a killed build can go on."""

import json
from contextlib import suppress
from pathlib import Path

from .rows import Row


class Journal:
    """An append-only file with a line of JSON for each finished task, by its fingerprint."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: dict[str, list[Row]] = {}
        for line in path.read_bytes().splitlines() if path.exists() else []:
            with suppress(ValueError, KeyError, TypeError):  # a kill can cut a line short
                entry = json.loads(line)
                self.rows[entry["task"]] = entry["rows"]

    def add(self, fingerprint: str, rows: list[Row]) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a", encoding="utf-8") as file:
            # The newline comes first, so that an entry never joins a line that was cut short.
            file.write("\n" + json.dumps({"task": fingerprint, "rows": rows}))

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
