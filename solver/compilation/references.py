"""Named tuples that kernels pass to each other as one pointer.

numba passes a tuple member by member, and an array as seven or more words. For tuples of many
arrays, that is most of the time that a small kernel takes to compile, and to call.
"""

from typing import Any

from numba.extending import typeof_impl

from .compiler import is_plain


def by_reference[Class: type](kind: Class) -> Class:
    """Let kernels read the fields of this named tuple. They cannot make, unpack or return one."""
    typeof_impl.register(kind, _type_of)
    return kind


def _type_of(value: tuple[Any, ...], context: Any) -> Any:
    members = typeof_impl.dispatch(tuple)(value, context)
    if members is None or is_plain():
        return members
    from .internals.pointers import Reference

    return Reference(members)
