"""Copying a whole record in a kernel.

`records[index] = record` copies byte by byte, which is slow to run and slower still to compile.
"""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.extending import intrinsic

from .arrays import Record
from .compiler import INTERPRETED
from .interpreter import copy_interpreted


@intrinsic
def _copy_compiled(_typing: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, records: Any) -> Any:
        size = context.get_constant(types.intp, target.size)
        pointer = context.get_value_type(types.voidptr)
        move = builder.module.declare_intrinsic("llvm.memcpy", [pointer, pointer, size.type])
        is_volatile = context.get_constant(types.boolean, False)
        builder.call(
            move, [*(builder.bitcast(each, pointer) for each in records), size, is_volatile]
        )
        return context.get_dummy_value()

    return (types.none(target, source), generate) if target == source else None


#: Overwrite the first record with the second, which is of the same class.
copy_record = cast(
    Callable[[Record, Record], None], copy_interpreted if INTERPRETED else _copy_compiled
)
