"""Lets one run at a time write to a folder."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from windopt.errors import InputError
from windopt.io.files.access import is_draft, writing

LOCK_NAME = ".lock.draft"  # a draft, so that a folder which holds nothing else counts as empty
_held: set[tuple[int, Path]] = set()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make a folder and keep other runs out of it. A new folder is removed if it stays empty.

    The system frees the lock when a process dies. So any draft that is found in a locked folder
    was left by a run that was killed, and is removed.
    """
    key = (threading.get_ident(), folder.resolve())
    if key in _held:
        yield
        return
    made = [path for path in (folder.absolute(), *folder.absolute().parents) if not path.exists()]
    lock = FileLock(folder / LOCK_NAME, timeout=0)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(
                f"Another run is writing to {folder}; wait until it ends, or choose another folder."
            ) from None
        except NotImplementedError:
            pass  # some network drives have no locks
    _held.add(key)
    try:
        _remove_drafts(folder)
        yield
    finally:
        _held.discard(key)
        with suppress(OSError):  # before letting go, so that nobody else's lock is removed
            (folder / LOCK_NAME).unlink()
        lock.release()
        for path in made:
            with suppress(OSError):
                path.rmdir()


def _remove_drafts(folder: Path) -> None:
    for path in [*folder.glob(".*"), *folder.glob("runs/.*")]:
        if is_draft(path) and path.name != LOCK_NAME:
            with suppress(OSError):
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()
