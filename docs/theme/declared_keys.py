"""Shows a scenario's parts as `help()` does. Their source alone gives `key(...)` for a default."""

import inspect
from importlib import import_module

import griffe

from windopt.model.common.keys import keys_of


class DeclaredKeys(griffe.Extension):
    def on_class(self, *, cls: griffe.Class, **_: object) -> None:
        if not cls.path.startswith("windopt.model.") or "__init__" not in cls.members:
            return
        kind = getattr(import_module(cls.module.path), cls.name)
        if cls.docstring is None and kind.__doc__:  # that of `Scenario` is beside its keys
            cls.docstring = griffe.Docstring(kind.__doc__, parent=cls, parser="google")
        arguments = inspect.signature(kind).parameters
        for shown in cls.members["__init__"].parameters:
            if shown.name in keys_of(kind):
                is_required = arguments[shown.name].default is inspect.Parameter.empty
                shown.default = None if is_required else repr(keys_of(kind)[shown.name].default)
