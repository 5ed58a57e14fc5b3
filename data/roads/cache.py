"""The answers of one server on disk. Each has a file, so an interrupted run loses none."""

import hashlib
import os
import secrets
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from ..common.errors import InputError
from ..common.files import atomic_path, cache_folder
from ..common.notes import Notes
from ..common.values import nonnegative_number
from .osrm import Block

FORMAT_VERSION = 2  # each has its own folder
DAYS_VARIABLE = "ROUTELENS_OSRM_CACHE_DAYS"
DAYS = 7


class BlockCache:
    """A damaged file is deleted, and a folder that cannot be written only causes a warning."""

    def __init__(self, url: str, notes: Notes) -> None:
        days = nonnegative_number(DAYS_VARIABLE, os.environ.get(DAYS_VARIABLE) or DAYS)
        roads, server = cache_folder() / "roads", hashlib.sha256(url.encode()).hexdigest()[:16]
        self._folder = roads / f"v{FORMAT_VERSION}" / server
        self._notes, self._may_write = notes, days > 0
        self._sizes: dict[Path, int] = {}
        for path in roads.glob("v*/*/[!.]*.npz") if days else ():
            with suppress(OSError):  # another run may be clearing it
                status = path.stat()
                if time.time() - status.st_mtime > days * 24 * 3600:
                    path.unlink()
                elif path.parent == self._folder:
                    self._sizes[path] = status.st_size

    def blocks(self) -> Iterator[Block]:
        """Yield what earlier runs stored, the largest first."""
        for path in sorted(self._sizes, key=self._sizes.__getitem__, reverse=True):
            try:
                with path.open("rb") as file, np.load(file) as arrays:
                    block = Block(*(arrays[name] for name in Block._fields))
            except OSError, ValueError, KeyError, EOFError, RuntimeError, BadZipFile, zlib.error:
                self._drop(path)
            else:
                yield block

    def add(self, block: Block) -> None:
        if not self._may_write:
            return
        try:
            with atomic_path(self._folder / f"{secrets.token_hex(8)}.npz") as path:
                np.savez_compressed(path, **block._asdict())
        except InputError as error:
            self._may_write = False
            self._notes.warnings.append(
                f"the roads are not cached ({error}); ROUTELENS_CACHE can name another folder"
            )

    def clear(self) -> None:
        for path in list(self._sizes):
            self._drop(path)

    def _drop(self, path: Path) -> None:
        del self._sizes[path]
        with suppress(OSError):
            path.unlink()
