"""Reads a pickle that other code wrote: another windopt, another pymoo or another Python.

A pickle names each class by its module, and modules move. So windopt's classes are found by their
names alone. Its inner classes, and whatever cannot be imported, become shells that only hold
attributes.
"""

import io
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

from windopt.runs.stored.checkpoint.bytecode import is_this_pythons
from windopt.runs.stored.checkpoint.files import PYTHON, StampedPickle
from windopt.runs.stored.checkpoint.state import StateReader

# Classes that are not public, but are held by public ones and keep their names and their fields.
_KEPT_CLASSES = {
    "AbsentWake",
    "Entry",
    "KusiakRose",
    "Outline",
    "Records",
    "SeededSampling",
    "TDARules",
    "Weibull",
}


class Shell:
    """Takes the place of an object whose class has changed or gone, and keeps its attributes."""

    origin = "code of your own"  # the module and the name that the pickle gave

    def __new__(cls, *_: Any, **__: Any) -> "Shell":
        return super().__new__(cls)

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, dict):
            vars(self).update(state)

    def __call__(self, *_: Any, **__: Any) -> "Shell":
        """Stand for a function too."""
        return self

    def __setitem__(self, key: Any, value: Any) -> None:
        """Stand for a dictionary too."""

    def extend(self, items: Any) -> None:
        """Stand for a list too."""


class ForeignReader(StateReader):
    """Loads a state with the user's own code in it, unless that is another Python's bytecode."""

    def find_class(self, module: str, name: str) -> Any:
        """Return what a name in the pickle stands for here."""
        if module.partition(".")[0] == "windopt":
            return _windopts(module, name) or _shell(module, name)
        if (module, name) == ("builtins", "getattr"):
            return _method
        try:
            found = super().find_class(module, name)
        except (ImportError, AttributeError):
            return _shell(module, name)
        if module.startswith("cloudpickle") and name == "_builtin_type":
            return lambda kind: self._checked_code if kind == "CodeType" else found(kind)
        return self._checked_code if found is CodeType else found

    def _checked_code(self, *fields: Any) -> CodeType:
        if self.source.python is None:
            instructions = next(field for field in fields if isinstance(field, bytes))
            is_safe = is_this_pythons(instructions)
        else:
            is_safe = self.source.python == PYTHON
        if not is_safe:
            raise pickle.UnpicklingError("it holds functions that another Python compiled")
        return CodeType(*fields)


class NoBytecodeReader(ForeignReader):
    """Loads a state with shells in place of the functions and classes that it holds as bytecode."""

    def find_class(self, module: str, name: str) -> Any:
        """Return what a name in the pickle stands for here."""
        if not module.startswith("cloudpickle"):
            return super().find_class(module, name)
        if name == "_make_skeleton_class":  # with which cloudpickle begins a class
            return lambda _, class_name, *__: _shell("__main__", class_name)
        if name == "_class_setstate":
            return lambda kind, _: kind
        return _shell(module, name)


def read_foreign(source: StampedPickle) -> tuple[Any, str | None]:
    """Return a state, and the reason if the bytecode in it had to be left out."""
    try:
        return ForeignReader(source).load(), None
    except Exception as error:  # loading runs the user's code, which may raise anything
        return NoBytecodeReader(source).load(), str(error)


def missing_code(part: Any) -> list[str]:
    """Return the names of all that is only a shell within a part of a state."""
    return list(dict.fromkeys(shell.origin for shell in found_within(part, _is_shell)))


def found_within(part: Any, is_wanted: Callable[[Any], bool]) -> list[Any]:
    """Return the wanted objects that a part refers to, however indirectly, and none within them."""
    found = {}

    class Finder(cloudpickle.Pickler):
        def persistent_id(self, item: Any) -> int | None:
            if not is_wanted(item):
                return None
            found[id(item)] = item
            return id(item)

    Finder(io.BytesIO()).dump(part)
    return list(found.values())


def _is_shell(item: Any) -> bool:
    return issubclass(item if isinstance(item, type) else type(item), Shell)


def _shell(module: str, name: str) -> type:
    return type(name, (Shell,), {"origin": f"{module}.{name}"})


def _method(owner: Any, name: str) -> Any:
    """Return a bound method, which a pickle keeps as its owner and its name."""
    return owner if _is_shell(owner) else getattr(owner, name)


def _windopts(module: str, name: str) -> Any:
    """Return the class or function of this windopt that has a name, if it can take its place."""
    owner, _, attribute = name.partition(".")
    layer = ".".join(module.split(".")[:2])
    found = _public(layer).get(owner) or _inner(layer, owner)
    return getattr(found, attribute, None) if attribute else found


@cache
def _public(layer: str) -> dict[str, Any]:
    """Return by name what a layer offers to users, with the base classes of that."""
    has_own_names = layer in ("windopt.algorithms", "windopt.operators", "windopt.plots")
    package = import_module(layer if has_own_names else "windopt")
    offered = {name: getattr(package, name) for name in package.__all__}
    bases = {
        base.__name__: base
        for kind in offered.values()
        for base in getattr(kind, "__mro__", ())
        if base.__module__.startswith("windopt.")
    }
    return bases | offered


def _inner(layer: str, name: str) -> Any:
    """Return a kept class from anywhere in windopt, or a function from the same layer."""
    for module_name, module in list(sys.modules.items()):
        if not module_name.startswith("windopt.") or name not in vars(module):
            continue
        found = vars(module)[name]
        is_function = isinstance(found, FunctionType) and found.__module__.startswith(layer)
        if is_function or name in _KEPT_CLASSES:
            return found
    return None
