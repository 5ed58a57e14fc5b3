"""Writing files so that no reader ever sees half of one."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which replaces `path` if the block succeeds."""
    try:
        if _is_stream(Path(path)):
            yield Path(path)
            return
        target = Path(os.path.realpath(path))  # a link keeps pointing at the new content
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".part-{secrets.token_hex(6)}{Path(path).suffix}")
        try:
            yield temporary
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from error


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Write a whole file or leave the old one as it was. Text is written as UTF-8."""
    with atomic_path(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def check_writable(path: PathLike) -> None:
    """Raise `InputError` now if writing `path` later would fail. Nothing is created."""
    try:
        if _is_stream(Path(path)):
            return
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        folder = next(parent for parent in target.parents if parent.exists())
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _cannot_write(path, error) from error


def cache_folder() -> Path:
    """Return `$ROUTELENS_CACHE`, or else the platform's folder for caches. It may not exist yet."""
    if chosen := os.environ.get("ROUTELENS_CACHE"):
        return Path(chosen)
    if shared := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(shared, "routelens")
    try:
        home = Path.home()
    except RuntimeError:  # a container's user may have none
        home = Path(tempfile.gettempdir())
    return home / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "routelens"


def _is_stream(path: Path) -> bool:
    """Devices and pipes are written in place: renaming a file over one would destroy it."""
    return path.is_char_device() or path.is_fifo()


def _cannot_write(path: PathLike, error: OSError) -> InputError:
    return InputError(f"cannot write {path}: {error.strerror or error}")
