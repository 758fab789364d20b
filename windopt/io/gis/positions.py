"""The positions in a table's rows, which may give each one in several ways."""

import math

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import ANGLE, Unit
from windopt.io.files.access import listed, remark, understood
from windopt.io.gis.frames import Frame
from windopt.io.tables.table import MOST_NAMED, Table
from windopt.model.common.projection import LONLAT, convert, system, system_name

AGREE_M = 20  # degrees beside x and y may be rounded, or of another datum, by this much
SAME_M = 1e-3  # converting a position there and back moves it by less
LEAST_EDIT_M = 1.0  # x and y are often rounded to whole metres
DEGREE_M = 111_320
FEWEST_DECIMALS = 3  # degrees with fewer happen to be round, and were not rounded


def table_positions(table: Table, frame: Frame, crs: str | None) -> tuple[Floats, str | None]:
    """Return a table's positions and their system. Metres are preferred to degrees."""
    has_degrees = "longitude" in table and "latitude" in table
    has_metres = "x" in table and "y" in table
    lacks_both = "x" not in table and "y" not in table
    if lacks_both or (has_degrees and not has_metres):
        return _pair(table, "longitude", "latitude"), LONLAT
    if any(map(ANGLE.find, table["x"].spellings)):
        angles = [table[role].use(role, "degrees").require_numbers(signed=True) for role in "xy"]
        return np.column_stack(angles), LONLAT
    xy = _pair(table, "x", "y")
    own = crs or frame.plain
    if own and not frame.is_geographic(own):
        xy = _in_unit_of(own, xy, table["x"].unit("x"))
    if crs:
        understood(f"its x and y are in {system_name(crs)}.")
        if has_degrees and not frame.is_geographic(crs):
            _note_stale_degrees(table, xy, crs)
    if crs or frame.crs is None:
        return xy, crs
    # windopt writes the local metres beside the user's own, so that a layout reads back exactly.
    if frame.user_crs and "local_x" in table and "local_y" in table:
        local = _as_they_stand(table, "local_x", "local_y")
        same = np.abs(frame.metres(xy, None) - local).max(axis=1) < SAME_M
        if same.all():
            return local, frame.crs
        remark(f"its x and y are used, though local_x and local_y differ in {rows(table, ~same)}.")
    if has_degrees:
        return _metres_or_degrees(table, xy, frame.user_crs or frame.crs)
    return xy, None


def rows(table: Table, chosen: np.ndarray) -> str:
    """Name some of a table's rows as the file numbers them."""
    return listed([f"row {k}" for k in table.columns[0].raw.index[chosen]], MOST_NAMED)


def _pair(table: Table, *roles: str) -> Floats:
    return np.column_stack([table[role].numbers(role, signed=True) for role in roles])


def _as_they_stand(table: Table, *roles: str) -> Floats:
    return np.column_stack([table.places[role][0].parsed for role in roles])


def _in_unit_of(crs: str, xy_m: Floats, stated: Unit | None) -> Floats:
    """Return positions in a system's own unit. With no `stated` unit, they already are."""
    if stated is None:
        return xy_m
    own_m = system(crs).axis_info[0].unit_conversion_factor
    # A heading's "ft" may mean the system's survey foot. The two differ by 2 in a million, which
    # would move a position by metres.
    is_same_unit = math.isclose(stated.factor, own_m, rel_tol=1e-5)
    return xy_m / (stated.factor if is_same_unit else own_m)


def _gaps_m(xy: Floats, degrees: Floats, crs: str) -> Floats:
    """Return how far each row's x and y lie from its degrees, beyond the rounding of those."""
    gaps = np.linalg.norm(convert(degrees, LONLAT, crs) - xy, axis=1)
    gaps_m = gaps * system(crs).axis_info[0].unit_conversion_factor
    for decimals in range(FEWEST_DECIMALS, 7):
        if np.allclose(degrees, degrees.round(decimals), rtol=0, atol=1e-11):
            return np.maximum(gaps_m - DEGREE_M / 10**decimals / math.sqrt(2), 0)
    return gaps_m


def _edited(gaps_m: Floats) -> np.ndarray:
    """Return which rows differ by more than the offset that all rows share, as from a datum."""
    return gaps_m > min(gaps_m.min() + LEAST_EDIT_M, AGREE_M)


def _metres_or_degrees(table: Table, xy: Floats, crs: str) -> tuple[Floats, str]:
    """Choose between x and y of no named system and the degrees beside them."""
    degrees = _pair(table, "longitude", "latitude")
    gaps_m = _gaps_m(xy, degrees, crs)
    apart = gaps_m > AGREE_M
    if apart.all():
        remark(
            "its x and y do not match its longitude and latitude at this site, so those are used. "
            f"They differ in {rows(table, apart)}; to use x and y, remove the other two columns."
        )
        return degrees, LONLAT
    if apart.any():
        raise InputError(
            f"In {rows(table, apart)}, x and y lie up to {gaps_m.max():,.0f} m from the longitude "
            "and latitude, though they agree in the other rows. If you have edited one pair of "
            "columns, remove the other pair."
        )
    _note_edits(table, gaps_m)
    return xy, crs


def _note_stale_degrees(table: Table, xy: Floats, crs: str) -> None:
    """Check x and y of a named system against the degrees beside them, if those are whole."""
    roles = "longitude", "latitude"
    if np.isfinite(_as_they_stand(table, *roles)).all():
        degrees = np.column_stack([table.places[role][0].values(role) for role in roles])
        _note_edits(table, _gaps_m(xy, degrees, crs))


def _note_edits(table: Table, gaps_m: Floats) -> None:
    edited = _edited(gaps_m)
    if edited.any():
        remark(
            f"its x and y are used, though in {rows(table, edited)} they lie up to "
            f"{gaps_m.max():,.0f} m from its longitude and latitude."
        )
