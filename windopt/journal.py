"""A record of what the readers understood, and of their notes, for `check` and the report."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Entry(NamedTuple):
    """A sentence about one `part` of a scenario, such as "wind"."""

    part: str
    text: str
    is_note: bool
    folder: str = ""  # if the text begins with a file's path, that file's folder

    @property
    def brief(self) -> str:
        """The text without the file's folder, for a reader on another machine."""
        return self.text.removeprefix(self.folder)


_entries: ContextVar[list[Entry] | None] = ContextVar("entries", default=None)
_part: ContextVar[str] = ContextVar("part", default="")


@contextmanager
def journal() -> Iterator[list[Entry]]:
    """Collect the entries that are made within."""
    entries: list[Entry] = []
    token = _entries.set(entries)
    try:
        yield entries
    finally:
        _entries.reset(token)


@contextmanager
def about(part: str) -> Iterator[None]:
    """Mark the entries that are made within as being about a part."""
    token = _part.set(part)
    try:
        yield
    finally:
        _part.reset(token)


def enter(text: str, *, is_note: bool, folder: str = "") -> None:
    """Add an entry, if a journal is being kept."""
    entries = _entries.get()
    entry = Entry(_part.get(), text, is_note, folder)
    if entries is not None and entry not in entries:
        entries.append(entry)
