"""The one error that bad input raises, and help with misspelt names."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that windopt cannot use. The message names the cause and the remedy."""


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for an unknown name, suggesting the nearest known ones."""
    names = list(known)
    near = get_close_matches(str(name).lower(), names, n=3)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Choose from: {', '.join(names)}."
    return InputError(f"Unknown {what} {name!r}. {hint}")
