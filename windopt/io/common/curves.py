"""Turbine curves as makers publish them: with standby power, and with steps at their ends."""

from collections.abc import Callable

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints
from windopt.errors import InputError
from windopt.io.files.access import remark
from windopt.model.turbines.turbine import Turbine

STEP_MS = 1e-6  # the width of a step in a curve
MOST_STANDBY = 0.25  # of the peak; small turbines draw up to a tenth, and more is a slip
POSSIBLE_CP = (0.005, 3)  # outside this, a unit is wrong by a factor of 1000
LIKELY_CP = (0.15, 0.65)


def clean_curve(
    name: str,
    speeds: Floats,
    values: Floats,
    row: Callable[[int], str] = lambda k: f"point {k + 1}",
) -> tuple[Floats, Ints, Floats]:
    """Return rising speeds, which of the given rows each is, and values that are not negative.

    A speed may stand twice where the curve steps from or to 0. The turbine runs at that speed.
    """
    if values.min() < 0:
        if values.min() < -MOST_STANDBY * values.max():
            at = speeds[values.argmin()]
            raise InputError(f"At {at:g} m/s, {name} is {values.min():g}; it must not be negative.")
        remark(
            f"{name} is negative at {(values < 0).sum()} speeds, as on standby; that is taken as 0."
        )
        values = values.clip(0)
    _, rows = np.unique(np.column_stack([speeds, values]), axis=0, return_index=True)
    speeds = speeds[rows]
    values = values[rows]
    running = speeds[values > 0]
    for k in np.flatnonzero(np.diff(speeds) == 0):
        if values[k] > 0 or speeds[k] not in (running[0], running[-1]):
            raise InputError(
                f"In {row(max(rows[k : k + 2]))}, {speeds[k]:g} m/s has a second value of {name}. "
                "Each speed may stand once, or twice where the turbine cuts in or out."
            )
        speeds[k] += -STEP_MS if speeds[k] == running[0] else STEP_MS
    order = np.argsort(speeds)
    order = order[speeds[order] >= 0]
    return speeds[order], rows[order], values[order]


def require_plausible(turbine: Turbine, what: str) -> None:
    """Check the power against that of the wind through the rotor."""
    peak = turbine.peak_power_coefficient
    rotor = f"a {turbine.diameter_m:g} m rotor"
    if not POSSIBLE_CP[0] < peak < POSSIBLE_CP[1]:
        raise InputError(
            f"{what} is at best {peak:.2g} times the power of the wind through {rotor}; check the "
            "unit and the diameter."
        )
    if not LIKELY_CP[0] < peak < LIKELY_CP[1]:
        remark(
            f"{what} peaks at {peak:.0%} of the power of the wind through {rotor}, where real "
            "ones reach 40% to 50%; check the diameter."
        )
