"""Fetching a benchmark set from the CVRPLIB archive."""

import hashlib
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from .benchmark_sets import ALIASES, ARCHIVE_URL, SETS
from .errors import InputError, quoted
from .files import PathLike, cache_folder

MAX_SET_BYTES = 2**29  # unpacked; far above the largest set
TIMEOUT_SECONDS = 30
DAMAGED_ARCHIVE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError)

OnProgress = Callable[[int, int | None], object]


def fetch(
    name: str,
    to: PathLike,
    *,
    source: PathLike | None = None,
    on_progress: OnProgress | None = None,
) -> Path:
    """Put a CVRPLIB set into `to/<set>/Instances` and `to/<set>/Solutions`.

    The set appears whole, with its content verified, or not at all. If it is there already,
    nothing is downloaded; if a different folder of that name is there, it is left alone.

    Parameters
    ----------
    name : str
        A key of `SETS`, in any case. "XML100" means "XML".
    to : path-like
    source : path-like or URL, optional
        A tar or ZIP archive to use instead of the pinned one. Downloads are cached.
    on_progress : callable, optional
        Called with `(completed, total)`: bytes while downloading, where the total may be None,
        and then instances while unpacking.

    Returns
    -------
    pathlib.Path
        The set's folder.
    """
    name = _set_name(name)
    folder = Path(to, name)
    report = on_progress or (lambda completed, total: None)
    try:
        if folder.is_dir() and any(folder.iterdir()):
            if content_digest(folder) != SETS[name].sha256:
                raise InputError(f"{folder} exists and is not the set {name}: move it away first")
            return folder
        Path(to).mkdir(parents=True, exist_ok=True)
        location = str(source or ARCHIVE_URL)
        if not re.match(r"https?://", location, re.IGNORECASE):
            _install(Path(location), location, folder, report)
            return folder
        archive = _download(location, report)
        try:
            _install(archive, location, folder, report)
        except InputError:
            archive.unlink(missing_ok=True)  # or the cache would repeat a bad download for ever
            raise
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        raise InputError(f"cannot fetch {name}: {cause}") from error
    return folder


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


def _set_name(name: str) -> str:
    known = {key.upper(): key for key in SETS} | ALIASES
    if name.upper() not in known:
        raise InputError(f"there is no set {quoted(name)}; these are known: {', '.join(SETS)}")
    return known[name.upper()]


class _ProgressBar:
    """What pooch expects of a progress bar."""

    def __init__(self, report: OnProgress) -> None:
        self.report, self.total, self.completed = report, 0, 0

    def update(self, size: int) -> None:
        self.completed += size
        if self.total:
            self.report(min(self.completed, self.total), self.total)
        elif size:
            self.report(self.completed, None)

    def reset(self) -> None:
        self.completed = 0

    def close(self) -> None:
        pass


def _download(url: str, report: OnProgress) -> Path:
    import pooch
    import requests

    bar: Any = _ProgressBar(report)
    downloader = pooch.HTTPDownloader(progressbar=bar, chunk_size=2**16, timeout=TIMEOUT_SECONDS)
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        name = hashlib.sha256(url.encode()).hexdigest()[:16] + ".archive"
        cache = cache_folder() / "downloads"
        return Path(pooch.retrieve(url, None, fname=name, path=cache, downloader=downloader))
    except requests.RequestException as error:
        if error.response is not None:
            cause = f"the server answered {error.response.status_code}"
        else:
            cause = f"the connection failed ({type(error).__name__})"
        raise InputError(
            f"cannot download {url}: {cause}; with a copy of the archive, use --from FILE"
        ) from error
    finally:
        logger.disabled = was_disabled


def _install(archive: Path, origin: str, folder: Path, report: OnProgress) -> None:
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
                f"({instances} instances found, {expected.instances} expected)"
            )
        if folder.is_dir():
            folder.rmdir()  # it is empty, and Windows cannot rename over it
        staged.rename(folder)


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
