"""How windopt tells its user that something is wrong."""

import importlib
import warnings
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from typing import Any

from windopt.journal import enter


class InputError(ValueError):
    """Input that windopt cannot use. The message names the cause and the remedy."""


class FunctionError(InputError):
    """A function of the user's own raised an error, or gave something that is not a number.

    Attributes:
        layout: The `Evaluation` that it was called with, if that is known.
        result: The `Result` of the run up to then, if it had found a feasible layout.
    """

    layout: Any = None
    result: Any = None


class InfeasibleError(InputError):
    """A run found no layout that keeps all rules and limits.

    Attributes:
        layout: The layout that came nearest. Its `violations` say what it breaks.
        figures: That layout's value of each objective and constraint, by name.
    """

    layout: Any = None
    figures: dict[str, float]


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for an unknown name, suggesting the nearest known ones."""
    names = list(known)
    near = get_close_matches(text := str(name).lower(), names, n=3)
    near.sort(key=lambda one: (-SequenceMatcher(None, one, text).ratio(), names.index(one)))
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Choose from: {', '.join(names)}."
    return InputError(f"Unknown {what} {name!r}. {hint}")


class Note(UserWarning):
    """Something that a user should know, but that does not stop the work."""


def note(message: str, *, folder: str = "") -> None:
    """Tell the user something. If the message begins with a path, `folder` is its folder."""
    enter(message, is_note=True, folder=folder)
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
