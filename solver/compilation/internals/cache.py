"""Machine code on disk: a file for each kernel and set of argument types.

A file is named after its content's sources and appears whole, so processes share the folder
without locks. Whatever goes wrong with a file, the kernel is simply compiled again.
"""

import hashlib
import os
import pickle
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.errors import NumbaError
from numba.core.registry import cpu_target

from ....data import InputError
from ....data.common.files import cache_folder, check_writable, write_atomically
from .fingerprint import fingerprint

#: Machine code that nothing has used for this many seconds is deleted.
LONG_UNUSED = 30 * 24 * 3600

_CONFIG: Any = numba.config  # its settings appear only at run time
_FOLDER_NAME = re.compile("[0-9a-f]{16}")
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# How kernels are typed and stored is part of what they are made from.
_COMPILER = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]


class KernelCache(NullCache):
    """Stands in for numba's cache of one kernel."""

    def __init__(self, kernel: Callable[..., Any]) -> None:
        self._kernel = kernel
        self._name = re.sub(r"[^\w.]", "", f"{kernel.__module__}.{kernel.__qualname__}")

    def load_overload(self, sig: Any, target_context: Any) -> CompileResult | None:
        path = self._path(sig)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(code).digest() != checksum:  # damaged machine code could do anything
            return None
        _mark_used(path)
        # This imports all that numba needs to compile, which is slow. Only its runtime needs it.
        if b"NRT_" in code:
            target_context.refresh()
        return CompileResult._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        try:
            self._save(sig, cres)
        except Exception as error:
            # The kernel is compiled by now, so another error would look like one of its own.
            raise NumbaError(f"cannot save machine code: {error!r}") from error

    def _save(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        path, code = self._path(sig), serialize.dumps(cres._reduce())
        with suppress(OSError, InputError):
            path.unlink(missing_ok=True)  # or the new file would inherit its permissions
            write_atomically(path, hashlib.sha256(code).digest() + code)
            for older in _long_unused(path.parent.glob(f"{self._name}-*")):
                older.unlink()

    def _path(self, arguments: Any) -> Path:
        return _folder() / f"{self._name}-{fingerprint(self._kernel, arguments)}.nbc"


def why_not_writable() -> str | None:
    """Say why no machine code can be saved, or return None if it can."""
    folder = _folder()
    try:
        check_writable(folder / "kernel.nbc")
    except InputError:
        setting = "NUMBA_CACHE_DIR" if _CONFIG.CACHE_DIR else "ROUTELENS_CACHE"
        return f"{folder.parent} cannot be written (set {setting} to another folder)"
    return None


def _folder() -> Path:
    root = Path(_CONFIG.CACHE_DIR, "routelens") if _CONFIG.CACHE_DIR else cache_folder() / "kernels"
    return _open_folder(root, cpu_target.target_context.codegen().magic_tuple())


@cache
def _open_folder(root: Path, processor: tuple[str, ...]) -> Path:
    """Return the folder for this compiler and processor, and delete those long unused."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    settings = bool(_CONFIG.BOUNDSCHECK), repr(_CONFIG.OPT), _CONFIG.DEBUGINFO_DEFAULT
    made_by = repr((versions, settings, processor, _COMPILER))
    folder = root / hashlib.sha256(made_by.encode()).hexdigest()[:16]
    _mark_used(folder)
    with suppress(OSError):
        for other in _long_unused(root.iterdir()):
            if _FOLDER_NAME.fullmatch(other.name):
                shutil.rmtree(other, ignore_errors=True)  # leaves links and files alone
    return folder


def _mark_used(path: Path) -> None:
    with suppress(OSError):  # a read-only cache still serves
        os.utime(path)


def _long_unused(paths: Iterable[Path]) -> list[Path]:
    return [path for path in paths if path.lstat().st_mtime < time.time() - LONG_UNUSED]
