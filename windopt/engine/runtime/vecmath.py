"""Elementary functions as polynomials: a loop that calls libm cannot be vectorised."""

import math

from windopt.engine.runtime.jit import inlined


@inlined
def exp_negative(x: float) -> float:
    """Return exp(−x) for x ≥ 0, to 1e-13 absolute, as the 64th power of a Taylor series."""
    z = -min(x, 60.0) / 64
    y = 1 / 720 + z * (1 / 5040 + z * (1 / 40320 + z / 362880))
    y = 1 + z * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120 + z * y)))))
    y = (y * y) * (y * y)
    y = (y * y) * (y * y)
    return (y * y) * (y * y)


@inlined
def log(x: float) -> float:
    """Return ln(x) for x > 0, to 1e-11, from the series of artanh about √½."""
    fraction, power = math.frexp(x)
    t = (fraction - math.sqrt(0.5)) / (fraction + math.sqrt(0.5))
    q = t * t
    series = 1 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * (1 / 9 + q * (1 / 11 + q / 13)))))
    return (power - 0.5) * math.log(2.0) + 2 * t * series


@inlined
def acos(x: float) -> float:
    """Return arccos(x) to 2e-8 (Abramowitz and Stegun 4.4.46). `x` is clipped to [−1, 1]."""
    a = min(abs(x), 1.0)
    p = 0.0308918810 + a * (-0.0170881256 + a * (0.0066700901 - a * 0.0012624911))
    p = 1.5707963050 + a * (-0.2145988016 + a * (0.0889789874 + a * (-0.0501743046 + a * p)))
    angle = p * math.sqrt(1 - a)
    return angle if x >= 0 else math.pi - angle


@inlined
def rough_atan2(y: float, x: float) -> float:
    """Return atan2(y, x) to 2e-5 (Abramowitz and Stegun 4.4.47)."""
    t = min(abs(x), abs(y)) / max(abs(x), abs(y), 1e-30)
    q = t * t
    angle = t * (0.999866 + q * (-0.3302995 + q * (0.180141 + q * (-0.085133 + q * 0.0208351))))
    angle = math.pi / 2 - angle if abs(y) > abs(x) else angle
    angle = math.pi - angle if x < 0 else angle
    return -angle if y < 0 else angle
