"""Finds a place for compiled kernels when neither the install nor the home can be written to."""

import os
import tempfile
from functools import cache
from pathlib import Path


@cache
def spare_folder() -> Path | None:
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
