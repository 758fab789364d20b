"""How windopt tells its user that something is wrong."""

import importlib
import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """Input that windopt cannot use. The message names the cause and the remedy."""


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for an unknown name, suggesting the nearest known ones."""
    names = list(known)
    near = get_close_matches(str(name).lower(), names, n=3)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Choose from: {', '.join(names)}."
    return InputError(f"Unknown {what} {name!r}. {hint}")


class Note(UserWarning):
    """Something that a user should know, but that does not stop the work."""


def note(message: str) -> None:
    """Tell the user something."""
    warnings.warn(message, Note, stacklevel=3)


def import_extra(module: str, extra: str, purpose: str) -> Any:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module}. Install windopt again with its {extra} extra: add "
            f"[{extra}] to the wheel's or folder's name, as in pip install '.[{extra}]'"
        ) from None
