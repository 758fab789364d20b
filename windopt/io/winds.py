"""Wind files: probability tables, Weibull sectors and time series."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from windopt.engine.jit import Floats
from windopt.errors import InputError, note
from windopt.io import iea37
from windopt.io.files import is_yaml, naming
from windopt.io.headers import SPEED_UNITS
from windopt.io.tab import read_tab
from windopt.io.tables import Table, read_table
from windopt.model.checks import MAX_DIRECTIONS, MAX_WIND_BINS, number
from windopt.model.wind import WindRose

FASTEST_MS = 75.0  # faster readings are a logger's marks for missing data
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
COMPASS_DEG = {point: 22.5 * k for k, point in enumerate(_POINTS.split())}
_ROLES = ("direction", "speed", "probability", "weibull_a", "weibull_k", "time")


def read_wind(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    height_m: float | None = None,
    shear: float | None = None,
    columns: Mapping[str, str] | None = None,
) -> WindRose:
    """Read a wind rose from a table, a DataFrame, a WAsP .tab file or an IEA37 file.

    A table's columns tell its kind: direction, speed and probability; direction, frequency,
    weibull_a and weibull_k; or just direction and speed, for a time series. `height_m` is the
    height of the measurements, and `shear` the power law's exponent. `columns` names columns
    that are not recognised, as in {"speed": "Anemometer 2"}.
    """
    if isinstance(source, pd.DataFrame):
        rose = _from_table(read_table(source, _ROLES, columns=columns), "The wind data", height_m)
    else:
        with naming(path := Path(source)):
            if path.suffix.lower() == ".tab":
                rose = read_tab(path)
            elif is_yaml(path):
                rose = iea37.read_wind(path)
            else:
                rose = _from_table(read_table(path, _ROLES, columns=columns), str(path), height_m)
    if shear is not None and height_m is None and rose.height_m is None:
        raise InputError("shear needs the height at which the wind was measured; add it.")
    given = {"height_m": height_m, "shear": shear}
    return rose.replace(**{name: value for name, value in given.items() if value is not None})


def _from_table(table: Table, name: str, height_m: float | None) -> WindRose:
    _check_height(table.headers.get("speed", ""), name, height_m)
    directions = _directions(table)
    weibull = "weibull_a" in table and "weibull_k" in table
    if not weibull and {"weibull_a", "weibull_k"} & set(table.cells) and "time" not in table:
        table.parsed(
            "weibull_k" if "weibull_a" in table else "weibull_a"
        )  # says that it is missing
    steps = np.unique(directions)
    if 3 < len(steps) <= 72 and steps[0] in (0, 1) and (np.diff(steps) == 1).all():
        raise InputError(
            f"{table.headers['direction']!r} numbers the sectors from {steps[0]:g} to "
            f"{steps[-1]:g}; "
            "give the centre of each in degrees."
        )
    if not weibull and ("time" in table or "probability" not in table):
        return _series(table, directions, name)
    table.refuse(
        "direction", ~(np.abs(directions) <= 360), "give degrees up to 360, or a compass point"
    )
    return _weibull(table, directions, name) if weibull else _binned(table, directions, name)


def _check_height(header: str, name: str, height_m: float | None) -> None:
    """Say so if a header like WS_80m names a height that is not the one in use."""
    named = re.search(r"(?<![\d.])(\d{2,3}(?:\.\d)?)(?! ?min|\d)", header)
    if named and height_m is None:
        note(f"{name}: {header!r} is taken as wind at the hub; give its height to shear it there.")
    elif named and abs(float(named[1]) - number("The height", height_m)) > 1:
        note(f"{name}: {header!r} is taken as wind at {height_m} m, the height that was given.")


def _directions(table: Table) -> Floats:
    """Return degrees, with NaN for what is neither a number nor a compass point."""
    degrees = table.parsed("direction") * table.scale(
        "direction", {"rad": 180 / np.pi, "radians": 180 / np.pi}
    )
    angles = np.unique(degrees[np.abs(degrees) <= 360])
    if not table.units["direction"] and len(angles) > 3 and np.abs(angles).max() < 6.3:
        table.refuse(
            "direction",
            degrees % 1 > 0,
            "the column looks like radians, so add (rad) or (deg) to its header",
        )
    words = table.cells["direction"][np.isnan(degrees)].str.lower()
    letters = words.str.replace(r"orth|ast|outh|est|[\s-]", "", regex=True)
    degrees[np.isnan(degrees)] = letters.map(COMPASS_DEG).to_numpy(float)
    return degrees


def _series(table: Table, directions: Floats, name: str) -> WindRose:
    speeds = table.parsed("speed") * table.scale("speed", SPEED_UNITS)
    if (
        "time" not in table
        and len(table) <= MAX_DIRECTIONS
        and table.others
        and _is_grid(directions, speeds)
    ):
        raise InputError(
            f"This looks like a table of wind bins, but {table.others[0]!r} is not known as their "
            "probability; rename that column, or choose it with `columns`."
        )
    signed = ((directions < -1) & (directions >= -180) & (directions != -99)).any() and not (
        (directions > 180) & (directions <= 360)
    ).any()
    aimed = (directions <= 360) & (directions >= (-180 if signed else 0))
    measured = (speeds >= 0) & (speeds <= FASTEST_MS)
    good = measured & (aimed | (speeds == 0))  # a calm has no direction, but counts
    if not (good & aimed).any():
        table.refuse("speed", ~measured, "no row has a usable speed and direction")
        table.refuse("direction", ~aimed, "no row has a usable speed and direction")
    if not good.all():
        note(
            f"{name}: dropped {(~good).sum():,} of {len(good):,} records with a missing or "
            f"impossible speed or direction; the first is {table.row(int(good.argmin()))}."
        )
    directions = np.where(aimed, directions, (directions[aimed] % 360).min())
    return WindRose.from_series(directions[good], speeds[good])


def _is_grid(directions: Floats, speeds: Floats) -> bool:
    """Return whether directions are even steps, each with equally many different speeds."""
    steps, rows = np.unique(directions, return_counts=True)
    pairs = len(np.unique(np.column_stack([directions, speeds]), axis=0))
    even = len(steps) > 1 and np.ptp(np.diff(steps)) < 0.1 and np.ptp(rows) == 0
    return bool(even and len(speeds) == pairs > 3)


def _distinct_rows(
    table: Table, directions: Floats, keys: list[Floats], values: list[Floats], name: str
) -> np.ndarray:
    """Return which rows to keep. North may be given as both 0° and 360°, if the rows agree."""
    bins = pd.DataFrame(np.column_stack([directions.round(6) % 360, *keys, *values]))
    place = list(range(1 + len(keys)))
    repeated = bins.duplicated(place).to_numpy()
    echo = (
        bins.duplicated().to_numpy() & ~bins[place].assign(given=directions).duplicated().to_numpy()
    )
    table.refuse(
        "direction",
        repeated & ~echo,
        "an earlier row is for the same wind (0° and 360° are the same); keep one, or add them up",
    )
    if echo.any():
        note(
            f"{name}: 0° and 360° are the same direction, so {table.row(int(echo.argmax()))} "
            "is not counted again."
        )
    return ~echo


def _weibull(table: Table, directions: Floats, name: str) -> WindRose:
    frequency = table.numbers("probability")
    shape = []
    for role in "weibull_a", "weibull_k":
        values = np.where(frequency > 0, table.parsed(role), 1.0)
        table.refuse(
            role, ~(values > 0) | np.isinf(values), "a sector with wind needs a positive value"
        )
        shape.append(values * table.scale(role, SPEED_UNITS))
    kept = _distinct_rows(table, directions, [], [frequency, *shape], name)
    share = _shares(table, frequency[kept], name)
    order = np.argsort(directions[kept] % 360)
    a, k = (values[kept][order] for values in shape)
    return WindRose.from_weibull(directions[kept][order], share[order] / share.sum(), a, k)


def _binned(table: Table, directions: Floats, name: str) -> WindRose:
    speeds = table.numbers("speed") * table.scale("speed", SPEED_UNITS)
    probability = table.numbers("probability")
    kept = _distinct_rows(table, directions, [speeds], [probability], name)
    share, directions, speeds = (
        _shares(table, probability[kept], name),
        directions[kept] % 360,
        speeds[kept],
    )
    order = np.lexsort([speeds, directions])
    distinct, first, row = np.unique(directions[order], return_index=True, return_inverse=True)
    column = np.arange(len(row)) - first[row]
    if column.max() == 0 and re.search("(?i)mean|avg|average", header := table.headers["speed"]):
        note(
            f"{name}: the wind is taken to blow at exactly {header!r}, which misjudges the energy "
            "of a wind that varies; give each sector's weibull_a and weibull_k instead."
        )
    if len(distinct) * (column.max() + 1) > MAX_WIND_BINS:
        raise InputError(f"The table has more than the limit of {MAX_WIND_BINS:,} wind bins.")
    speed_table, share_table = np.zeros((2, len(distinct), column.max() + 1))
    speed_table[row, column], share_table[row, column] = speeds[order], share[order]
    return WindRose(distinct, speed_table, share_table)


def _shares(table: Table, values: Floats, name: str) -> Floats:
    """Return fractions, percentages or counts as probabilities."""
    total, header = values.sum(), table.headers["probability"]
    if total == 0:
        raise InputError(f"{header!r} is 0 in every row; some wind must blow.")
    whole = (values == values.round()).all()
    if re.search("count|hours|occurrence|weight|records", header, re.IGNORECASE):
        return values / total
    if table.units["probability"] == "pct" or (90 <= total <= 105 and not whole):
        values, total = values / 100, total / 100
    if total > 1.05:
        if total < 10 and not whole:
            note(f"{name}: {header!r} sums to {total:.4g}, and has been scaled to sum to 1.")
        return values / total
    if abs(total - 1) > 0.02:
        note(f"{name}: {header!r} sums to {total:.1%} of the time, not 100%.")
    return values
