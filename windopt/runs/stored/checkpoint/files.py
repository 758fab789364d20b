"""A checkpoint's files. Each has a checksum, and is replaced in one step."""

import hashlib
import json
import re
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from windopt.errors import InputError
from windopt.io.files.access import write_bytes, writing
from windopt.version import __version__

FORMAT_VERSION = 3  # windopt 0.1.0 wrote format 1 and windopt 0.2.0 format 2, as pickles alone
PYTHON = sys.implementation.cache_tag  # such as "cpython-311"; it names the kind of bytecode
DIGEST_BYTES = hashlib.sha256().digest_size

# These may be large and never change, so they are written once when a run starts or resumes.
PROBLEM = "checkpoint-problem.json"
MAPS = "checkpoint-maps.pickle"
# These are written every time. The second of each pair is the one before, in case of damage.
PROGRESS = ("checkpoint.json", "checkpoint-older.json")
STATE = ("checkpoint.pickle", "checkpoint-older.pickle")
CHECKPOINT_FILES = (*reversed(STATE), *reversed(PROGRESS), MAPS, PROBLEM)


class StampedPickle(NamedTuple):
    """A pickle that is whole, with the stamp that says which versions wrote it."""

    path: Path
    stamp: str
    data: bytes

    @property
    def writer(self) -> str:
        """The versions that wrote it, in words."""
        return self.stamp.partition(" (format")[0]

    @property
    def format_version(self) -> int:
        """The format of the checkpoint that it belongs to."""
        found = re.search(r"\(format (\d+)\)", self.stamp)
        return int(found[1]) if found else 1

    @property
    def python(self) -> str | None:
        """The Python that wrote it. Formats 1 and 2 do not say."""
        found = re.search(r" on (\S+)", self.stamp)
        return found[1] if found else None


def stamp() -> str:
    """Return the stamp of the running code. Earlier releases refuse any stamp but their own."""
    versions = f"windopt {__version__} with pymoo {version('pymoo')} on {PYTHON}"
    return f"{versions} (format {FORMAT_VERSION})"


def has_checkpoint(folder: Path) -> bool:
    """Return whether a folder holds an unfinished run."""
    return any((folder / name).is_file() for name in CHECKPOINT_FILES)


def remove_checkpoints(folder: Path) -> None:
    """Remove a folder's checkpoints."""
    for name in CHECKPOINT_FILES:
        with writing(folder / name):
            (folder / name).unlink(missing_ok=True)


def write_pickle(path: Path, data: bytes, *, older: Path | None = None) -> None:
    """Write a pickle after its checksum and stamp. A whole file in its place becomes `older`."""
    if older is not None and read_pickle(path) is not None:
        with writing(older):
            path.replace(older)
    body = stamp().encode() + b"\n" + data
    write_bytes(path, hashlib.sha256(body).digest() + body)


def read_pickle(path: Path) -> StampedPickle | None:
    """Return a pickle without loading it, or None if it is missing or damaged."""
    content = _content(path)
    digest = content[:DIGEST_BYTES]
    body = content[DIGEST_BYTES:]
    if hashlib.sha256(body).digest() != digest:
        return None
    first_line, _, data = body.partition(b"\n")
    found = StampedPickle(path, first_line.decode(errors="replace"), data)
    _refuse_newer(path, found.format_version)
    return found


def whole_states(folder: Path) -> Iterator[StampedPickle]:
    """Yield the pickles of the run's state that are whole, the newest first."""
    for name in STATE:
        found = read_pickle(folder / name)
        if found is not None:
            yield found


def write_json(path: Path, data: dict[str, Any], *, older: Path | None = None) -> None:
    """Write data with its format version and checksum. A whole file in its place becomes `older`.

    The file is one JSON object. Its first line holds the checksum of all that follows that line.
    """
    if older is not None and _is_whole_json(_content(path)):
        with writing(older):
            path.replace(older)
    rest = json.dumps(data).encode() + b"}"
    write_bytes(path, _json_head(rest) + b"\n" + rest)


def read_json(path: Path) -> dict[str, Any] | None:
    """Return what `write_json` was given, or None if the file is missing or damaged."""
    content = _content(path)
    try:
        document = json.loads(content)
        format_version = int(document["format_version"])
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    _refuse_newer(path, format_version)
    return document["data"] if _is_whole_json(content) else None


def _json_head(rest: bytes) -> bytes:
    checksum = hashlib.sha256(rest).hexdigest()
    return f'{{"format_version": {FORMAT_VERSION}, "sha256": "{checksum}", "data":'.encode()


def _is_whole_json(content: bytes) -> bool:
    head, _, rest = content.partition(b"\n")
    return head.rstrip() == _json_head(rest)


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None


def _refuse_newer(path: Path, format_version: int) -> None:
    if format_version > FORMAT_VERSION:
        raise InputError(
            f"{path} is a checkpoint of format {format_version}, and this windopt reads up to "
            f"format {FORMAT_VERSION}; upgrade windopt."
        )
