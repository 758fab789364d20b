"""WAsP's turbine files (.wtg), which may have a table for each of several air densities."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from windopt.errors import InputError
from windopt.io.common.curves import clean_curve, require_plausible
from windopt.io.files.access import read_xml, remark, understood, xml_number
from windopt.model.turbines.turbine import STANDARD_AIR, Turbine

SAME_AIR = 5e-4  # kg/m³


def read_wtg(path: Path, given: dict[str, Any], air_density: float | None) -> Turbine:
    """Read the table for an air density, or interpolate between the two beside it."""
    root = read_xml(path)
    tables = list(root.iter("performancetable"))
    if not tables:
        raise InputError("There is no <PerformanceTable>; this is not a WAsP turbine file.")
    size = {
        "name": root.get("description") or path.stem,
        "diameter_m": given.get("diameter_m") or xml_number(root, "RotorDiameter"),
        "hub_height_m": given.get("hub_height_m") or xml_number(root, "Height"),
    }
    if "hub_height_m" not in given and len(root.findall(".//height")) > 1:
        remark(f"of its hub heights the first, {size['hub_height_m']:g} m, is used.")
    densities = np.array(
        [xml_number(t, "AirDensity") if t.get("airdensity") else STANDARD_AIR for t in tables]
    )
    wanted = air_density or STANDARD_AIR
    nearest = int(np.abs(densities - wanted).argmin())
    turbine = _turbine(tables[nearest], size)
    own = densities[nearest]
    require_plausible(turbine, "PowerOutput, which must be in W,")
    chosen = f"table {nearest + 1} of {len(tables)}, for air of {own:g} kg/m³"
    if air_density is None or abs(own - wanted) < SAME_AIR:
        has_twin = (densities == own).sum() > 1
        is_assumed = air_density is None and (densities != wanted).any()
        if has_twin or is_assumed:
            remark(f"using {chosen}.")
        else:
            understood(f"using {chosen}.")
    elif densities.min() < wanted < densities.max():
        beyond = np.where((densities - wanted) * (own - wanted) < 0, densities, np.inf)
        other = int(np.abs(beyond - wanted).argmin())
        share = (wanted - own) / (densities[other] - own)
        turbine = _blended(turbine, _turbine(tables[other], size), share)
        remark(
            f"for air of {wanted:g} kg/m³, its tables for {own:g} and {densities[other]:g} are "
            "interpolated."
        )
    else:
        turbine = turbine.in_air(wanted, own)
        remark(f"using {chosen}, with its speeds scaled for {wanted:g}.")
    return turbine.replace(**given)


def _turbine(table: Element, size: dict[str, Any]) -> Turbine:
    names = ("WindSpeed", "PowerOutput", "ThrustCoEfficient")
    rows = np.array([[xml_number(point, n) for n in names] for point in table.iter("datapoint")])
    if len(rows) < 2:
        raise InputError("The <PerformanceTable> needs two or more <DataPoint> elements.")
    speeds, kept, watts = clean_curve("PowerOutput", rows[:, 0], rows[:, 1])
    running = speeds
    limits = table.find("startstopstrategy")
    if limits is not None:
        cuts = xml_number(limits, "LowSpeedCutIn"), xml_number(limits, "HighSpeedCutOut")
        running = np.unique(speeds.clip(*cuts))
    power_kw, ct = (np.interp(running, speeds, values) for values in (watts / 1000, rows[kept, 2]))
    return Turbine(speeds_ms=running, power_kw=power_kw, ct=ct, **size)


def _blended(first: Turbine, second: Turbine, share: float) -> Turbine:
    speeds = np.union1d(first.speeds_ms, second.speeds_ms)
    return first.replace(
        speeds_ms=speeds,
        power_kw=(1 - share) * first.power_at(speeds) + share * second.power_at(speeds),
        ct=(1 - share) * first.ct_at(speeds) + share * second.ct_at(speeds),
    )
