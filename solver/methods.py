"""The methods, and which of them can honour an instance."""

from collections.abc import Callable

from ..data import InputError, Instance
from .alns import AlnsSearch
from .guided import GuidedSearch
from .kernels.compiler import watch_compilation
from .ms import GuidedMsSearch, MsSearch
from .search import Search
from .sisr import SisrSearch

SEARCHES: dict[str, type[Search]] = {
    "guided": GuidedSearch,
    "guided-ms": GuidedMsSearch,
    "ms": MsSearch,
    "sisr": SisrSearch,
    "alns": AlnsSearch,
}
METHODS = ("auto", *SEARCHES)
PARAMETERS = {name: search.Parameters for name, search in SEARCHES.items()}

_LIMITED_FLEET = "a limited fleet"
_warm: set[type[Search]] = set()


def choose_method(instance: Instance, method: str = "auto") -> str:
    """Return the method that will run: `method`, or for "auto" the best that fits.

    Raises
    ------
    InputError
        If the method is unknown or cannot honour one of the instance's constraints.
    """
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    needs = _needs(instance)
    best = "alns" if set(needs) - {_LIMITED_FLEET} else "guided"
    if method in ("auto", "alns", best):
        return best if method == "auto" else method
    if needs:
        unmet = [need for need in needs if (method, need) != ("guided", _LIMITED_FLEET)]
        raise InputError(f"the method {method} cannot honour {' or '.join(unmet)}; use {best}")
    return method


def _needs(instance: Instance) -> list[str]:
    """Name whatever the instance asks for beyond the plain CVRP."""
    fleet = instance.vehicles
    needs = {
        "time windows": instance.time_windows is not None,
        "a route-duration limit": instance.max_duration is not None,
        "pickup and delivery": instance.pickup_of is not None,
        f"the {instance.objective} objective": instance.objective != "distance",
        _LIMITED_FLEET: fleet is not None and fleet < instance.num_customers,
    }
    return [name for name, needed in needs.items() if needed]


def compile_method(method: str, on_compile: Callable[[], object] | None = None) -> float:
    """Load a method's kernels, compiling them if this is their first use on this machine.

    Parameters
    ----------
    on_compile
        Called once, beforehand, if there is anything to compile.

    Returns
    -------
    float
        The seconds spent compiling.
    """
    if method not in SEARCHES:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(SEARCHES)}")
    search = SEARCHES[method]
    with watch_compilation(on_compile) as compilation:
        if search not in _warm:
            search.warm_up()
            _warm.add(search)
    return compilation.seconds
