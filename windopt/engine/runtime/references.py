"""Passes a NamedTuple of arrays to a kernel as one pointer.

Numba would pass each of an array's seven numbers apart, so that a farm becomes 250 arguments, all
copied at every call. That is slow to compile, and slow to run. Kernels look the same either way.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin, lower_getattr_generic
from numba.extending import NativeValue, models, register_model, unbox


class Reference(types.NamedTuple):
    """The type of a pointer to a NamedTuple."""

    def __init__(self, fields: Any, kind: type) -> None:
        super().__init__(fields, kind)
        self.by_value = types.NamedTuple(fields, kind)

    def can_convert_to(self, context: Any, other: Any) -> None:
        """Refuse to stand in for any other type."""

    def __unliteral__(self) -> "Reference":
        return self


def by_reference(numba_type: Any) -> Any:
    """Return a type in which each NamedTuple that holds arrays, at any depth, is a `Reference`."""
    if not isinstance(numba_type, types.BaseTuple) or isinstance(numba_type, Reference):
        return numba_type
    fields = [by_reference(field) for field in numba_type.types]  # type: ignore[attr-defined]
    kind = getattr(numba_type, "instance_class", None)
    if kind and any(isinstance(field, types.Array | Reference) for field in fields):
        return Reference(fields, kind)
    return types.BaseTuple.from_types(fields, kind)


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        contents = manager.lookup(reference.by_value).get_value_type()
        super().__init__(manager, reference, contents.as_pointer())


@unbox(Reference)
def _from_python(reference: Reference, value: Any, unboxer: Any) -> Any:
    """Keep the tuple on the stack of the wrapper through which Python calls the kernel."""
    contents = unboxer.unbox(reference.by_value, value)
    pointer = cgutils.alloca_once_value(unboxer.builder, contents.value)
    return NativeValue(pointer, is_error=contents.is_error, cleanup=contents.cleanup)


def _read(builder: Any, pointer: Any, path: list[int], llvm_type: Any) -> Any:
    """Read a field number by number. LLVM is told that none changes, so loops read it once."""
    if not isinstance(llvm_type, ir.Aggregate):
        number = builder.load(cgutils.gep_inbounds(builder, pointer, 0, *path))
        number.set_metadata("invariant.load", builder.module.add_metadata([]))
        return number
    value = ir.Constant(llvm_type, ir.Undefined)
    for k, element in enumerate(llvm_type.elements):
        value = builder.insert_value(value, _read(builder, pointer, [*path, k], element), k)
    return value


def _field(context: Any, builder: Any, reference: Reference, pointer: Any, index: int) -> Any:
    index %= len(reference)
    return _read(builder, pointer, [index], context.get_value_type(reference[index]))


@lower_getattr_generic(Reference)
def _by_name(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return _field(context, builder, reference, pointer, reference.fields.index(name))


@lower_builtin("static_getitem", Reference, types.IntegerLiteral)
def _by_place(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _field(context, builder, signature.args[0], *values)
