"""Kernels that are optimised and turned into machine code only as parts of those that Python calls.

In a call graph as deep as that of `alns`, this takes less than half the time to compile.
"""

from collections.abc import Callable
from typing import Any

from .compiler import prepare


def kernel[Function: Callable[..., Any]](function: Function) -> Function:
    return prepare(function, inline=False, deferred=True)


def inlined[Function: Callable[..., Any]](function: Function) -> Function:
    return prepare(function, inline=True, deferred=True)
