"""Checkpoints: a run's whole state between two generations, as a checksummed pickle."""

import hashlib
import pickle
from importlib.metadata import version
from pathlib import Path
from typing import Any

import cloudpickle

from windopt.errors import InputError, note
from windopt.io.files.access import naming, write_bytes, writing
from windopt.runs.stored.old_checkpoint import read_first_format

NEWEST, OLDER = "checkpoint.pickle", "checkpoint-older.pickle"


def _stamp() -> bytes:
    return f"windopt {version('windopt')} with pymoo {version('pymoo')} (format 2)".encode()


def has_checkpoint(folder: Path) -> bool:
    """Return whether a folder holds an unfinished run."""
    return (folder / NEWEST).is_file() or (folder / OLDER).is_file()


def write_checkpoint(folder: Path, state: Any) -> None:
    """Save a state, and keep the one before it. There is a good one on disk at every moment."""
    body = _stamp() + b"\n" + cloudpickle.dumps(state)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        if _body(folder / NEWEST):
            (folder / NEWEST).replace(folder / OLDER)
    write_bytes(folder / NEWEST, hashlib.sha256(body).digest() + body)


def remove_checkpoints(folder: Path) -> None:
    """Remove a folder's checkpoints."""
    for name in OLDER, NEWEST:
        (folder / name).unlink(missing_ok=True)


def _body(path: Path) -> bytes | None:
    """Return a checkpoint's content, if it exists and is whole."""
    data = path.read_bytes() if path.is_file() else b""
    return data[32:] if hashlib.sha256(data[32:]).digest() == data[:32] else None


def read_checkpoint(folder: Path) -> Any:
    """Return the newest good state. That of release 0.1.0 comes as a `Remainder`."""
    with naming(folder / NEWEST):
        if (body := _body(folder / NEWEST)) is None:
            if (body := _body(folder / OLDER)) is None:
                raise InputError("The checkpoint is damaged, and there is no older one; run again.")
            if (folder / NEWEST).exists():
                note(f"{folder / NEWEST} is damaged, so the run goes on from the one before.")
        stamp, _, state = body.partition(b"\n")
        if stamp.startswith(b"windopt 0.1.0 ") and b"format" not in stamp:
            return read_first_format(state)
        if stamp != _stamp():
            raise InputError(f"It was written by {stamp.decode()}; resume it with those versions.")
        try:
            return pickle.loads(state)
        except (ImportError, AttributeError) as error:
            raise InputError(f"It needs code that cannot be imported here: {error}.") from None
