"""Where compiled kernels are kept between runs, and how processes share them."""

import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba

_SOURCES = sorted(Path(__file__).parents[1].rglob("*.py"))
ENGINE_CHECKSUM = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))
PATIENCE_S = 60  # no kernel takes this long to compile, so the process that has its lock is stuck


def enable_caching(kernel: Any) -> Path | None:
    """Let a kernel keep its machine code. Return the folder, or None if none can be written to.

    Numba tries the install and then the user's home. A temporary folder is the last resort.
    """
    config: Any = numba.config
    usual = config.CACHE_DIR
    try:
        kernel.enable_caching()
    except RuntimeError:
        config.CACHE_DIR = str(_spare_folder() or "")
        with suppress(RuntimeError):
            kernel.enable_caching()
    finally:
        config.CACHE_DIR = usual
    folder = kernel.stats.cache_path
    return Path(folder) if folder else None


@contextmanager
def one_process_at_a_time(folder: Path | None, name: str) -> Iterator[None]:
    """Wait while another process compiles this kernel, since it will then be in the cache."""
    with ExitStack() as stack:
        if folder is not None:
            from filelock import FileLock  # only here, as it is slow to import

            with suppress(OSError, NotImplementedError):  # without a lock, both compile it
                stack.enter_context(FileLock(folder / f"{name}.lock", timeout=PATIENCE_S))
        yield


@cache
def _spare_folder() -> Path | None:
    """Return a temporary folder that only this user can write to, if there can be one.

    Cached kernels are code, so a folder that another user has prepared must not be trusted.
    """
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows has one for each user
    try:
        folder = Path(tempfile.gettempdir(), f"windopt-cache-{user}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except OSError:
        return None
    is_private = user is None or (found.st_uid == user and not found.st_mode & 0o077)
    return folder if is_private else None
