"""Lets kernels call the methods of a NamedTuple, so that one kernel can serve many kinds of part.

Numba tells NamedTuples apart by their class. So in `part.method(x)` it picks the method while it
compiles: the call costs nothing, and a part that lacks the method is an error.
"""

from inspect import isfunction
from typing import Any, TypeVar

from numba.core import types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr
from numba.extending import lower_builtin

from windopt.engine.runtime.jit import inlined

Part = TypeVar("Part", bound=type)
_CALLS: dict[tuple[type, str], type[AbstractTemplate]] = {}  # by class and name of method


def compiled_methods(kind: Part) -> Part:
    """Make a NamedTuple's methods callable in kernels. Python can still call them too.

    A method is compiled only once a kernel calls it, so others may use any Python.
    """
    for name, method in vars(kind).items():
        if isfunction(method) and method.__module__ == kind.__module__:
            _CALLS[kind, name] = _compiled_call(method)
    return kind


def _compiled_call(method: Any) -> type[AbstractTemplate]:
    """Tell Numba the type of a call of a method, and its machine code."""
    compiled = inlined(method)

    class Call(AbstractTemplate):
        key = method
        this: Any  # the type of the part, which Numba sets

        def generic(self, arguments: Any, keywords: Any) -> Any:
            function = types.Dispatcher(compiled)
            found: Any = function.get_call_type(self.context, (self.this, *arguments), keywords)
            return found.as_method()

    @lower_builtin(method, types.BaseNamedTuple, types.VarArg(types.Any))
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if len(values) < len(signature.args):  # Numba leaves out a part that has no fields
            values = [context.get_constant_undef(signature.args[0]), *values]
        call = context.get_function(types.Dispatcher(compiled), signature)
        context.add_linking_libs(getattr(call, "libs", ()))
        return call(builder, values)

    return Call


@infer_getattr
class _Methods(AttributeTemplate):
    key = types.BaseNamedTuple

    def generic_resolve(self, part: Any, name: str) -> Any:  # type: ignore[override]
        call = _CALLS.get((part.instance_class, name))
        return call and types.BoundFunction(call, part)
