"""Sites, scenarios and plain checks that many tests share."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

import windopt as wo

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data folder is absent")

UTM = np.array([512_345.678, 6_123_456.789])
ELL = np.array([(0, 0), (2400, 0), (2400, 800), (800, 800), (800, 2400), (0, 2400)])
SITES = {
    "circle": wo.Site.circle(1100, min_spacing_m=260),
    "concave-utm": wo.Site(ELL + UTM, min_spacing_m=260),
    "islands": wo.Site(
        [[(0, 0), (900, 0), (0, 1100)], [(5000, 4000), (6100, 4000), (6100, 4900), (5000, 4900)]],
        min_spacing_m=260,
    ),
    "holes": wo.Site.circle(
        1300, min_spacing_m=260, exclusions=[wo.Circle(500), shapely.box(600, -2000, 900, 2000)]
    ),
    "strip": wo.Site([(0, 0), (4000, 3000), (3997, 3004), (-3, 4)], min_spacing_m=260),
}
KINDS = {
    "grid": (wo.GridProblem, (3, 14)),
    "continuous": (wo.ContinuousProblem, 12),
    "variable": (wo.VariableProblem, (3, 14)),
}


def scenario_on(site, **changes):
    return wo.load_scenario("iea37-16").replace(site=SITES[site], **changes)


def small_problem(encoding, site="circle", **options):
    kind, turbines = KINDS[encoding]
    return kind(scenario_on(site), **{"turbines": turbines} | options)


def assert_feasible(scenario, xy):
    """Check a layout with no tolerance, using none of windopt's own tests."""
    site = scenario.site
    assert (pdist(xy) >= site.min_spacing_m).all()
    assert (cdist(xy, scenario.fixed) >= site.min_spacing_m).all()
    for area in site.boundary, *site.exclusions:
        if isinstance(area, wo.Circle):
            distance = np.hypot(*(xy - area.centre).T)
            covered, within = distance <= area.radius_m, distance < area.radius_m
        else:
            covered, within = area.covers(shapely.points(xy)), area.contains(shapely.points(xy))
        assert covered.all() if area is site.boundary else not within.any()
