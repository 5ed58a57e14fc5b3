"""Fetching a benchmark set from its public archive."""

import hashlib
import re
import time
from pathlib import Path
from typing import Any

from ..common.errors import InputError, quoted
from ..common.files import PathLike, cache_folder
from .archives import OnProgress, content_digest, install_set
from .catalogue import ALIASES, ARCHIVE_URL, SETS

TIMEOUT_SECONDS = 30
RETRY_PAUSES = (1, 2, 4)  # seconds
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


def fetch(
    name: str,
    to: PathLike,
    *,
    source: PathLike | None = None,
    on_progress: OnProgress | None = None,
) -> Path:
    """Put a benchmark set into `to/<set>/Instances` and `to/<set>/Solutions`.

    The set appears whole, with its content verified, or not at all. If it is there already,
    nothing is downloaded; if a different folder of that name is there, it is left alone.

    Parameters
    ----------
    name : str
        A key of `SETS`, in any case. "XML100" means "XML".
    to : path-like
    source : path-like or URL, optional
        A tar or ZIP archive to use instead of the pinned one. Downloads are cached, and tried
        again up to three times if the connection drops.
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
        location = str(source or SETS[name].url or ARCHIVE_URL)
        if not re.match(r"https?://", location, re.IGNORECASE):
            install_set(Path(location), location, folder, report)
            return folder
        archive = _download(location, report)
        try:
            install_set(archive, location, folder, report)
        except InputError:
            archive.unlink(missing_ok=True)  # or the cache would repeat a bad download for ever
            raise
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        raise InputError(f"cannot fetch {name}: {cause}") from error
    return folder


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
    import requests

    pauses = iter(RETRY_PAUSES)
    while True:
        try:
            return _download_once(url, report)
        except requests.RequestException as error:
            if error.response is not None:
                cause = f"the server answered {error.response.status_code}"
                may_pass = error.response.status_code in PASSING_STATUSES
            else:
                cause = f"the connection failed ({type(error).__name__})"
                may_pass = not isinstance(error, ValueError)  # as a malformed URL raises
            if not may_pass or (pause := next(pauses, None)) is None:
                raise InputError(
                    f"cannot download {url}: {cause}; with a copy of the archive, use --from FILE"
                ) from error
        time.sleep(pause)


def _download_once(url: str, report: OnProgress) -> Path:
    import pooch

    bar: Any = _ProgressBar(report)
    downloader = pooch.HTTPDownloader(progressbar=bar, chunk_size=2**16, timeout=TIMEOUT_SECONDS)
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        name = hashlib.sha256(url.encode()).hexdigest()[:16] + ".archive"
        cache = cache_folder() / "downloads"
        return Path(pooch.retrieve(url, None, fname=name, path=cache, downloader=downloader))
    finally:
        logger.disabled = was_disabled
