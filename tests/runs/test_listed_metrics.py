"""A cost model's own metrics, and newly built-in ones, reach the front and the report."""

import json
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
import pytest
from click.testing import CliRunner

import windopt as wo
from windopt.cli import main
from windopt.model.metrics.built_in import METRICS
from windopt.model.metrics.metric import Metric
from windopt.model.metrics.objectives import BY_COLUMN
from windopt.runs.report.page import report_html

QUICK = {"algorithm": "nsga2", "population": 8, "generations": 2, "seed": 1, "progress": False}


def recommended_cells(result):
    """Return the cells of the report's table for the layout that it opens with, by their labels."""
    page = report_html(result)
    start = page.index('{"name":')
    data, _ = json.JSONDecoder().raw_decode(page, start)
    cells = data["layouts"][data["recommended"]]["cells"]
    return dict(zip(data["table"]["labels"], cells, strict=True))


def with_jobs(base, place, **options):
    """Return a cost model that has the further metric `jobs`, three for each turbine."""

    @dataclass(frozen=True, kw_only=True)
    class WithJobs(base):
        figures = (*base.figures[:place], "jobs", *base.figures[place:])

        def price(self, turbine, layout):
            values = super().price(turbine, layout)
            return (*values[:place], np.int64(3 * layout.n_turbines), *values[place:])

    return WithJobs(**options)


@pytest.mark.parametrize(
    ("base", "place", "deciding"),
    [
        (wo.LCOECost, 0, "lcoe"),
        (wo.LCOECost, 2, "lcoe"),
        (wo.LCOECost, 3, "lcoe"),
        (wo.MosettiCost, 2, "cost_per_power"),
    ],
)
def test_a_cost_models_own_metric_works_from_the_search_to_the_opened_folder(
    base, place, deciding, tmp_path, monkeypatch
):
    monkeypatch.setattr("windopt.plots.style.save_figure", lambda ax, path: None)
    scenario = wo.load_scenario("iea37-16").replace(cost=with_jobs(base, place))
    start = [(0, 0), (0, 600), (600, 0)]
    options = {"turbines": (2, 6), "objectives": "aep,count", "start": start, **QUICK}
    result = wo.optimize(scenario, out=tmp_path / "run", **options)
    opened = wo.load_result(tmp_path / "run")
    again = wo.load_result(opened.save(tmp_path / "again"))
    plain = wo.load_scenario("iea37-16").replace(cost=base())
    cheapest = min(result.layouts, key=lambda one: getattr(plain.evaluate(one.xy), deciding))
    if base is wo.LCOECost:  # so `jobs`, which is least for the fewest, cannot have decided
        assert cheapest.n_turbines > result.layouts[0].n_turbines
    for one in result, opened, again:
        assert one.front["jobs"].tolist() == (3 * one.front["n_turbines"]).tolist()
        assert np.array_equal(one.recommended().xy, cheapest.xy)
        assert one.recommended().costs["jobs"] == 3 * cheapest.n_turbines
        assert one.best("aep", at_most={"jobs": 12}).n_turbines <= 4
        assert recommended_cells(one)["jobs"] == str(3 * cheapest.n_turbines)
        assert recommended_cells(one) == recommended_cells(result)


def test_a_cost_model_with_only_its_own_names_recommends_by_the_last(tmp_path):
    @dataclass(frozen=True)
    class Rent(wo.MosettiCost):
        figures = ("rent", "rent_per_kw")

        def price(self, turbine, layout):
            rent = 10 + layout.n_turbines**2
            return rent, rent / layout.power_kw

    scenario = wo.load_scenario("iea37-16").replace(cost=Rent())
    result = wo.optimize(scenario, turbines=(2, 6), out=tmp_path, **QUICK)
    cheapest = min(result.layouts, key=lambda one: (10 + one.n_turbines**2) / one.power_kw)
    for one in result, wo.load_result(tmp_path):
        assert np.array_equal(one.recommended().xy, cheapest.xy)
        assert "the lowest “rent_per_kw”".encode("unicode_escape").decode() in report_html(one)


@pytest.mark.parametrize("is_listed", [True, False])
def test_a_new_built_in_metric_is_shown_wherever_it_is_listed(is_listed, tmp_path, monkeypatch):
    metric = Metric(
        name="width",
        column="width_m",
        label="Width (m)",
        value=lambda layout: float(np.ptp(layout.xy[:, 0])),
        is_listed=lambda layout: is_listed,
    )
    # These three follow from a file in the folder of built-in metrics.
    monkeypatch.setitem(METRICS, "width_m", metric)
    goal = wo.Objective("width_m", attrgetter("width_m"), label=metric.label)
    monkeypatch.setitem(BY_COLUMN, "width_m", goal)
    monkeypatch.setattr(wo.Evaluation, "width_m", property(metric.value), raising=False)

    result = wo.optimize("iea37-16", turbines=4, **QUICK)
    wo.write_layout(result.best(), tmp_path / "best.csv")
    printed = CliRunner().invoke(main, ["evaluate", "iea37-16", str(tmp_path / "best.csv")]).output
    cells = recommended_cells(result)
    assert ["width_m" in result.front, "width_m" in printed, "Width (m)" in cells] == [
        is_listed
    ] * 3
    if is_listed:
        shown = float(cells["Width (m)"].replace(",", ""))
        assert shown == pytest.approx(np.ptp(result.best().xy[:, 0]), abs=0.5)
