"""The engine's polynomials against NumPy, on plain numbers and on lanes."""

import numpy as np
import pytest

from windopt.engine.runtime import vecmath
from windopt.engine.runtime.jit import kernel
from windopt.engine.runtime.simd import LANES, load, store


@kernel
def tabulate(x, out):
    for s in range(0, len(x), LANES):
        lanes = load(x, s)
        store(out[0], s, vecmath.exp_negative(lanes))
        store(out[1], s, vecmath.log(lanes))
        store(out[2], s, vecmath.power(lanes, 0.8325))
        store(out[3], s, vecmath.acos(lanes - 1))
    for s in range(len(x)):
        out[4, s] = vecmath.exp_negative(x[s])


def test_they_are_as_exact_as_they_claim():
    x = np.geomspace(1e-9, 390, 4000)
    out = np.empty((5, len(x)))
    tabulate(x, out)
    assert out[0] == pytest.approx(np.exp(-x), rel=1e-12, abs=0)
    assert out[1] == pytest.approx(np.log(x), abs=1e-11)
    assert out[2] == pytest.approx(x**0.8325, rel=1e-10, abs=0)
    assert out[3] == pytest.approx(np.arccos(np.minimum(x - 1, 1)), abs=3e-8)
    assert out[4] == pytest.approx(np.exp(-x), rel=1e-12, abs=0)
