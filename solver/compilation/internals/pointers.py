"""numba's type for a named tuple that kernels pass to each other as one pointer."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, unbox


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target})")

    @property
    def key(self) -> Any:
        """numba would compare the names, which leave out the tuple's fields."""
        return self.target


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@unbox(Reference)
def _unbox(kind: Reference, value: Any, call: Any) -> NativeValue:
    """The members live on the stack of the call from Python, which outlasts every kernel."""
    members = call.unbox(kind.target, value)
    pointer = cgutils.alloca_once_value(call.builder, members.value)
    return NativeValue(pointer, members.is_error, members.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:  # type: ignore[override]
        fields = kind.target.fields
        return kind.target[fields.index(name)] if name in fields else None


@lower_getattr_generic(Reference)
def _field(_context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))
    # A tuple never changes, so its arrays need not be looked up again after each store.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value
