"""Keys: the fields of a scenario and its parts, each declared once.

A part is a frozen dataclass, and `key` makes one of its fields. From that declaration come the
argument of the constructor and of `replace`, the key in a scenario file, the check, the entry in a
run folder with its format version, the default for an older pickle, and the sentence that
`windopt check` prints.

These are plain dataclass fields with metadata, because users extend the parts with
`@dataclass(frozen=True)`, which would not see the fields of an attrs or pydantic class. Those
libraries and cattrs would supply only the loop that calls the checks. Lengths in diameters, format
versions and our messages would still have to be written, and pydantic would slow every start.
"""

import dataclasses
import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass
from functools import cache
from typing import Any, TypeAlias, TypeVar

import numpy as np

from windopt.errors import InputError, unknown

T = TypeVar("T")
Check = Callable[[str, Any], Any]  # takes the key's name and its value
Read = Callable[[str, Any, float | None], Any]  # also takes the rotor's diameter, if it is known
# A field that holds a T, and whose argument may have other forms too, such as a list for an array.
Converted: TypeAlias = T | Any


@dataclass(frozen=True)
class Key:
    """All that is declared about one field. `key` explains each attribute."""

    default: Any
    check: Check | None = None
    read: Read | None = None
    store: Callable[[Any], Any] | None = None
    says: str | Callable[[Any], str] | None = None
    since: int = 1
    under: str | None = None
    in_file: bool = True

    def is_default(self, value: Any) -> bool:
        """Return whether a checked value is the default."""
        return not isinstance(value, np.ndarray) and value == self.default

    def checked(self, name: str, value: Any) -> Any:
        """Return a value as the field holds it, or raise an error that calls it `name`."""
        if self.check is None or (value is None and self.default is None):
            return value
        return self.check(name, value)


def key(
    default: Any = MISSING,
    check: Check | None = None,
    *,
    read: Read | None = None,
    store: Callable[[Any], Any] | None = None,
    says: str | Callable[[Any], str] | None = None,
    since: int = 1,
    under: str | None = None,
    in_file: bool = True,
) -> Any:
    """Declare a field. In a scenario file, its key is its name less the unit _m, _deg or _db.

    Args:
        default: The value if none is given, in its checked form. Without one, it is required.
        check: Returns the value that is kept, or raises an `InputError`. A default of None is not
            checked. What depends on several fields is checked in the class's `__post_init__`.
        read: Turns notation such as "4D", in a file or in `replace`, into what `check` takes.
        store: Turns a value that JSON cannot hold into one that it can, and that `check` takes.
        says: The sentence of `windopt check` for a value that is not the default: a format such as
            "It is {:g} m high.", or a function of the value.
        since: The first format version of run folders that has this key. A key after version 1 is
            stored, and raises the folder's version, only if its value is not the default.
        under: The section of the file that holds one of the `Scenario`'s own keys, if any.
        in_file: Whether a scenario file has this key.
    """
    metadata = {Key: Key(default, check, read, store, says, since, under, in_file)}
    if isinstance(default, dict):
        return dataclasses.field(default_factory=default.copy, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


def keys_of(kind: type) -> dict[str, Key]:
    """Return the keys of a class by their fields, even those whose default a subclass changes."""
    found = {}
    for base in reversed(kind.__mro__):
        for name, field in vars(base).get("__dataclass_fields__", {}).items():
            if Key in field.metadata:
                found[name] = field.metadata[Key]
    return found


def file_key(name: str) -> str:
    """Return what a scenario file calls a field."""
    return re.sub(r"(?<!_per)_(?:m|deg|db)$", "", name)


def file_keys(kind: type, under: str | None = None) -> tuple[str, ...]:
    """Return the declared keys of a class that one section of a scenario file may have."""
    return tuple(
        file_key(name)
        for name, declared in keys_of(kind).items()
        if declared.in_file and declared.under == under
    )


@cache
def _parameters(kind: type) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(kind).parameters


def argument_names(kind: type) -> dict[str, str]:
    """Return the fields that a class takes as arguments, by their own names and by a file's."""
    if not hasattr(kind, "__dataclass_fields__"):
        return {}
    taken = _parameters(kind)
    names = [field.name for field in dataclasses.fields(kind) if field.init]
    if not any(one.kind is one.VAR_KEYWORD for one in taken.values()):
        names = [name for name in names if name in taken]
    return {alias: name for name in names for alias in (name, file_key(name))}


def plain_key(given: Any) -> str:
    """Return a key in lower case, with underscores between its words."""
    return re.sub(r"[ -]", "_", str(given).strip().lower())


def as_arguments(
    kind: type, given: Mapping[Any, Any], diameter_m: float | None = None
) -> dict[str, Any]:
    """Return arguments for a class, from keys and values as Python or a scenario file has them."""
    names = argument_names(kind)
    written_as = {}
    for written in given:
        name = names.get(written) or names.get(plain_key(written))
        if name is None:
            raise _no_such_key(kind, written)
        if name in written_as:
            raise InputError(f"The key {file_key(name)!r} is given twice; keep one.")
        written_as[name] = written
    keys = keys_of(kind)
    arguments = {}
    for name in sorted(written_as, key=list(names).index):  # the first field's fault is named first
        written = written_as[name]
        value = given[written]
        declared = keys.get(name, Key(MISSING))
        if declared.read and value is not None:
            value = declared.read(written, value, diameter_m)
        # The constructor checks each value too, but its error would name the field.
        arguments[name] = value if written == name else declared.checked(written, value)
    return arguments


def _no_such_key(kind: type, written: Any) -> InputError:
    advice = getattr(kind, "elsewhere", {}).get(plain_key(written))
    if advice:
        return InputError(f"A {kind.__name__} has no `{written}`. {advice}")
    names = dict.fromkeys(argument_names(kind).values())
    if not names:
        return InputError(f"Unknown key {written!r}. A {kind.__name__} takes none.")
    has_unit = file_key(str(written)) != str(written)
    return unknown("key", written, names if has_unit else map(file_key, names))


def from_keys(kind: type[T], given: Mapping[Any, Any], diameter_m: float | None = None) -> T:
    """Return a new part from such keys. One whose value is None takes its default."""
    arguments = as_arguments(kind, given, diameter_m)
    arguments = {name: value for name, value in arguments.items() if value is not None}
    for name, one in inspect.signature(kind).parameters.items():
        is_variadic = one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
        if one.default is one.empty and not is_variadic and name not in arguments:
            raise InputError(f"The key {file_key(name)!r} is missing; add it.")
    return kind(**arguments)


def named_model(given: Any, kinds: Mapping[str, type[T]], diameter_m: float | None) -> T:
    """Return a wake or cost model, from its name or from a `model` and its parameters."""
    if not isinstance(given, Mapping):
        given = {"model": given}
    parameters = {name: value for name, value in given.items() if plain_key(name) != "model"}
    models = [value for name, value in given.items() if plain_key(name) == "model"]
    if len(models) != 1 or models[0] is None:
        raise InputError(f"It needs one key 'model', which is one of: {', '.join(kinds)}.")
    kind = kinds.get(str(models[0]).lower())
    if kind is None:
        raise unknown("model", models[0], kinds)
    return from_keys(kind, parameters, diameter_m)


def described(part: object, under: str | None = None) -> list[str]:
    """Return the sentences that a part's keys declare, for those that are not at their defaults."""
    sentences = []
    for name, declared in keys_of(type(part)).items():
        value = getattr(part, name)
        if declared.says is None or declared.under != under or declared.is_default(value):
            continue
        say = declared.says.format if isinstance(declared.says, str) else declared.says
        sentences.append(say(value))
    return sentences
