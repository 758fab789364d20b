"""Turbines: built in, or from a table, or from a WAsP, FLORIS, windIO or IEA37 file."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from windopt.errors import InputError, unknown
from windopt.io.benchmarks import iea37
from windopt.io.common.curves import clean_curve, require_plausible
from windopt.io.common.units import POWER, Unit
from windopt.io.files.access import is_yaml, naming, remark, suffix_of, understood
from windopt.io.tables.columns import Column
from windopt.io.tables.header_search import TableKind
from windopt.io.tables.headers import FOOT_M
from windopt.io.tables.table import Table, read_table
from windopt.io.turbines.floris import is_floris_turbine, read_floris_turbine
from windopt.io.turbines.wtg import read_wtg
from windopt.io.windio import turbine as windio_turbine
from windopt.io.windio.document import Tracked, load, note_unread, tracked
from windopt.model.common.checks import number
from windopt.model.turbines.reference import TURBINES
from windopt.model.turbines.turbine import MAX_CT, STANDARD_AIR, Turbine, as_air_density

REAL_CP = (0.25, 0.65)  # real rotors peak within this range
NORMALISED_PEAK = 1.05  # a curve that peaks below this is a share of the rated power
SAME_SIZE_M = 1.0  # a title may round the rotor's size
EARLIEST_CUT_OUT_MS = 17.0  # a curve that ends sooner may just have been cut short
CURVES = TableKind(
    roles=("speed", "power", "ct"),
    example="speed,power_kw,ct",
    harmless=r"^(?:c ?p|power coef\w*|thrust|torque|rpm|(?:rotor|generator) speed|pitch.*|tsr|"
    r"id|index|no|nr|unnamed @|sound.*|noise.*)$",
)
_SHARES = r"pct.*|p ?u|1|normali[sz]ed|rel(?:ative)?|fraction.*"
_TITLE_AIR = (
    r"(?im)(?:density|rho|ρ)(?:\D|(?<=m)\^?-?3){0,24}([01][.,]\d+)|([01][.,]\d+)(?= ?kg ?/? ?m)"
    r"|^([01][.,]\d+)$"
)
_TITLE_SIZE = r"(?i)\b(?:{})(?: ?[(\[](m|ft)[)\]])?[\s:=,;]{{0,6}}(\d+(?:[.,]\d+)?) ?(m|ft)?\b"
_SIZE_NAMES = {"diameter_m": "(?:rotor[ _])?diameter", "hub_height_m": "hub[ _-]?height"}


def read_turbine(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    diameter_m: float | None = None,
    hub_height_m: float | None = None,
    ct: float | None = None,
    power_unit: str | None = None,
    columns: Mapping[str, str] | None = None,
    air_density: float | None = None,
) -> Turbine:
    """Return a built-in turbine by its name, or read one from a file or a DataFrame.

    The built-in turbines are "v80", "dtu-10mw", "iea37-3.35mw", "iea37-10mw", "mosetti" and
    "kusiak". A table has the columns speed, power and ct, which is the thrust coefficient.

    Args:
        source: A built-in name, a pandas DataFrame, or a file: a table such as a CSV file or a
            workbook, a WAsP .wtg file, or a FLORIS, windIO or IEA Wind Task 37 file.
        diameter_m: The rotor's diameter in metres. A table needs it, unless its title gives it.
            Other sources have their own, which this replaces.
        hub_height_m: The hub's height in metres, likewise.
        ct: One thrust coefficient for all speeds, such as 0.8, to use instead of the source's.
        power_unit: "W", "kW" or "MW", for a table whose header does not say. By default it is the
            header's unit, or else the only one that suits a rotor of this size.
        columns: The headings of a table's columns that are not recognised, by their roles
            "speed", "power" and "ct", as in {"power": "Output A"}.
        air_density: The density of the site's air in kg/m³, which the curves are corrected for.
            By default they are used as they are; of a .wtg file's several tables, that is the one
            nearest to standard air.

    Returns:
        The `Turbine`.

    Raises:
        InputError: The name is unknown, or the file cannot be read or understood.

    Examples:
        >>> wo.read_turbine("v80", hub_height_m=100)
        Turbine('v80', 80 m rotor, 100 m hub)
        >>> table = "problems/template/turbine.csv"
        >>> turbine = wo.read_turbine(table, diameter_m=80, hub_height_m=70)
        >>> turbine.power_at([8, 12]).tolist()
        [696.0, 1866.0]
    """
    given = {"diameter_m": diameter_m, "hub_height_m": hub_height_m, "ct": ct}
    changes = {name: value for name, value in given.items() if value is not None}
    air_density = None if air_density is None else as_air_density(air_density)
    if isinstance(source, str) and source.lower() in TURBINES:
        return _in_air(TURBINES[source.lower()].replace(**changes), air_density)
    if isinstance(source, pd.DataFrame):
        with read_table(source, CURVES, columns) as table:
            return _from_table(table, {"name": "turbine"} | changes, power_unit, air_density)
    path = Path(source)
    if not path.suffix and not path.exists():
        raise unknown("turbine", str(source), TURBINES)
    with naming(path):
        if not is_yaml(path) and suffix_of(path) != ".wtg":
            with read_table(path, CURVES, columns) as table:
                return _from_table(table, {"name": path.stem} | changes, power_unit, air_density)
        if power_unit or columns:
            remark("it is no table, so `power_unit` and `columns` do not apply.")
        if not is_yaml(path):
            return read_wtg(path, changes, air_density)
        document = tracked(load(path))
        if "definitions" in document:
            return _in_air(iea37.read_turbine(path).replace(**changes), air_density)
        if is_floris_turbine(document):
            turbine, own = read_floris_turbine(document, changes)
            _note_own_air(own, air_density)
            return _in_air(turbine, air_density, own)
        if "performance" not in document:
            raise InputError(_why_no_turbine(document))
        turbine = windio_turbine.read_turbine(document)
        note_unread(document)
        return _in_air(turbine.replace(**changes), air_density)


def _why_no_turbine(document: Tracked) -> str:
    if "farm" in document and "flow_field" in document:
        return "This is FLORIS's main input file; give the turbine's own file, which it names."
    if "wind_farm" in document or "layouts" in document:
        return "This is a whole windIO plant; give its turbine's file, or open it as a scenario."
    if "components" in document or "assembly" in document:
        return "This windIO file has a turbine's design, but no power curve; give that as a table."
    return (
        "This YAML file is no turbine of windIO (with `performance`), FLORIS (with "
        "`power_thrust_table`) or IEA37 (with `definitions`); give one of those, or a table."
    )


def _note_own_air(own: float, air_density: float | None) -> None:
    if own != STANDARD_AIR:
        outcome = "corrected from that" if air_density else "used as they are"
        remark(f"it gives an air density of {own:g} kg/m³; the curves are {outcome}.")


def _titled_size(prose: list[str], given: dict[str, Any]) -> dict[str, float]:
    """Return the diameter and the hub height that a title gives, unless they are `given`."""
    size = {}
    for key, names in _SIZE_NAMES.items():
        found = re.findall(_TITLE_SIZE.format(names), "\n".join(prose))
        lengths_m = {
            float(value.replace(",", ".")) * (FOOT_M if "ft" in (before + after).lower() else 1)
            for before, value, after in found
        }
        if len(lengths_m) != 1:
            continue
        length_m = lengths_m.pop()
        says = f"its title gives a {key.removesuffix('_m').replace('_', ' ')} of {length_m:g} m"
        if key not in given:
            size[key] = length_m
            remark(f"{says}, which is used.")
        elif abs(number(key, given[key]) - length_m) > SAME_SIZE_M:
            remark(f"{says}, but the given {given[key]} m is used.")
    return size


def _in_air(turbine: Turbine, air_density: float | None, own: float = STANDARD_AIR) -> Turbine:
    if air_density in (None, own):
        return turbine
    peak = turbine.peak_power_coefficient * STANDARD_AIR / own
    understood(
        f"the curves are corrected from air of {own:g} kg/m³ to {air_density:g}; "
        f"in their own air, the peak power coefficient is {peak:.2f}."
    )
    return turbine.in_air(air_density or own, own)


def _from_table(
    table: Table, given: dict[str, Any], power_unit: str | None, air_density: float | None
) -> Turbine:
    given = _titled_size(table.prose, given) | given
    if not {"diameter_m", "hub_height_m"} <= set(given):
        raise InputError(
            "A table of curves does not give the turbine's size; add its diameter and hub height."
        )
    column = table["power"]
    speeds = table["speed"].numbers("speed")
    speeds, rows, power = clean_curve(
        repr(column.heading), speeds, column.require_numbers(signed=True), column.row
    )
    if "ct" not in given:
        ct = table["ct"].numbers("ct", signed=True)
        table["ct"].refuse((ct < 0) & (column.parsed > 0), "it must not be negative")
        table["ct"].refuse(ct > MAX_CT, "a thrust coefficient is a fraction, such as 0.8")
        given = given | {"ct": ct[rows].clip(0)}
    turbine = Turbine(speeds_ms=speeds, power_kw=power, **given)
    unit = _power_unit(column, turbine, power_unit)
    turbine = turbine.replace(power_kw=power * unit.factor)
    require_plausible(turbine, f"In {unit.name}, {column.use('power', unit.name).heading!r}")
    if speeds[-1] < EARLIEST_CUT_OUT_MS and power[-1] > 0:
        remark(f"the curve ends at {speeds[-1]:g} m/s, so the turbine is taken to stop there.")

    titled = re.search(_TITLE_AIR, "\n".join([column.heading, *table.prose]))
    own = float(titled[titled.lastindex or 0].replace(",", ".")) if titled else STANDARD_AIR
    _note_own_air(own, air_density)
    return _in_air(turbine, air_density, own)


def _power_unit(column: Column, as_kw: Turbine, given: str | None) -> Unit:
    """Return the unit that is given, or else the only one that suits a rotor of this size."""
    if given is not None:
        unit = POWER.find(str(given).lower())
        if unit is None:
            raise unknown("power_unit", given, [unit.name for unit in POWER.units])
        return unit
    is_share = as_kw.power_kw.max() <= NORMALISED_PEAK
    in_shares = any(re.fullmatch(_SHARES, spelling) for spelling in column.spellings)
    unit = None if in_shares else column.unit("power")
    if unit:
        return unit
    if not in_shares:
        for unit in POWER.units:
            if REAL_CP[0] < as_kw.peak_power_coefficient * unit.factor < REAL_CP[1]:
                rotor = f"a {as_kw.diameter_m:g} m rotor"
                remark(f"{column.heading!r} gives no unit; only {unit.name} suits {rotor}.")
                return unit
    if is_share or in_shares:
        raise InputError(
            f"{column.heading!r} seems to be a share of the rated power; multiply it by the "
            "rating, and name the column power_kw."
        )
    raise InputError(
        f"The unit of {column.heading!r} cannot be told; name the column power_kw, power_mw or "
        "power_w, or give power_unit."
    )
