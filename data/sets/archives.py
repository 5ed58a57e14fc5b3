"""Taking one benchmark set out of a tar or ZIP archive, verified."""

import hashlib
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import IO

from ..common.errors import InputError, counted
from .catalogue import SETS

MAX_SET_BYTES = 2**29  # unpacked; far above the largest set
DAMAGED_ARCHIVE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError)
FOLDER_OF_SUFFIX = {"vrp": "Instances", "sol": "Solutions"}

OnProgress = Callable[[int, int | None], object]


def install_set(archive: Path, origin: str, folder: Path, report: OnProgress) -> None:
    """Unpack beside `folder`, verify, and only then rename."""
    with tempfile.TemporaryDirectory(prefix=".fetch-", dir=folder.parent) as staging:
        staged = Path(staging, folder.name)
        try:
            files = _unpack(archive, staged, report)
        except DAMAGED_ARCHIVE:
            raise InputError(f"{origin} is not a tar or ZIP archive, or is damaged") from None
        expected = SETS[folder.name]
        instances = sum(path.endswith(".vrp") for path in files)
        if instances == 0:
            raise InputError(f"{origin} does not hold the set {folder.name}")
        if _digest(files) != expected.sha256:
            raise InputError(
                f"the set {folder.name} in {origin} does not match its published digest "
                f"({counted(instances, 'instance')} found, {expected.instances} expected)"
            )
        if folder.is_dir():
            folder.rmdir()  # it is empty, and Windows cannot rename over it
        staged.rename(folder)


def content_digest(folder: Path) -> str:
    """Return the digest of a fetched set, with each file under the path that its archive gives."""
    origin = SETS[folder.name].folder
    files = (file for pattern in ("*/*.vrp", "*/*.sol") for file in folder.glob(pattern))
    return _digest(
        {f"{origin or f'{folder.name}/{file.parent.name}'}/{file.name}": file for file in files}
    )


def _digest(files: Mapping[str, Path]) -> str:
    """Hash a listing of the files in the form that `sha256sum` prints."""
    listing = "".join(
        f"{hashlib.sha256(files[path].read_bytes()).hexdigest()}  {path}\n"
        for path in sorted(files)
    )
    return hashlib.sha256(listing.encode(errors="replace")).hexdigest()


def _unpack(archive: Path, staged: Path, report: OnProgress) -> dict[str, Path]:
    """Return the unpacked files by their paths from the root of their repository."""
    known = SETS[staged.name]
    # Only plain names pass, and each path is built anew from them, so none can lead outside.
    wanted = re.compile(
        rf"(?:[^/]+/){{0,2}}(?P<path>{re.escape(known.folder or staged.name)}/"
        r"(?:(?P<folder>\w+)/)?(?P<name>\w[\w.+ -]*\.(?P<suffix>vrp|sol)))"
    )
    files = {}
    instances = unpacked = 0
    for path, size, content in _regular_files(archive):
        if not (match := wanted.fullmatch(path)):
            continue
        if not (folder := FOLDER_OF_SUFFIX[match["suffix"]] if known.folder else match["folder"]):
            continue
        if (unpacked := unpacked + size) > MAX_SET_BYTES:
            raise InputError(f"the archive's {staged.name} is far larger than the real set")
        target = files[match["path"]] = staged / folder / match["name"]
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            shutil.copyfileobj(content, file)
        if match["suffix"] == "vrp":
            instances += 1
            report(instances, known.instances)
    return files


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
