"""Turbines: built in, or from a table, a WAsP .wtg file or an IEA37 file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from windopt.engine.jit import Floats
from windopt.errors import InputError, note, unknown
from windopt.io import iea37
from windopt.io.files import is_yaml, naming, read_xml, xml_number
from windopt.io.headers import SPEED_UNITS
from windopt.io.tables import Table, read_table
from windopt.model.checks import number
from windopt.model.reference import TURBINES
from windopt.model.turbine import MAX_CT, Turbine

AIR_DENSITY = 1.225  # kg/m³
KW_IN = {"w": 1e-3, "kw": 1.0, "mw": 1e3}
UNIT_NAMES = {"w": "W", "kw": "kW", "mw": "MW"}


def read_turbine(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    diameter_m: float | None = None,
    hub_height_m: float | None = None,
    ct: float | None = None,
    power_unit: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Turbine:
    """Return a built-in turbine by its name, or read one from a file or a DataFrame.

    A table has columns speed, power and ct, and needs `diameter_m` and `hub_height_m`. `ct` is a
    constant to use instead of a column. `power_unit` is "W", "kW" or "MW", for a header that
    does not say. `columns` names columns that are not recognised, as in {"power": "Output A"}.
    """
    given = {"diameter_m": diameter_m, "hub_height_m": hub_height_m, "ct": ct}
    changes = {name: value for name, value in given.items() if value is not None}
    if isinstance(source, str) and source.lower() in TURBINES:
        return TURBINES[source.lower()].replace(**changes)
    if isinstance(source, pd.DataFrame):
        return _from_table(source, "turbine", changes, power_unit, columns)
    path = Path(source)
    if not path.suffix and not path.exists():
        raise unknown("turbine", str(source), TURBINES)
    with naming(path):
        if path.suffix.lower() == ".wtg":
            return _from_wtg(path, changes)
        if is_yaml(path):
            return iea37.read_turbine(path).replace(**changes)
        return _from_table(path, path.stem, changes, power_unit, columns)


def _from_table(
    source: Path | pd.DataFrame,
    name: str,
    given: dict[str, Any],
    power_unit: str | None,
    columns: Mapping[str, str] | None,
) -> Turbine:
    table = read_table(source, ("speed", "power", "ct"), columns=columns)
    if not {"diameter_m", "hub_height_m"} <= set(given):
        raise InputError(
            "A table of curves does not give the turbine's size; add its diameter and hub height."
        )
    speeds = table.numbers("speed") * table.scale("speed", SPEED_UNITS)
    table.refuse("speed", pd.Series(speeds).duplicated().to_numpy(), "each speed may stand once")
    power, order = table.numbers("power"), np.argsort(speeds)
    unit = _power_unit(
        table, speeds, power, number("The diameter", given["diameter_m"]), power_unit
    )
    if "ct" not in given:
        ct = table.numbers("ct") * table.scale("ct", {"pct": 0.01})
        table.refuse("ct", ct > MAX_CT, "a thrust coefficient is a fraction, such as 0.8")
        given = given | {"ct": ct[order]}
    return Turbine(name=name, speeds_ms=speeds[order], power_kw=power[order] * KW_IN[unit], **given)


def _power_unit(
    table: Table, speeds: Floats, power: Floats, diameter_m: float, given: str | None
) -> str:
    """Return the unit of the power column, which must suit a rotor of this size."""
    header, moving = table.headers["power"], speeds >= min(4, speeds.max())
    wind_kw = 0.5e-3 * AIR_DENSITY * np.pi * diameter_m**2 / 4 * speeds[moving] ** 3
    share = float((power[moving] / wind_kw.clip(1e-9)).max())
    stated = table.units["power"] if given is None else str(given).lower()
    if given is not None and stated not in KW_IN:
        raise unknown("power_unit", given, UNIT_NAMES.values())
    if stated in KW_IN:
        if not 0.005 < share * KW_IN[stated] < 3:
            raise InputError(
                f"In {UNIT_NAMES[stated]}, {header!r} is at best {share * KW_IN[stated]:.2g} "
                "times the power of the "
                f"wind through a {diameter_m:g} m rotor; check the unit and the diameter."
            )
        if not 0.15 < share * KW_IN[stated] < 0.65:
            note(
                f"{header!r} peaks at {share * KW_IN[stated]:.0%} of the power of the wind through "
                f"a {diameter_m:g} m rotor, where real ones reach 40% to 50%; check the diameter."
            )
        return stated
    for unit, kw in KW_IN.items():
        if 0.25 < share * kw < 0.65 and not stated:  # real rotors peak within this range
            note(
                f"{header!r} gives no unit; only {UNIT_NAMES[unit]} suits a {diameter_m:g} m rotor."
            )
            return unit
    raise InputError(
        f"The unit of {header!r} cannot be told; name the column power_kw, power_mw or power_w, "
        "or give power_unit."
    )


def _from_wtg(path: Path, given: dict[str, Any]) -> Turbine:
    """Read the first of the performance tables that are nearest to standard air."""
    root = read_xml(path)
    tables = list(root.iter("performancetable"))
    if not tables:
        raise InputError("There is no <PerformanceTable>; this is not a WAsP turbine file.")
    densities = [
        float(xml_number(t, "AirDensity")) if t.get("airdensity") else AIR_DENSITY for t in tables
    ]
    chosen = int(np.abs(np.subtract(densities, AIR_DENSITY)).argmin())
    if len(tables) > 1:
        note(
            f"{path}: using table {chosen + 1} of {len(tables)}, for air of "
            f"{densities[chosen]:g} kg/m³."
        )
    names = ("WindSpeed", "PowerOutput", "ThrustCoEfficient")
    rows = sorted(
        [xml_number(point, name) for name in names] for point in tables[chosen].iter("datapoint")
    )
    if len(rows) < 2:
        raise InputError("The <PerformanceTable> needs two or more <DataPoint> elements.")
    speeds, watts, ct = np.array(rows).T
    running = speeds
    if (limits := tables[chosen].find("startstopstrategy")) is not None:
        cuts = xml_number(limits, "LowSpeedCutIn"), xml_number(limits, "HighSpeedCutOut")
        running = np.unique(speeds.clip(*cuts))
    found: dict[str, Any] = {
        "diameter_m": given.get("diameter_m") or xml_number(root, "RotorDiameter"),
        "hub_height_m": given.get("hub_height_m") or xml_number(root, "Height"),
        "power_kw": np.interp(running, speeds, watts) / 1000,
        "ct": np.interp(running, speeds, ct),
    }
    return Turbine(name=root.get("description") or path.stem, speeds_ms=running, **found | given)
