import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import SITES
from windopt.engine.geometry import placing
from windopt.engine.geometry import region as geometry
from windopt.engine.runtime import vecmath


@pytest.mark.parametrize("name", SITES)
def test_compiled_region_agrees_with_shapely(name):
    site, rng = SITES[name], np.random.default_rng(0)
    region = site.region
    low, high = (region.west - 50, region.south - 50), (region.east + 50, region.north + 50)
    xy = rng.uniform(low, high, (3000, 2))
    assert [geometry.inside(region, x, y) for x, y in xy] == site.contains(xy).tolist()
    assert site.contains(placing.pull_inside(region, xy)).all()
    assert site.contains(placing.scatter(region, 500, rng)).all()


@given(st.floats(-1, 1), st.floats(-1, 1))
def test_polynomials_match_libm(x, y):
    assert vecmath.acos.py_func(x) == pytest.approx(math.acos(x), abs=3e-8)
    assert vecmath.exp_negative.py_func(99 * x * x) == pytest.approx(
        math.exp(-99 * x * x), abs=1e-12
    )
    if abs(x) > 1e-9 and y != 0:
        assert vecmath.rough_atan2.py_func(y, x) == pytest.approx(math.atan2(y, x), abs=2e-5)
