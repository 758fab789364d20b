"""Lets one run at a time write to a folder."""

import errno
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from windopt.errors import InputError, note
from windopt.io.files.access import is_draft, writing
from windopt.io.files.replacing import undo_half_done

LOCK_NAME = ".lock.draft"  # a draft, so that a folder which holds nothing else counts as empty
# What network drives and shared folders answer if they have no locks.
_NO_LOCKS = {errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.ENOSYS, errno.EINVAL}
# In place of a lock, a newer filelock would leave a marker file, which outlives a killed run.
_OPTIONS: dict[str, Any] = {}
if hasattr(BaseFileLock, "fallback_to_soft"):
    _OPTIONS["fallback_to_soft"] = False
_held: set[tuple[int, Path]] = set()


def is_held(folder: Path) -> bool:
    """Return whether this thread is within `locked` for a folder."""
    return _key(folder) in _held


@contextmanager
def locked(folder: Path, *, quiet: bool = False) -> Iterator[None]:
    """Make a folder and keep other runs out of it. A new folder is removed if it stays empty.

    The system frees the lock when a process dies. So any draft that is found in a locked folder
    was left by a run that was killed, and is removed. A drive without locks gets a note, unless
    `quiet` is set.
    """
    if is_held(folder):
        yield
        return
    key = _key(folder)
    made = [path for path in (folder.absolute(), *folder.absolute().parents) if not path.exists()]
    lock = FileLock(folder / LOCK_NAME, timeout=0, **_OPTIONS)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        has_lock = _acquire(lock, folder)
    _held.add(key)
    try:
        undo_half_done(folder)
        if has_lock:
            _remove_drafts(folder)
        elif not quiet:
            note(
                f"{folder} is on a drive without file locks, so windopt cannot keep other runs "
                "out of it. Let only one run write there at a time."
            )
        yield
    finally:
        _held.discard(key)
        with suppress(OSError):  # before letting go, so that nobody else's lock is removed
            (folder / LOCK_NAME).unlink()
        lock.release()
        for path in made:
            with suppress(OSError):
                path.rmdir()


def _key(folder: Path) -> tuple[int, Path]:
    return threading.get_ident(), folder.resolve()


def _acquire(lock: BaseFileLock, folder: Path) -> bool:
    """Take a folder's lock, and return whether its drive has locks at all."""
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run is writing to {folder}; wait until it ends, or choose another folder."
        ) from None
    except NotImplementedError:
        return False
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        return False
    return True


def _remove_drafts(folder: Path) -> None:
    for path in [*folder.glob(".*"), *folder.glob("runs/.*")]:
        if is_draft(path) and path.name != LOCK_NAME:
            with suppress(OSError):
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()
