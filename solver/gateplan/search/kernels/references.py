"""Lets kernels pass a named tuple of arrays as one pointer.

numba would copy every field of every array at each call, which is slow to run, and far slower to compile.
"""

from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, typeof_impl, unbox

Record = TypeVar("Record", bound=type)


def by_reference(record: Record) -> Record:
    """Kernels can read the fields of such a tuple and hand it on, but not make, unpack or return one."""

    def type_of(value: Any, context: Any) -> Reference:
        return Reference(types.NamedTuple(tuple(typeof_impl(field, context) for field in value), record))

    typeof_impl.register(record, type_of)
    return record


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"&{record}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.record.instance_class.__name__, ()


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.record).get_value_type().as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return dict(zip(reference.record.fields, reference.record.types, strict=True)).get(name)


def _unbox(reference: Reference, value: Any, context: Any) -> Any:
    """The fields stay on the stack of the call from Python."""
    native = context.unbox(reference.record, value)
    return NativeValue(cgutils.alloca_once_value(context.builder, native.value), native.is_error, native.cleanup)


def _field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return _load(builder, cgutils.gep_inbounds(builder, pointer, 0, reference.record.fields.index(name)))


def _load(builder: Any, pointer: Any) -> Any:
    """Word by word, each marked as never changing, so that it can be moved out of a loop or dropped."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(pointer)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    whole = ir.Constant(kind, ir.Undefined)
    for index in range(len(kind.elements)):
        whole = builder.insert_value(whole, _load(builder, cgutils.gep_inbounds(builder, pointer, 0, index)), index)
    return whole


register_model(Reference)(_Model)
infer_getattr(_Fields)
unbox(Reference)(_unbox)
lower_getattr_generic(Reference)(_field)
