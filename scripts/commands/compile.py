"""`routelens compile`"""

from typing import Annotated

import typer

from ...data import InputError
from ...solver import compile_method
from ...solver.compilation.compiler import INTERPRETED, why_not_cached
from ...solver.methods import SEARCHES
from ..console import inform, out

Methods = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[METHOD]...",
        help=f"Any of {', '.join(SEARCHES)}. By default, all of them.",
        show_default=False,
    ),
]


def command(methods: Methods = None) -> None:
    """Compile the methods now, so that no later solve has to wait for it.

    Example: `routelens compile guided alns`

    Use it when you build a container image. The machine code is stored in the user's cache folder,
    or in the folder that the environment variable `ROUTELENS_CACHE` names. It is used only on the
    same kind of processor.
    """
    for method in methods or ():
        if method not in SEARCHES:
            raise InputError(f"unknown method {method!r}; choose from {', '.join(SEARCHES)}")
    if INTERPRETED:
        raise InputError("nothing can be compiled while NUMBA_DISABLE_JIT is set")
    for method in methods or SEARCHES:
        _compile(method)


def _compile(method: str) -> None:
    def begin() -> None:
        _require_cache()
        inform(f"Compiling {method}.")

    if seconds := compile_method(method, begin):
        _require_cache()  # the compiler may have fallen back on the way
        out.print(f"Compiled {method} in {seconds:.0f} s.")
    else:
        out.print(f"{method} is already compiled.")


def _require_cache() -> None:
    if reason := why_not_cached():
        raise InputError(f"the compiled methods cannot be saved, because {reason}")
