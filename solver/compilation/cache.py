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

from ...data import InputError
from ...data.common.files import cache_folder, write_atomically
from .fingerprint import fingerprint

#: Machine code that nothing has used for this many seconds is deleted.
LONG_UNUSED = 30 * 24 * 3600

_CONFIG: Any = numba.config  # its settings appear only at run time
_FOLDER_NAME = re.compile("[0-9a-f]{16}")
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# How kernels are typed and stored is part of what they are made from.
_COMPILER = [Path(__file__).with_name(name).read_bytes() for name in ("compiler.py", "cache.py")]


class KernelCache(NullCache):
    """Stands in for numba's cache of one kernel."""

    def __init__(self, kernel: Callable[..., Any]) -> None:
        self._kernel = kernel
        self._name = re.sub(r"[^\w.]", "", f"{kernel.__module__}.{kernel.__qualname__}")

    def load_overload(self, sig: Any, target_context: Any) -> CompileResult | None:
        target_context.refresh()
        path = self._path(sig, target_context.codegen())
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(code).digest() != checksum:  # damaged machine code could do anything
            return None
        _mark_used(path)
        return CompileResult._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        path, code = self._path(sig, cres.codegen), serialize.dumps(cres._reduce())
        with suppress(OSError, InputError):
            path.unlink(missing_ok=True)  # or the new file would inherit its permissions
            write_atomically(path, hashlib.sha256(code).digest() + code)
            for older in _long_unused(path.parent.glob(f"{self._name}-*")):
                older.unlink()

    def _path(self, arguments: Any, codegen: Any) -> Path:
        if _CONFIG.CACHE_DIR:
            root = Path(_CONFIG.CACHE_DIR, "routelens")
        else:
            root = cache_folder() / "kernels"
        folder = _open_folder(root, codegen.magic_tuple())
        return folder / f"{self._name}-{fingerprint(self._kernel, arguments)}.nbc"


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
