"""The wake of one turbine in the free wind, as a turbine like it would feel it at some points."""

import math

import numpy as np

from windopt.engine.runtime.jit import Floats, kernel, plain
from windopt.engine.runtime.simd import LANES, load, store
from windopt.engine.wakes.origins import ROWS, load_origin, store_origin
from windopt.engine.wakes.parts import ABREAST_M, Inflow, Pair, WakeParts


@kernel
def _fill(
    parts: WakeParts,
    rotor_m: float,
    hub_m: float,
    wind: Floats,
    xs: Floats,
    ys: Floats,
    rows: Floats,
    out: Floats,
) -> None:
    ct = load(wind[0], 0)
    turbulence = load(wind[1], 0)
    speed_ms = load(wind[2], 0)
    inflow = Inflow(0, rotor_m, ct, turbulence, turbulence, speed_ms, speed_ms)
    store_origin(rows, 0, parts.deficit.origin(inflow))
    for e in range(len(xs)):
        if xs[e] > ABREAST_M:
            mirror_m = math.sqrt(ys[e] * ys[e] + 4 * hub_m * hub_m)
            pair = Pair(0, rotor_m, rotor_m, xs[e], abs(ys[e]), mirror_m)
            depth, width_m = parts.deficit.section(load_origin(rows, 0), pair)
            store(out[e], 0, depth * parts.rotor_average.share(width_m, pair))


def lone_deficit(
    parts: WakeParts,
    *,
    rotor_m: float,
    hub_m: float,
    ct: float,
    turbulence: float,
    x: Floats,
    y: Floats,
) -> Floats:
    """Return the share of the speed that is lost x downwind and y across."""
    x, y = np.broadcast_arrays(x, y)
    wind = plain(np.outer([ct, turbulence, 1.0], np.ones(LANES)))
    rows = np.zeros((ROWS, LANES))
    out = np.zeros((x.size, LANES))
    _fill(parts, rotor_m, hub_m, wind, plain(x).ravel(), plain(y).ravel(), rows, out)
    return out[:, 0].reshape(x.shape)
