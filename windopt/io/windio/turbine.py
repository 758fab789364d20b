"""The turbine of a windIO system."""

from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.curves import clean_curve, require_plausible
from windopt.io.files.access import remark, understood
from windopt.io.files.documents import dig
from windopt.model.common.checks import array, number
from windopt.model.turbines.turbine import STANDARD_AIR, Turbine, wind_power_kw

CP_STEP_MS = 0.1
CUBIC_STEP_MS = 0.02  # close enough for straight lines to follow a cubic
NOTED_GAP_MS = 0.5  # by which the thrust curve may fall short of the power curve without a note
NOTED_CAP = 1.01  # a curve that passes its rating by less was only rounded


def read_turbine(given: Any) -> Turbine:
    """Return a turbine with its rated power, cut-in and cut-out applied."""
    performance = dig(given, "performance")
    diameter_m = number("rotor_diameter", dig(given, "rotor_diameter"))
    cubic = not {"power_curve", "Cp_curve"} & set(performance)
    speeds, power_kw, key = _power(performance, diameter_m)
    turbine = Turbine(
        name=given.get("name", "turbine"),
        diameter_m=diameter_m,
        hub_height_m=dig(given, "hub_height"),
        speeds_ms=speeds,
        power_kw=power_kw,
        cubic=cubic,
        ct=0,
    )
    unit = "as fractions" if key == "Cp_values" else "in W"
    require_plausible(turbine, f"{key}, which must be {unit},")
    understood(f"the turbine's power from {key}, and its thrust from Ct_curve.")
    if not cubic:
        turbine = _within_limits(turbine, performance)

    # Power and thrust need the same speeds.
    ct_speeds, ct = _curve(performance, "Ct")
    speeds = turbine.speeds_ms
    cut_in = speeds[turbine.power_kw > 0][0]
    if ct_speeds[0] > cut_in + NOTED_GAP_MS or ct_speeds[-1] < speeds[-1] - NOTED_GAP_MS:
        covered = f"{ct_speeds[0]:g} to {ct_speeds[-1]:g} m/s"
        remark(f"Ct_curve covers only {covered}; beyond that, there is no wake.")
    steps = np.arange(speeds[0], speeds[1], CUBIC_STEP_MS) if cubic else speeds
    both = np.union1d(np.union1d(speeds, steps), ct_speeds.clip(speeds[0], speeds[-1]))
    thrust = np.interp(both, ct_speeds, ct, left=0, right=0)
    if np.ptp(thrust) == 0 and (cubic or ct_speeds[0] == 0):
        return turbine.replace(ct=thrust[0])
    return turbine.replace(speeds_ms=both, power_kw=turbine.power_at(both), ct=thrust, cubic=False)


def _curve(performance: Any, name: str) -> tuple[Floats, Floats]:
    speeds = array(name, dig(performance, f"{name}_curve/{name}_wind_speeds"))
    values = array(name, dig(performance, f"{name}_curve/{name}_values"), signed=True)
    if (
        speeds.ndim != 1
        or speeds.shape != values.shape
        or len(speeds) < 2
        or (np.diff(speeds) < 0).any()
    ):
        raise InputError(f"{name}_curve needs a value for each of its rising wind speeds.")
    speeds, _, values = clean_curve(f"{name}_values", speeds, values)
    return speeds, values


def _power(performance: Any, diameter_m: float) -> tuple[Floats, Floats, str]:
    """Return speeds, the power at each in kW, and the key that it comes from."""
    if "power_curve" in performance:
        speeds, watts = _curve(performance, "power")
        return speeds, watts / 1000, "power_values"
    if "Cp_curve" in performance:
        cp_speeds, cp = _curve(performance, "Cp")
        speeds = np.union1d(cp_speeds, np.arange(cp_speeds[0], cp_speeds[-1], CP_STEP_MS).round(9))
        given = performance.get("generator_efficiency", 1)
        share = np.interp(speeds, cp_speeds, cp) * number("generator_efficiency", given, most=1)
        understood(f"Cp_values are turned into power for air of {STANDARD_AIR} kg/m³.")
        return speeds, share * wind_power_kw(diameter_m, speeds), "Cp_values"
    speeds = array(
        "speeds", [dig(performance, f"{k}_wind_speed") for k in ("cutin", "rated", "cutout")]
    )
    rated_kw = number("rated_power", dig(performance, "rated_power")) / 1000
    return speeds, rated_kw * np.array([0, 1, 1]), "rated_power"


def _within_limits(turbine: Turbine, performance: Any) -> Turbine:
    first, last = turbine.speeds_ms[[0, -1]]
    cut_in = number("cutin_wind_speed", performance.get("cutin_wind_speed", first), zero=True)
    cut_out = number("cutout_wind_speed", performance.get("cutout_wind_speed", last))
    if max(cut_in, first) >= min(cut_out, last):
        raise InputError("The curve has no speeds between cutin_wind_speed and cutout_wind_speed.")
    speeds = np.unique(turbine.speeds_ms.clip(cut_in, cut_out))
    power_kw = turbine.power_at(speeds)
    if cut_out > last and power_kw[-1] > 0:
        remark(f"the curve ends at {last:g} m/s; its last power is held up to cutout_wind_speed.")
        speeds = np.append(speeds, cut_out)
        power_kw = np.append(power_kw, power_kw[-1])
    performance.get("rated_wind_speed")  # marks it as read: it follows from the curve
    if "rated_power" in performance:
        rated_kw = number("rated_power", performance["rated_power"]) / 1000
        if rated_kw < power_kw.max() / 100:
            raise InputError(f"rated_power is {1000 * rated_kw:g}, but it must be in W.")
        if power_kw.max() > NOTED_CAP * rated_kw:
            remark(f"the curve reaches {power_kw.max():,.0f} kW, and is capped at rated_power.")
        speeds, power_kw = _capped(speeds, power_kw, rated_kw)
    return turbine.replace(speeds_ms=speeds, power_kw=power_kw)


def _capped(speeds: Floats, power_kw: Floats, rated_kw: float) -> tuple[Floats, Floats]:
    """Cut a curve off at its rating, with a new point wherever it crosses that."""
    over = power_kw - rated_kw
    k = np.flatnonzero(over[:-1] * over[1:] < 0)
    both = np.union1d(speeds, speeds[k] + np.diff(speeds)[k] * over[k] / (over[k] - over[k + 1]))
    return both, np.interp(both, speeds, power_kw).clip(max=rated_kw)
