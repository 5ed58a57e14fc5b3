"""Named tuples that kernels pass to each other as one pointer.

numba passes a tuple member by member, and an array as seven or more words. For tuples of many
arrays, that is most of the time that a small kernel takes to compile, and to call.
"""

from typing import Any, TypeVar

from numba import typeof, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox

Class = TypeVar("Class", bound=type)


def by_reference(kind: Class) -> Class:
    """Let kernels read the fields of this named tuple. They cannot make, unpack or return one."""

    @typeof_impl.register(kind)
    def _(value: Any, _context: Any) -> _Reference:
        return _Reference(types.NamedTuple([typeof(member) for member in value], kind))

    return kind


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target})")


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@unbox(_Reference)
def _unbox(kind: _Reference, value: Any, call: Any) -> NativeValue:
    """The members live on the stack of the call from Python, which outlasts every kernel."""
    members = call.unbox(kind.target, value)
    pointer = cgutils.alloca_once_value(call.builder, members.value)
    return NativeValue(pointer, members.is_error, members.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:  # type: ignore[override]
        fields = kind.target.fields
        return kind.target[fields.index(name)] if name in fields else None


@lower_getattr_generic(_Reference)
def _field(_context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))
