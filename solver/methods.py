"""The methods, and which of them supports an instance."""

import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from ..data import InputError, Instance
from ..data.model.constraints import unsupported
from .alns import AlnsSearch
from .compilation.compiler import INTERPRETED, watch_compilation
from .guided import GuidedSearch
from .ms import GuidedMsSearch, MnsTsSearch, MsSearch
from .search import Search
from .sisr import SisrSearch

SEARCHES: dict[str, type[Search]] = {
    "guided": GuidedSearch,
    "guided-ms": GuidedMsSearch,
    "ms": MsSearch,
    "mns-ts": MnsTsSearch,
    "sisr": SisrSearch,
    "alns": AlnsSearch,
}
#: The names that `solve` takes as its method.
METHODS = ("auto", *SEARCHES)
PARAMETERS = {name: search.Parameters for name, search in SEARCHES.items()}

_warm: set[type[Search]] = set()
_warming = threading.RLock()


def choose_method(instance: Instance, method: str = "auto", keep: str | None = None) -> str:
    """Return the method that will run: `method`, or for "auto" the best that fits.

    `keep` is that of `solve`.

    Raises
    ------
    InputError
        If the method is unknown or does not support one of the instance's constraints.
    """
    _check_name(method, METHODS)
    # The other methods only see a banned leg as a very long one, and may end with it in a route.
    needs_alns = instance.has_banned_legs or _unmet_needs(instance, "guided", keep)
    best = "alns" if needs_alns else "guided"
    if method == "auto":
        return best
    if unmet := _unmet_needs(instance, method, keep):
        needs = " or ".join(filter(None, [", ".join(unmet[:-1]), unmet[-1]]))
        raise InputError(f"the method {method} does not support {needs}; use {best}")
    return method


def _unmet_needs(instance: Instance, method: str, keep: str | None) -> list[str]:
    """Name whatever is asked for and the method does not support."""
    if method == "alns":
        return []
    supported = {"banned_legs", "vehicles"} if method == "guided" else {"banned_legs"}
    keeping = [] if keep is None else [f"keeping the {keep} of the initial plan"]
    return [*unsupported(instance, supported), *keeping]


def _check_name(method: str, known: Collection[str]) -> None:
    if method not in known:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(known)}")


def compile_method(method: str, on_compile: Callable[[], object] | None = None) -> float:
    """Load a method's kernels, compiling them if this is their first use on this machine.

    Parameters
    ----------
    method
        Any but "auto", which `choose_method` resolves.
    on_compile
        Called once, beforehand, if there is anything to compile.

    Returns
    -------
    float
        The seconds spent compiling, or waiting for another thread that does.
    """
    _check_name(method, SEARCHES)
    search = SEARCHES[method]
    if INTERPRETED or search in _warm:
        return 0.0
    with _turn_to_compile() as waited, watch_compilation(on_compile) as compilation:
        if search not in _warm:
            search.warm_up()
            _warm.add(search)
    return waited + compilation.seconds


@contextmanager
def _turn_to_compile() -> Iterator[float]:
    """Let one thread in at a time, and yield the seconds that it had to wait."""
    asked, waited = time.perf_counter(), 0.0
    if not _warming.acquire(blocking=False):
        _warming.acquire()
        waited = time.perf_counter() - asked
    try:
        yield waited
    finally:
        _warming.release()
