"""Checks that a GeoPackage holds only its own data, before GDAL opens it.

A GeoPackage is an SQLite database. GDAL's SQLite has virtual tables and functions that open other
files and hosts. Python's has none, so whatever it can compile stays within the file.
"""

import re
import sqlite3
from contextlib import closing
from itertools import chain
from pathlib import Path

from windopt.errors import InputError
from windopt.model.common.projection import names_a_file

_GEOMETRY_FUNCTION = r"(?i)\b(?:ST_\w+|AsGPB|CastAutomagic|GeomFromGPB)\b"
# A view may be stale, and these modules only index the file's own tables.
_HARMLESS = (
    r"(?i)no such (?:table|column): .*"
    r"|no such module: (?:rtree|fts\d|Virtual(?:SpatialIndex|Elementary|KNN2?))"
)


def check_geopackage(file: Path) -> None:
    """Raise an error unless a database is a GeoPackage that refers to nothing outside itself."""
    real = file.resolve()
    has_log = real.with_name(f"{real.name}-wal").exists()
    address = f"{real.as_uri()}?{'mode=ro' if has_log else 'immutable=1'}"
    try:
        with closing(sqlite3.connect(address, uri=True)) as database:
            database.text_factory = lambda data: data.decode(errors="replace")
            _check_tables(database)
            systems = database.execute("SELECT * FROM gpkg_spatial_ref_sys").fetchall()
    except sqlite3.Error as error:
        raise InputError(f"It is no readable GeoPackage ({error}); export it again.") from None
    for cell in chain.from_iterable(systems):
        if names_a_file(cell.decode("latin-1") if isinstance(cell, bytes) else str(cell)):
            raise InputError(
                "One of its coordinate systems refers to another file, which windopt does not "
                "open; export it again in a system with a code, like EPSG:25832."
            )


def _check_tables(database: sqlite3.Connection) -> None:
    query = "SELECT name, sql FROM sqlite_master WHERE lower(type) IN ('table', 'view')"
    tables = database.execute(query).fetchall()
    for function in set(re.findall(_GEOMETRY_FUNCTION, str(tables))):
        database.create_function(function, -1, lambda *_: None, deterministic=True)
    database.set_authorizer(_deny_recursion)
    for name, _ in tables:
        quoted = str(name).replace('"', '""')
        try:
            database.execute(f'EXPLAIN SELECT * FROM "{quoted}"')
        except sqlite3.Error as error:
            if not re.fullmatch(_HARMLESS, str(error)):
                raise InputError(
                    f"Its table {name!r} is not plain data, and could refer to other files "
                    f"({error}); export the layers that you need to a new GeoPackage."
                ) from None


def _deny_recursion(action: int, *_: str | None) -> int:
    """A recursive view need never end."""
    return sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_RECURSIVE else sqlite3.SQLITE_OK
