"""The elliptical spacing, in the model and in every way of placing turbines."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import windopt as wo
from tests.hill import ellipse_distances
from tests.support import KINDS
from windopt import operators

ELLIPSE = (700, 260, 125)
BASE = wo.load_scenario("iea37-16")
SITE = wo.Site.circle(1300, min_spacing_m=wo.EllipticalSpacing(*ELLIPSE))
CROWDED = BASE.replace(site=SITE, fixed=[(0, 0)])


def assert_spaced(xy):
    assert ellipse_distances(xy, np.vstack([xy, CROWDED.fixed]), *ELLIPSE).min() >= 1
    assert len(np.unique(xy, axis=0)) == len(xy)


@given(st.floats(200, 900), st.floats(200, 900), st.floats(-400, 400), st.floats(0, 360))
def test_a_turbine_may_stand_on_the_ellipse_but_not_within_it(along, across, bearing, angle):
    site = SITE.replace(min_spacing_m=wo.EllipticalSpacing(along, across, bearing))
    way = np.array([np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    radius = 1 / ellipse_distances([way], [(0, 0)], along, across, bearing)[0]
    scenario = BASE.replace(site=site)
    assert scenario.evaluate([(0, 0), radius * way]).feasible
    (text,) = scenario.evaluate([(0, 0), (radius - 50) * way]).violations
    assert text == "turbine 1 is 50 m too close to turbine 2"
    assert site.too_close([(radius - 0.01) * way, radius * way]).tolist() == [True, False]


def test_the_bearing_follows_the_energy_and_not_the_frequency():
    site = SITE.replace(min_spacing_m={"along": 650, "across": 390})
    wind = wo.WindRose.from_weibull([0, 90, 200, 270], [0.5, 0.1, 0.3, 0.1], [4, 6, 10, 6], 2)
    scenario = BASE.replace(site=site, wind=wind)
    assert scenario.site.ellipse.bearing_deg == 200 and scenario.site.min_spacing_m == 390
    assert "650 m apart along 200°" in " ".join(str(scenario).split())
    westerly = wo.WindRose([270], 9, [1])
    assert scenario.replace(wind=westerly).site.ellipse.bearing_deg == 270
    assert CROWDED.replace(wind=westerly).site.ellipse.bearing_deg == 125
    assert SITE.replace(min_spacing_m=300).ellipse is None


@pytest.mark.parametrize(
    ("algorithm", "encoding"),
    [
        *(("auto", encoding) for encoding in (*KINDS, "lattice")),
        *((name, "continuous") for name in ("ga", "tda", "eps", "particles", "cmaes", "openwind")),
        *((name, "variable") for name in ("grid-ga", "packing", "random")),
        *((name, "grid") for name in ("topology", "browning-nsga2")),
    ],
)
def test_every_algorithm_keeps_the_ellipse_on_a_crowded_site(algorithm, encoding):
    options = {"algorithm": algorithm, "encoding": encoding, "seed": 1, "progress": False}
    evaluations = 20_000 if algorithm == "auto" and encoding != "lattice" else 120
    count = 18 if encoding == "grid" else 26  # of about 36 that fit
    for layout in wo.optimize(CROWDED, turbines=count, evaluations=evaluations, **options).layouts:
        assert layout.n_turbines == count
        assert_spaced(layout.xy)


@pytest.mark.parametrize("encoding", KINDS)
def test_every_operator_keeps_the_ellipse(encoding):
    problem = KINDS[encoding][0](CROWDED, turbines=(18, 26) if encoding == "variable" else 20)
    rng = np.random.default_rng(1)
    wild = rng.uniform(problem.xl, problem.xu, (3, problem.n_var))
    made = [operators.LayoutRepair()._do(problem, wild)]  # noqa: SLF001
    made += [operators.LatticeSampling(tries=5).do(problem, 3, random_state=rng).get("X")]
    parents = operators.LayoutSampling().do(problem, 4, random_state=rng)
    made += [operators.SpatialCrossover().do(problem, parents, [[0, 1]], random_state=rng).get("X")]
    searches = ["TDAMutation", "AnnealMutation", "GradientMutation", "ReinsertMutation"]
    for name in ["GridSearchMutation"] if encoding == "grid" else searches:
        mutation = getattr(operators, name)(moves=200)
        made.append(mutation.do(problem, parents, inplace=False, random_state=rng).get("X"))
    for x in np.vstack([*made, parents.get("X")]):
        assert_spaced(problem.decode(x))


def test_the_densest_layout_uses_the_room_across_the_wind():
    site = wo.Site.rectangle(3000, 1000, min_spacing_m=wo.EllipticalSpacing(999, 299, 0))
    packed = wo.optimize(BASE.replace(site=site), turbines=22, algorithm="packing", progress=False)
    assert ellipse_distances(packed.best().xy, packed.best().xy, 999, 299, 0).min() >= 1


@pytest.mark.parametrize(("bearing_deg", "in_new_wind_deg"), [(None, 90), (270, 270)])
def test_a_stored_ellipse_follows_the_wind_if_it_did_before(tmp_path, bearing_deg, in_new_wind_deg):
    scenario = BASE.replace(
        wind=wo.WindRose([270], 9, [1]), min_spacing=wo.EllipticalSpacing(650, 390, bearing_deg)
    )
    quick = {"algorithm": "nsga2", "generations": 1, "population": 2, "seed": 1}
    wo.optimize(scenario, turbines=2, out=tmp_path, **quick)
    for kept in wo.load_result(tmp_path).scenario, pickle.loads(pickle.dumps(scenario)):
        assert kept.site.ellipse.bearing_deg == 270
        turned = kept.replace(wind=wo.WindRose([90], 9, [1]))
        assert turned.site.ellipse.bearing_deg == in_new_wind_deg
    run = json.loads((tmp_path / "run.json").read_text())
    assert run["format_version"] == 2
    as_before = run["scenario"]["site"]["ellipse"]  # older releases refuse any other key
    assert list(as_before) == ["kind", "along_m", "across_m", "bearing_deg"]
