"""Elementary functions as polynomials: a loop that calls libm cannot be vectorised."""

import math

import numpy as np

from windopt.engine.runtime.jit import inlined
from windopt.engine.runtime.simd import if_less, nearest_whole, power_of_two

MOST_EXPONENT = 400.0  # exp(−x) stops falling here, well before numbers lose digits and speed
# The coefficients of (2^f − 1) / f for f from −½ to ½. The nodes are Chebyshev's, and leave out 0.
_NODES = np.polynomial.chebyshev.chebpts1(10) / 2
_POWERS = tuple(
    np.polynomial.polynomial.polyfit(_NODES, np.expm1(_NODES * math.log(2)) / _NODES, 8)
)


@inlined
def exp_negative(x: float) -> float:
    """Return exp(−x) for x above −600, to 1e-13 of itself: as 2ⁿ 2^f, where n is a whole number."""
    exponent = min(x, MOST_EXPONENT) * (-1 / math.log(2.0))
    n = nearest_whole(exponent)
    f = exponent - n
    # The terms are added in pairs, so that few operations have to wait for each other.
    c = _POWERS
    f2 = f * f
    f4 = f2 * f2
    low = (1 + c[0] * f) + f2 * (c[1] + c[2] * f)
    middle = (c[3] + c[4] * f) + f2 * (c[5] + c[6] * f)
    return (low + f4 * (middle + f4 * (c[7] + c[8] * f))) * power_of_two(n)


@inlined
def log(x: float) -> float:
    """Return ln(x) for x > 0, to 1e-11, from the series of artanh about √½."""
    fraction, doublings = math.frexp(x)
    t = (fraction - math.sqrt(0.5)) / (fraction + math.sqrt(0.5))
    q = t * t
    series = 1 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * (1 / 9 + q * (1 / 11 + q / 13)))))
    return (doublings - 0.5) * math.log(2.0) + 2 * t * series


@inlined
def power(x: float, exponent: float) -> float:
    """Return x to some power, for x > 0."""
    return exp_negative(-exponent * log(x))


@inlined
def acos(x: float) -> float:
    """Return arccos(x) to 2e-8 (Abramowitz and Stegun 4.4.46). `x` is clipped to [−1, 1]."""
    a = min(max(x, -x), 1.0)
    p = 0.0308918810 + a * (-0.0170881256 + a * (0.0066700901 - a * 0.0012624911))
    p = 1.5707963050 + a * (-0.2145988016 + a * (0.0889789874 + a * (-0.0501743046 + a * p)))
    angle = p * math.sqrt(1 - a)
    return angle + if_less(x, 0.0, math.pi - 2 * angle)


@inlined
def rough_atan2(y: float, x: float) -> float:
    """Return atan2(y, x) to 2e-5 (Abramowitz and Stegun 4.4.47)."""
    t = min(abs(x), abs(y)) / max(abs(x), abs(y), 1e-30)
    q = t * t
    angle = t * (0.999866 + q * (-0.3302995 + q * (0.180141 + q * (-0.085133 + q * 0.0208351))))
    angle = math.pi / 2 - angle if abs(y) > abs(x) else angle
    angle = math.pi - angle if x < 0 else angle
    return -angle if y < 0 else angle
