"""Wind-farm layout optimisation on pymoo.

Names are imported when they are first used, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from windopt._api import *  # noqa: F403

_SUBPACKAGES = ("algorithms", "operators", "plots")


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return import_module(f"windopt.{name}")
    if name == "__version__":
        return import_module("importlib.metadata").version("windopt")
    if name == "__all__" or not name.startswith("_"):
        api = import_module("windopt._api")
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
    raise AttributeError(f"module 'windopt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*import_module("windopt._api").__all__, *_SUBPACKAGES])
