"""A whole project at sea: its search, its files and its refusals."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import shapely
import yaml
from click.testing import CliRunner

import windopt as wo
from experiments.networks import faults
from tests.support import ROOT, assert_feasible, scenario_on
from windopt.algorithms.auto.aims import weighted
from windopt.algorithms.black_box.merit import MeritFunction
from windopt.algorithms.black_box.polish import polished_exactly
from windopt.algorithms.black_box.scales import measure_scales
from windopt.cli import main
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import farm_power, positions
from windopt.model.metrics.terms import as_matrix
from windopt.operators.search_budget import SearchBudget
from windopt.problems.annealer import Annealer
from windopt.problems.cabling import held_cables

SEA = wo.load_scenario(ROOT / "problems/offshore").replace(direction_step_deg=10)
TYPES = [wo.Cable(2, 100), wo.Cable(4, 150)]
WIRED = scenario_on("circle", substation=[(-500, 0), (500, 0)], cables=TYPES)
QUICK = {"population": 6, "generations": 2, "seed": 1}


def assert_buildable(layout):
    scenario, site = layout.scenario, layout.scenario.site
    ground = (
        site.boundary
        if isinstance(site.boundary, shapely.Geometry)
        else site.boundary.polygon(around=True)
    )
    ground = ground.difference(
        shapely.union_all([z for z in site.exclusions if z not in site.crossable])
    )
    assert faults(layout.network, layout.xy, scenario.substations, scenario.cables, ground) == []
    assert_feasible(scenario, layout.xy)


def test_a_run_folder_stands_alone_and_agrees_with_evaluate(tmp_path):
    source, run = shutil.copytree(ROOT / "problems/offshore", tmp_path / "sea"), tmp_path / "run"
    options = "--turbines 6:7 --objectives aep,lcoe --population 6 --generations 1 --quiet"
    assert (
        CliRunner()
        .invoke(main, ["optimize", str(source), *options.split(), "--out", str(run)])
        .exit_code
        == 0
    )
    front, cables = pd.read_csv(run / "front.csv"), pd.read_csv(run / "cables.csv")
    row = front.iloc[-1]
    printed = CliRunner().invoke(
        main, ["evaluate", str(source), str(run / row["layout"]), "--json"]
    )
    figures = json.loads(printed.stdout)
    assert {name: figures[name] for name in front.columns[1:]} == pytest.approx(row[1:].to_dict())
    own = cables[cables["layout"] == row["layout"]]
    assert own["cost"].sum() == pytest.approx(row["cable_cost"])
    assert shapely.length(shapely.from_wkt(own["WKT"])).sum() == pytest.approx(row["cable_length"])

    shutil.rmtree(source)
    stored = wo.load_result(run).layouts[-1]
    assert_buildable(stored)
    assert stored.scenario.evaluate(stored.xy).lcoe == pytest.approx(row["lcoe"], rel=1e-12)
    assert json.loads((run / "run.json").read_text())["format_version"] == 2
    assert (stored.depth_m <= 42).all()


@pytest.mark.parametrize(
    "options", [{}, {"algorithm": "nsga2"}, {"encoding": "grid"}, {"encoding": "lattice"}]
)
def test_searches_give_buildable_networks_to_several_substations(options):
    result = wo.optimize(WIRED, turbines=9, objectives="aep,cable_cost", **QUICK, **options)
    for layout in result.layouts[0], result.layouts[-1]:
        assert_buildable(layout)
        assert WIRED.replace(name="anew").evaluate(layout.xy[::-1]).cable_cost == layout.cable_cost


def test_a_limit_on_the_cable_cost_is_kept_and_used():
    free = wo.optimize(WIRED, turbines=9, **QUICK).best().cable_cost
    limited = wo.optimize(WIRED, turbines=9, at_most={"cable_cost": 0.7 * free}, **QUICK).best()
    assert 0.55 * free < limited.cable_cost <= 0.7 * free


def test_a_compiled_search_pays_for_its_links_and_its_foundations():
    space = wo.ContinuousProblem(SEA, turbines=8).space
    xy = space.packing[:8]
    network, farm = SEA.evaluate(xy).network, space.farm(xy)
    prices = np.array([370, 520])[network.kind]

    def cost(xy, power_kw):
        ends = np.where(network.target[:, None] < 0, SEA.substation, xy[network.target])
        piles = np.interp(SEA.site.depth.at(xy), [15, 25, 35, 45], [3e6, 3.8e6, 5.1e6, 7e6])
        return np.hypot(*(xy - ends).T) @ prices + piles.sum() - 5000 * power_kw

    before = cost(xy, farm_power(farm))
    rows = as_matrix({"power_kw": -5000, "network_cost": 1, "foundations": 1})
    annealer = Annealer(space, farm, rows, cables=held_cables(SEA, xy).model)
    *_, change = annealer.run(np.arange(8), Schedule(1e4, 1e3, 20.0, 3000), 1)
    assert change < -1e6
    assert change == pytest.approx(cost(positions(farm), farm_power(farm)) - before, abs=3e4)


def test_the_exact_polish_only_gains():
    class Unpolished(wo.algorithms.Auto):
        ingredients = wo.algorithms.Auto.ingredients - {"exact"}

    seen = []
    options = {
        "turbines": 6,
        "generations": 12,
        "seed": 1,
        "callback": lambda a: seen.append(a.opt[0].F[0]),
    }
    result = wo.optimize(
        SEA.replace(cables=None), algorithm=wo.algorithms.Auto(population=4), **options
    )
    assert seen == sorted(seen, reverse=True) and seen[-1] == result.best().lcoe
    # What the search finds by the surrogate alone, the exact model can still improve.
    problem = wo.ContinuousProblem(SEA.replace(cables=None), turbines=14)
    start = (
        wo.optimize(problem, algorithm=Unpolished(population=4), generations=12, seed=1).best().xy
    )
    scales = measure_scales(problem, np.random.default_rng(1), timed=False)
    merit = MeritFunction(problem, scales, weighted(np.ones(1)), exact=True)
    xy = polished_exactly(merit, start, SearchBudget(1, evaluations=5000))
    assert problem.scenario.evaluate(xy).lcoe < problem.scenario.evaluate(start).lcoe


def test_networks_are_written_for_other_programs(tmp_path):
    layout = WIRED.replace(wake=wo.JensenWake(rotor="hub")).evaluate(
        [(-500, 300), (-500, 700), (600, -400)]
    )
    wo.write_cables(layout, tmp_path / "cables.csv")
    table = pd.read_csv(tmp_path / "cables.csv", dtype={"to": str})
    assert table[["from", "to", "turbines_carried"]].to_numpy().tolist() == [
        [1, "S1", 2],
        [2, "1", 1],
        [3, "S2", 1],
    ]
    wo.write_layout(layout, tmp_path / "farm.geojson")
    kinds = [
        f["geometry"]["type"]
        for f in json.loads((tmp_path / "farm.geojson").read_text())["features"]
    ]
    assert kinds == ["Point"] * 3 + ["LineString"] * 3
    wo.write_layout(layout, tmp_path / "farm.yaml")
    pytest.importorskip("windIO").validate(tmp_path / "farm.yaml", "plant/wind_energy_system")
    edges = yaml.safe_load((tmp_path / "farm.yaml").read_text())["wind_farm"][
        "electrical_collection_array"
    ]["edges"]
    assert edges == [[0, -1, 0], [1, 0, 0], [2, -2, 0]]
    again = wo.load_scenario(tmp_path / "farm.yaml").evaluate(layout.xy)
    assert (again.cable_cost, again.aep_gwh) == pytest.approx((layout.cable_cost, layout.aep_gwh))


def test_turbopark_survives_windio(tmp_path):
    layout = SEA.replace(fixed=[]).evaluate([(1000, 1000), (2000, 1500)])
    wo.write_layout(layout, tmp_path / "farm.yaml")
    again = wo.load_scenario(tmp_path / "farm.yaml").evaluate(layout.xy)
    assert again.aep_gwh == pytest.approx(layout.aep_gwh)


STRIP = shapely.box(100, -2000, 200, 2000)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cables": [{"turbines": 0, "cost_per_m": 100}]}, "too little capacity"),
        ({"cables": []}, "cables is empty"),
        ({"substation": None}, "need a substation"),
        (
            {"site": WIRED.site.replace(exclusions=[wo.Circle(50, (500, 0))])},
            "substation 2.*inside an exclusion",
        ),
        (
            {"site": WIRED.site.replace(exclusions=[STRIP]), "substation": (-500, 0)},
            "cables go round exclusions",
        ),
        ({"cables": None}, "Several substations need `cables`"),
        (
            {"cables": None, "substation": None, "objectives": "cable_cost"},
            "needs the scenario's `cables`",
        ),
    ],
)
def test_bad_cables_are_refused_before_any_search(changes, words):
    with pytest.raises(wo.InputError, match=words):
        WIRED.replace(**changes)


def test_a_pocket_that_no_cable_can_reach_is_left_out():
    ring = shapely.Point(0, 600).buffer(150).difference(shapely.Point(0, 600).buffer(60))
    with pytest.warns(wo.Note, match="No cable can reach 0.011 km²"):
        scenario = WIRED.replace(site=WIRED.site.replace(exclusions=[ring]))
    assert not scenario.site.contains([(0, 600)])[0]


def test_a_cable_goes_round_a_fixed_turbine():
    layout = WIRED.replace(substation=(-500, 0), fixed=[(0, 0)]).evaluate([(500, 0)])
    assert shapely.LineString(layout.network.paths[0]).distance(shapely.Point(0, 0)) >= 5
    assert 1000 < layout.cable_length < 1001


def test_cables_cross_an_exclusion_that_allows_it_but_turbines_keep_out():
    lane, berth = shapely.box(-50, -9000, 50, 9000), wo.Circle(200, (-500, 0))
    site = WIRED.site.replace(exclusions=[lane, berth], crossable=[lane, berth])
    scenario = WIRED.replace(site=site, substation=(-500, 0))
    layout = scenario.evaluate([(500, 0)])
    assert layout.feasible and layout.cable_length == pytest.approx(1000)
    assert not scenario.evaluate([(-400, 0)]).feasible
    with pytest.raises(wo.InputError, match="crossable: true"):
        scenario.replace(site=site.replace(crossable=[berth]))
    with pytest.raises(wo.InputError, match="one of the `exclusions`"):
        site.replace(exclusions=[lane])


def test_a_substation_that_a_projection_puts_just_off_the_edge_is_reached():
    site = wo.Site.rectangle(2000, 2000, min_spacing_m=300)
    layout = WIRED.replace(site=site, substation=(1000, -3)).evaluate([(1000, 997)])
    assert layout.feasible and layout.cable_length == pytest.approx(1000)


def test_optiwindnet_refuses_a_single_turbine(tmp_path):
    pytest.importorskip("optiwindnet")
    with pytest.raises(wo.InputError, match="two turbines or more"):
        wo.write_cables(WIRED.evaluate([(0, 0)]), tmp_path / "a.csv", optiwindnet_seconds=0.1)
