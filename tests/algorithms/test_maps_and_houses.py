"""Searches on a wind map and among houses, and what a run keeps of them."""

import json

import numpy as np
import pytest

import windopt as wo
from tests.hill import (
    AXIS,
    HOUSES,
    OCTAVES,
    SECTORS,
    ellipse_distances,
    hill,
    hill_tables,
    iso_levels,
)

QUIET = {"seed": 1, "progress": False}
LIMITS = np.array([40, 40, 36, 45])
SITE = wo.Site.rectangle(2000, 2000, min_spacing_m=wo.EllipticalSpacing(400, 240))
NOISE = wo.Noise(HOUSES, OCTAVES, limits_db=[None, None, 36, 45], names=["<b>Mill</b>", "", "", ""])
PROJECT = hill(site=SITE, noise=NOISE, at_most={"noise": 40})


def assert_lawful(layout):
    assert (iso_levels(layout.xy, HOUSES) <= LIMITS).all()
    assert ellipse_distances(layout.xy, layout.xy, 400, 240, 240).min(initial=1) >= 1


def test_a_lone_turbine_finds_the_top_of_the_hill():
    scenario = hill()
    nodes = [np.array([(x, y)]) for x in AXIS[1:-1] for y in AXIS[1:-1]]
    most_kw = max(layout.power_kw for layout in scenario.evaluate_many(nodes))
    found = wo.optimize(scenario, turbines=1, evaluations=5000, **QUIET).best()
    assert found.power_kw > 0.9995 * most_kw


def test_efficiency_is_not_mistaken_for_power_on_a_map():
    options = {"evaluations": 30_000, "turbines": 5} | QUIET
    strong = wo.optimize(hill(), objectives="aep", **options).best()
    spared = wo.optimize(hill(), objectives="efficiency", **options).best()
    assert spared.efficiency > strong.efficiency + 0.005 and strong.aep_gwh > 1.1 * spared.aep_gwh


def test_a_run_with_all_three_keeps_its_limits_and_opens_again(tmp_path):
    options = {"objectives": "aep,noise", "evaluations": 40_000, "out": tmp_path} | QUIET
    result = wo.optimize(PROJECT, **options)
    assert len(result) > 5 and np.ptp(result.front["noise_db"]) > 2
    for layout in result.layouts:
        assert_lawful(layout)
    again = wo.load_result(tmp_path)
    assert json.loads((tmp_path / "run.json").read_text())["format_version"] == 2
    assert again.scenario.wind.frequency.shape == (11, 11, 12)
    assert again.scenario.noise.label(0) == "<b>Mill</b>"
    assert again.scenario.evaluate(result.knee().xy).to_dict() == result.knee().to_dict()


def test_a_limit_that_only_the_corners_keep_is_reached():
    square = [(0, 0), (2000, 0), (0, 2000), (2000, 2000)]
    houses = [(1000, 1000), (1000, -400), (1000, 2400), (-400, 1000), (2400, 1000)]
    scenario = wo.load_scenario("iea37-16").replace(
        site=wo.Site.rectangle(2000, 2000, min_spacing_m=900), noise=wo.Noise(houses, OCTAVES)
    )
    limit = iso_levels(square, houses, hub=110).max() + 0.02
    found = wo.optimize(
        scenario, turbines=4, at_most={"noise": limit}, evaluations=200_000, **QUIET
    )
    assert iso_levels(found.best().xy, houses, hub=110).max() <= limit


def test_gradients_say_why_they_cannot_follow_a_map():
    (fault,) = wo.check_operator(wo.operators.GradientMutation(), wo.ContinuousProblem(hill()))
    assert "not a wind map; use AnnealMutation" in fault


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithm", "encoding"),
    [
        *(("auto", encoding) for encoding in ("grid", "variable", "lattice")),
        *((name, "continuous") for name in ("ga", "tda", "eps", "particles", "cmaes", "openwind")),
        *((name, "variable") for name in ("grid-ga", "random")),
        *((name, "grid") for name in ("topology", "browning-spea2")),
    ],
)
def test_every_algorithm_works_on_a_map_with_a_gap_among_houses(algorithm, encoding):
    share, scale, shape = hill_tables()
    scale[6, 4] = np.nan  # at (600, 1000), which is the best place
    scenario = PROJECT.replace(wind=wo.WindMap(AXIS, AXIS, SECTORS, share, scale, shape))
    options = {"algorithm": algorithm, "encoding": encoding, "turbines": 3, "evaluations": 400}
    best = wo.optimize(scenario, **options, **QUIET).best()
    assert_lawful(best)
    assert (np.abs(best.xy - (600, 1000)).max(axis=1) >= 200).all()
    assert best.power_kw > 3 * scenario.model.free_kw  # which is the site's mean


def test_a_start_from_another_system_keeps_its_place_on_the_ground():
    def near(crs, centre):
        site = wo.Site(wo.Circle(1000, centre), min_spacing_m=260)
        return wo.load_scenario("iea37-16").replace(site=site, crs=crs, turbines=2)

    # The same projection, with its false easting moved by 700 m.
    utm = "+proj=tmerc +lon_0=9 +k=0.9996 +ellps=GRS80 +x_0="
    first = near(f"{utm}500000", (5e5, 6e6)).evaluate([(5e5, 6e6), (5e5 + 500, 6e6)])
    result = wo.optimize(
        near(f"{utm}500700", (5e5 + 700, 6e6)), start=first, evaluations=9, **QUIET
    )
    assert result.start.xy == pytest.approx(first.xy + np.array([700, 0]), abs=1e-3)


def test_a_start_that_just_misses_the_rules_is_nudged_and_not_scattered():
    scenario = wo.load_scenario("iea37-16").replace(turbines=3)
    start = np.array([(1301.0, 0), (1041, 0), (0, 0)])  # pulled in, the first is too close
    with pytest.warns(wo.Note, match="start is not feasible.*outside the boundary"):
        result = wo.optimize(scenario, start=start, algorithm="tda", evaluations=1, **QUIET)
    assert np.abs(result.best().xy - start).max() < 5


def test_a_range_under_a_noise_limit_reaches_a_count_that_is_known_to_fit():
    """Such crowded layouts may yield less than smaller ones, so they need not be on the front."""
    rows = [(x, y) for x in range(0, 2001, 400) for y in (2000, 1600, 1200)]
    houses, seen = [(300, -200), (1700, -200)], []
    limit_db = iso_levels(rows, houses, hub=110).max()
    scenario = wo.load_scenario("iea37-16").replace(
        site=wo.Site.rectangle(2000, 2000, min_spacing_m=350),
        noise=wo.Noise(houses, OCTAVES),
        at_most={"noise": limit_db},
    )

    def keep(search):
        seen.extend(search.problem.decode(one.X) for one in search.pop)

    wo.optimize(scenario, turbines=(4, 30), generations=6, population=40, callback=keep, **QUIET)
    lawful = [len(xy) for xy in seen if iso_levels(xy, houses, hub=110).max() <= limit_db]
    assert max(lawful) >= len(rows)
