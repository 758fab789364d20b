"""Lists what a program may use: the public names with their arguments, and the commands' flags.

Run it with a release to write that release's `interface.json`.
"""

import inspect
import json

import windopt as wo
from windopt.cli import main

PACKAGES = {"wo": wo, "wo.algorithms": wo.algorithms, "wo.operators": wo.operators}
PACKAGES["wo.plots"] = wo.plots


def arguments(function):
    """Return a function's arguments. A name starts with * if it can only be given by keyword."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a kind of exception
        return ""
    marks = {inspect.Parameter.KEYWORD_ONLY: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    public = [one for one in parameters if not one.name.startswith("_")]
    return " ".join(marks.get(one.kind, "") + one.name for one in public)


def members(kind):
    """Return the names that windopt's own classes give a class, without those from pymoo."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("windopt")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith("_"))


def interface(is_documented=lambda name: True):
    """Return the arguments of each public name. Those of a plain attribute are empty."""
    found = {}
    for prefix, package in PACKAGES.items():
        for name in package.__all__:
            thing = getattr(package, name)
            found[f"{prefix}.{name}"] = arguments(thing)
            for member in filter(is_documented, members(thing) if isinstance(thing, type) else ()):
                value = getattr(thing, member, None)
                is_method = inspect.isroutine(value) and callable(value)
                found[f"{prefix}.{name}.{member}"] = arguments(value) if is_method else ""
    for name, command in main.commands.items():
        flags = [flag for one in command.params for flag in one.opts if flag.startswith("-")]
        found[f"windopt {name}"] = " ".join("*" + flag for flag in flags)
    return found


if __name__ == "__main__":
    import re
    from pathlib import Path

    page = (Path(wo.__file__).parents[1] / "docs/api.md").read_text("utf-8")
    print(json.dumps(interface(lambda name: re.search(rf"`{name}\b", page)), indent=0))
