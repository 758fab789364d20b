"""How windopt tells its user that something is wrong."""

import importlib
import warnings
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from typing import Any

from windopt.journal import enter


class InputError(ValueError):
    """Input that windopt cannot use. The message names the cause and the remedy.

    It is a `ValueError`. Catch it to handle any bad argument or file. `FunctionError` and
    `InfeasibleError` are two kinds of it that also carry a layout.

    Examples:
        >>> try:
        ...     wo.read_turbine("v90")
        ... except wo.InputError as error:
        ...     print(error)
        Unknown turbine 'v90'. Did you mean v80?
    """


class FunctionError(InputError):
    """A function of your own raised an error, or gave something that is not a number.

    The function is that of an `Objective` or a `Constraint`, or the `_evaluate` of a problem that
    you have subclassed. To find the fault, call the function yourself on this error's `layout`.

    Attributes:
        layout: The `Evaluation` that the function was called with, or None if that is not known.
        result: The `Result` of the run up to then, or None if it had found no feasible layout.
    """

    layout: Any = None
    result: Any = None


class InfeasibleError(InputError):
    """A run found no layout that keeps all rules and limits.

    Look at the layout that came nearest to see which limit is too tight. Then loosen that limit,
    or give the run a larger budget.

    Attributes:
        layout: The `Evaluation` that came nearest. Its `violations` say what it breaks.
        figures: That layout's value of each objective and constraint by name, each in its own unit.
    """

    layout: Any = None
    figures: dict[str, float]


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for an unknown name, suggesting the nearest known ones."""
    names = list(dict.fromkeys(known))
    text = str(name).lower()
    near = get_close_matches(text, names, n=3)
    near.sort(key=lambda one: (-SequenceMatcher(None, one, text).ratio(), names.index(one)))
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Choose from: {', '.join(names)}."
    return InputError(f"Unknown {what} {name!r}. {hint}")


class Note(UserWarning):
    """A warning about something that you should know, but that does not stop the work.

    windopt gives one when it has had to assume something, such as the unit of a column in a file.
    To silence them all, call `warnings.filterwarnings("ignore", category=wo.Note)`.
    """


_given: dict[Any, Any] = {}  # where the warnings module records what it has shown


def note(message: str, *, folder: str = "") -> None:
    """Tell the user something. If the message begins with a path, `folder` is its folder."""
    enter(message, is_note=True, folder=folder)
    # A note is about the input, so a line of windopt's source beside it would only distract.
    warnings.warn_explicit(message, Note, "windopt", 0, "windopt", _given)


def import_extra(module: str, extra: str, purpose: str) -> Any:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module}. Install windopt again with its {extra} extra: add "
            f"[{extra}] to the wheel's or folder's name, as in pip install '.[{extra}]'"
        ) from None
