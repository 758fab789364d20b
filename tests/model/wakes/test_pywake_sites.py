"""A PyWake model that brings a site of its own, against PyWake's direct answer."""

import numpy as np
import pytest

import windopt as wo

pytest.importorskip("py_wake")
import xarray
from py_wake.examples.data.hornsrev1 import V80
from py_wake.literature.noj import Jensen_1983
from py_wake.site import UniformSite, XRSite
from py_wake.site.shear import PowerShear

ORIGIN = np.array([500_000, 6_100_000])
XY = ORIGIN + np.array([(200, 900), (800, 950), (1700, 1000)])
SPEEDS = [2.5, 6.0, 9.0]  # the first is below cut-in until it is sheared or sped up
WIND = wo.WindRose([0, 270], SPEEDS, np.full((2, 3), 1 / 6))


def scenario(model, wind=WIND):
    site = wo.Site(
        ORIGIN + np.array([(0, 0), (2000, 0), (2000, 2000), (0, 2000)]), min_spacing_m=320
    )
    return wo.Scenario(
        turbine=wo.read_turbine("v80"), wind=wind, site=site, wake=wo.PyWakeModel(model)
    )


def direct_kw(model, xy):
    return model(*xy.T, wd=[0, 270], ws=SPEEDS).Power.mean(["wd", "ws"]).to_numpy() / 1000


@pytest.mark.parametrize("height_m", [None, 10])
def test_shear_is_applied_once(height_m):
    model = Jensen_1983(UniformSite(ti=0.1, shear=PowerShear(h_ref=10, alpha=0.2)), V80())
    with pytest.warns(wo.Note, match="shear"):
        found = scenario(model, WIND.replace(height_m=height_m, shear=0.2)).evaluate(XY)
    assert found.turbine_power_kw == pytest.approx(direct_kw(model, XY))
    assert found.free_power_kw == pytest.approx(direct_kw(model, XY[:1])[0])


def test_a_hill_far_from_the_origin():
    variables = {"Speedup": (("x", "y"), [[0.8, 0.8], [1.5, 1.5]]), "P": 1 / 6, "TI": 0.1}
    places = {"x": ORIGIN[0] + np.array([0, 2000]), "y": ORIGIN[1] + np.array([0, 2000])}
    model = Jensen_1983(XRSite(xarray.Dataset(variables, places)), V80())
    found = (hill := scenario(model)).evaluate(XY)
    alone_kw = sum(direct_kw(model, place[None])[0] for place in XY)
    assert found.turbine_power_kw == pytest.approx(direct_kw(model, XY))
    assert found.efficiency == pytest.approx(direct_kw(model, XY).sum() / alone_kw)
    best = wo.optimize(hill, turbines=3, generations=1, population=2, seed=1).best()
    assert best.power_kw == pytest.approx(direct_kw(model, best.xy).sum())
    assert best.efficiency <= 1
