"""YAML and JSON, loaded safely and within limits, and mappings whose keys are checked."""

import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml

from windopt.errors import InputError, unknown
from windopt.io.files.access import read_text

MAX_DEPTH = 40
MAX_VALUES = 2_000_000
_SafeLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_SafeLoader):
    """Reads numbers as YAML 1.2 does, and refuses repeated keys."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen: dict[str, Any] = {}
        for key, value in node.value:
            # The published IEA37 files repeat "units", so that one key is let through.
            if not isinstance(key, yaml.ScalarNode) or key.value == "units":
                continue
            if seen.setdefault(key.value, value) is not value:
                line = key.start_mark.line + 1
                raise InputError(f"Line {line} repeats the key {key.value!r}; keep one.")
        return super().construct_mapping(node, deep)

    def construct_whole(self, node: yaml.ScalarNode) -> int | str:
        """Read an integer in base 10. YAML 1.1 would read 40:80 in base 60, and 010 in base 8."""
        text = node.value.replace("_", "")
        return int(text) if re.fullmatch(r"[-+]?\d{1,100}", text) else node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_whole)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda loader, node: node.value)


def read_yaml(path: Path, include: Callable[[Path], Any] | None = None) -> Any:
    """Parse a YAML file. `include` loads the files that `!include` tags name."""
    text = read_text(path).replace("\u00a0", " ")
    loader = type("Loader", (_Loader,), {})
    if include:
        loader.add_constructor("!include", lambda _, node: include(path.parent / str(node.value)))  # type: ignore[attr-defined]
    try:
        _check_size(text)
        return yaml.load(text, loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", error)
        where = f" in line {mark.line + 1}" if mark else ""
        raise InputError(
            f"This is not plain YAML{where}: {problem}. Indent with spaces, and put text with "
            "special signs in single quotes."
        ) from None


def _check_size(text: str) -> None:
    """Refuse deep nesting, and aliases that unfold to a huge document."""
    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    values = 0
    for event in yaml.parse(text, _SafeLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, values))
            sizes[event.anchor] = MAX_VALUES + 1  # until it ends, an alias of it is a loop
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = values - before
        values += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(opened) > MAX_DEPTH or values > MAX_VALUES:
            raise InputError(
                f"It passes the limit of {MAX_DEPTH} levels or {MAX_VALUES:,} values, aliases "
                "unfolded; put large tables in files of their own."
            )


def read_json(path: Path, limit_mb: float) -> Any:
    """Parse a JSON file."""
    try:
        return json.loads(read_text(path, limit_mb))
    except json.JSONDecodeError as error:
        raise InputError(f"This is not JSON: {error.msg} in line {error.lineno}.") from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply; export it again.") from None


def section(
    value: Any, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Return a mapping with its keys in lower case, less those that have no value."""
    if not isinstance(value, Mapping):
        examples = ", ".join((required + optional)[:4])
        raise InputError(f"Expected keys such as {examples}, but found {value!r:.60}.")
    entries = {}
    for key, entry in value.items():
        name = re.sub(r"[ -]", "_", str(key).strip().lower())
        if name.isdecimal() and entry is None:
            raise InputError("A comma has split a number; write it as in 3000000 or 0.04.")
        if name not in required + optional:
            raise unknown("key", key, required + optional)
        if name in entries:
            raise InputError(f"The key {name!r} is given twice; keep one.")
        entries[name] = entry
    for name in required:
        if entries.get(name) is None:
            raise InputError(f"The key {name!r} is missing; add it.")
    return {name: entry for name, entry in entries.items() if entry is not None}


def dig(document: Any, *paths: str) -> Any:
    """Return the value at the first of some paths, like "a/b/c", that the document has."""
    for path in paths:
        value = document
        for key in path.split("/"):
            value = value.get(key) if isinstance(value, Mapping) else None
        if value is not None:
            return value
    raise InputError(f"The key {paths[0].replace('/', ': ')} is missing; add it.")
