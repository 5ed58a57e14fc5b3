"""Taking one benchmark set out of a tar or ZIP archive, verified."""

import hashlib
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from ..common.errors import InputError, counted
from .catalogue import SETS

MAX_SET_BYTES = 2**29  # unpacked; far above the largest set
DAMAGED_ARCHIVE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError)

OnProgress = Callable[[int, int | None], object]


def install_set(archive: Path, origin: str, folder: Path, report: OnProgress) -> None:
    """Unpack beside `folder`, verify, and only then rename."""
    with tempfile.TemporaryDirectory(prefix=".fetch-", dir=folder.parent) as staging:
        staged = Path(staging, folder.name)
        try:
            instances = _unpack(archive, staged, report)
        except DAMAGED_ARCHIVE:
            raise InputError(f"{origin} is not a tar or ZIP archive, or is damaged") from None
        expected = SETS[folder.name]
        if instances == 0:
            raise InputError(f"{origin} does not hold the set {folder.name}")
        if content_digest(staged) != expected.sha256:
            raise InputError(
                f"the set {folder.name} in {origin} does not match its published digest "
                f"({counted(instances, 'instance')} found, {expected.instances} expected)"
            )
        if folder.is_dir():
            folder.rmdir()  # it is empty, and Windows cannot rename over it
        staged.rename(folder)


def content_digest(folder: Path) -> str:
    """Hash a listing of the set's files in the form that `sha256sum` prints."""
    files = {
        file.relative_to(folder.parent).as_posix(): file
        for pattern in ("*/*.vrp", "*/*.sol")
        for file in folder.glob(pattern)
    }
    listing = "".join(
        f"{hashlib.sha256(files[path].read_bytes()).hexdigest()}  {path}\n"
        for path in sorted(files)
    )
    return hashlib.sha256(listing.encode(errors="replace")).hexdigest()


def _unpack(archive: Path, staged: Path, report: OnProgress) -> int:
    # Only plain names pass, and each path is built anew from them, so none can lead outside.
    wanted = re.compile(rf"(?:[^/]+/){{0,2}}{staged.name}/(\w+)/(\w[\w.+ -]*\.(vrp|sol))")
    instances = unpacked = 0
    for path, size, content in _regular_files(archive):
        if not (match := wanted.fullmatch(path)):
            continue
        if (unpacked := unpacked + size) > MAX_SET_BYTES:
            raise InputError(f"the archive's {staged.name} is far larger than the real set")
        target = staged / match[1] / match[2]
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            shutil.copyfileobj(content, file)
        if match[3] == "vrp":
            instances += 1
            report(instances, SETS[staged.name].instances)
    return instances


def _regular_files(archive: Path) -> Iterator[tuple[str, int, IO[bytes]]]:
    """Yield each file's path, size and content, passing over links and devices."""
    if zipfile.is_zipfile(archive) and not tarfile.is_tarfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.infolist():
                with zipped.open(entry) as content:
                    yield entry.filename, entry.file_size, content
        return
    with tarfile.open(archive) as tar:
        for member in tar:
            if member.isfile() and (file := tar.extractfile(member)):
                yield member.name, member.size, file
