"""Results from the literature that several experiments compare with."""

from typing import NamedTuple

WAGNER_FACTOR = 15  # Wagner's table prints 15 times the mean power


class WagnerRow(NamedTuple):
    """A row of table 1 in Wagner, Day and Neumann (2013): means, and the best of 30 runs."""

    initial: float
    cmaes: float
    openwind: float
    tda_10k: float
    tda_200k: float
    best: float


WAGNER = {
    10: WagnerRow(7.290e4, 7.306e4, 7.290e4, 7.305e4, 7.309e4, 7.314e4),
    20: WagnerRow(1.448e5, 1.448e5, 1.448e5, 1.448e5, 1.448e5, 1.449e5),
    30: WagnerRow(2.015e5, 2.096e5, 2.052e5, 2.123e5, 2.135e5, 2.144e5),
    40: WagnerRow(2.630e5, 2.742e5, 2.671e5, 2.772e5, 2.791e5, 2.806e5),
    50: WagnerRow(3.247e5, 3.367e5, 3.269e5, 3.392e5, 3.412e5, 3.418e5),
    60: WagnerRow(3.688e5, 3.947e5, 3.837e5, 3.980e5, 4.011e5, 4.022e5),
    70: WagnerRow(4.341e5, 4.435e5, 4.370e5, 4.512e5, 4.555e5, 4.591e5),
    80: WagnerRow(4.707e5, 5.077e5, 4.884e5, 5.044e5, 5.090e5, 5.108e5),
    90: WagnerRow(5.207e5, 5.541e5, 5.333e5, 5.548e5, 5.609e5, 5.625e5),
    100: WagnerRow(5.535e5, 5.994e5, 5.762e5, 6.015e5, 6.083e5, 6.113e5),
    200: WagnerRow(1.248e6, 1.301e6, 1.273e6, 1.309e6, 1.323e6, 1.325e6),
    300: WagnerRow(1.861e6, 1.935e6, 1.893e6, 1.949e6, 1.971e6, 1.973e6),
    400: WagnerRow(2.415e6, 2.549e6, 2.480e6, 2.553e6, 2.584e6, 2.586e6),
    500: WagnerRow(3.062e6, 3.196e6, 3.118e6, 3.211e6, 3.249e6, 3.251e6),
    1000: WagnerRow(6.023e6, 6.298e6, 6.202e6, 6.363e6, 6.449e6, 6.454e6),
}

# The 39-turbine layouts of Grady et al. (2005), in kW under Du Pont and Cagan's printed wake.
GRADY_KW = {"dupont-b": 16_566.0149, "dupont-c": 30_583.01343}

# The best entrant's cost of energy in each GECCO 2015 scenario (Wilson et al. 2018).
GECCO_BEST = {1: 1.164422e-3, 2: 1.009290e-3, 3: 0.626867e-3, 4: 0.653560e-3, 5: 1.142309e-3}

# The winner of IEA Wind Task 37's case study 1, by its count (Baker et al. 2019).
IEA37_WINNER_GWH = {16: 418.92, 36: 863.68, 64: 1513.31}
