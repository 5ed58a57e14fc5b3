"""The one place that holds numba's options and its cache."""

import hashlib
import os
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.core import event, types
from numba.core.registry import CPUDispatcher

from ...data.files import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

#: An array of records, or one record. Kernels read the fields as attributes.
Records: TypeAlias = Any
#: A numpy array of numbers.
Array: TypeAlias = Any

# Without numba's runtime nothing is reference-counted, and a kernel that allocates cannot compile.
_OPTIONS: dict[str, Any] = {"nopython": True, "nogil": True, "_nrt": False, "error_model": "numpy"}
# Unpacking Python arguments is most of a small function's compile time.
_CALLED_BY_KERNELS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_CONFIG: Any = numba.config  # its settings appear only at run time
_CACHE_SETTING = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile `function` on first use. Python and other kernels can both call it."""
    return cast(Function, _Kernel(function, inline=False))


def inlined(function: Function) -> Function:
    """Like `kernel`, for the few lines of arithmetic that an inner loop calls."""
    return cast(Function, _Kernel(function, inline=True))


class _Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        options = _OPTIONS | _CALLED_BY_KERNELS | {"forceinline": inline}
        super().__init__(function, targetoptions=options)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # One version serves every integer type and constant, where numba would compile one each.
        return super().get_call_template(tuple(map(_widened, args)), kws)

    def __call__(self, *args: Any) -> Any:
        return self._entry(*args)

    @cached_property
    def _entry(self) -> Callable[..., Any]:
        """The version that Python calls, which is the one kept on disk."""
        options: dict[str, Any] = {**_OPTIONS, "no_cfunc_wrapper": True}
        entry = numba.jit(**options)(self.py_func)
        with _CACHE_SETTING:
            users_setting = _CONFIG.CACHE_DIR
            _CONFIG.CACHE_DIR = str(_cache_for(Path(self.py_func.__code__.co_filename).parent))
            try:
                entry.enable_caching()
            finally:
                _CONFIG.CACHE_DIR = users_setting
        return entry


def _widened(argument: types.Type) -> types.Type:
    if isinstance(argument, types.Integer) and argument != types.uint64:
        return types.int64
    return types.unliteral(argument)


@cache
def _cache_for(package: Path) -> Path:
    """Return a writable folder named after every source that `package`'s kernels can call.

    numba itself notices a change only in the file of the function that it caches.
    """
    digest = hashlib.sha256(f"{numba.__version__} {_CONFIG.BOUNDSCHECK}".encode())
    for folder in (Path(__file__).parent, package):
        for source in sorted(folder.glob("*.py")):
            digest.update(source.read_bytes())
    name = digest.hexdigest()[:16]
    try:
        folder = Path(_CONFIG.CACHE_DIR or cache_folder() / "kernels") / name
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    except OSError:
        pass
    return Path(_private_folder().name) / name


@cache
def _private_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="routelens-")


class Compilation(event.Listener):
    """Times what numba compiles, and announces the first of it."""

    def __init__(self, announce: Callable[[], object] | None) -> None:
        self.seconds = 0.0
        self._announce = announce
        self._started: list[float] = []

    def on_start(self, _: event.Event) -> None:
        self._started.append(time.perf_counter())
        announce, self._announce = self._announce, None
        if announce:
            announce()

    def on_end(self, _: event.Event) -> None:
        started = self._started.pop()
        if not self._started:
            self.seconds += time.perf_counter() - started


@contextmanager
def watch_compilation(announce: Callable[[], object] | None = None) -> Iterator[Compilation]:
    """Observe the compiling done inside the block; loading from the cache does not count."""
    with event.install_listener("numba:compile", Compilation(announce)) as compilation:
        yield compilation
