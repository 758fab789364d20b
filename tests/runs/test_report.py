"""report.html, read in a browser as its reader would."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import shapely

import windopt as wo
from tests.hill import HOUSES, OCTAVES, hill, iso_levels
from tests.support import ROOT
from windopt.runs.report.chart import thinned

BROWSER = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
NAME = "</script><img src=x onerror=alert(1)> & /* data */ /* style */"
QUICK = {"algorithm": "nsga2", "population": 12, "generations": 3, "seed": 1}
SITE = wo.load_scenario(ROOT / "problems/template").replace(direction_step_deg=15)
ROW = [(200 + 400 * k, 1500) for k in range(6)]


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("there is no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def report(browser, tmp_path):
    """Opens a result's report, and fails on any error of its script or any further request."""
    page, trouble = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda one: one.url.endswith("report.html") or trouble.append(one))

    def opened(result):
        page.goto((result.save(tmp_path / "run", overwrite=True) / "report.html").as_uri())
        return page

    yield opened
    page.close()
    assert not trouble


def figures(page):
    rows = [row.split("\t") for row in page.locator("#figures tbody tr").all_inner_texts()]
    return {label: cells for label, *cells in rows}


def number(cell):
    return float(cell.replace(",", "").replace("−", "-").rstrip("%"))


def test_the_decision_adds_up_and_matches_the_lcoe(report):
    result = wo.optimize(SITE, **QUICK)
    layout, page = result.best("lcoe"), report(result)
    shown = {label: number(cells[0]) for label, cells in figures(page).items()}
    n, alone = layout.n_turbines, SITE.replace(fixed=[]).evaluate([(500, 500)])
    assert page.inner_text("#title") == f"Recommended: {n} turbines, {2 * n}\xa0MW"
    assert "lowest levelised cost" in page.inner_text("#reason")
    gross, net = n * alone.aep_gwh, 0.92 * layout.aep_gwh
    expected = {
        "Gross energy (GWh)": gross,
        "Wake loss (GWh)": gross - layout.aep_gwh,
        "Other losses (GWh)": 0.08 * layout.aep_gwh,
        "Net energy (GWh)": net,
        "Net capacity factor (%)": 100 * net / (2 * n * 8.76),
        "Capital cost (millions)": 3 * n + 2 + 250e-6 * layout.cable_length,
    }
    assert {name: shown[name] for name in expected} == pytest.approx(expected, abs=0.051)
    yearly = shown["Capital cost (millions)"] * 1e6 * 0.06 / (1 - 1.06**-25) + 90_000 * n
    lcoe = yearly / (1000 * shown["Net energy (GWh)"])
    assert shown["Levelised cost of energy (per MWh)"] == pytest.approx(lcoe, rel=2e-3)


def test_a_click_changes_the_whole_page_and_its_download(report, tmp_path):
    result = wo.optimize(SITE, objectives="aep,count", **QUICK)
    counts, page = result.front["n_turbines"].tolist(), report(result)
    page.locator("#chart .point").nth(2).click(force=True)
    assert page.locator("#map .turbine").count() == counts[2]
    page.keyboard.press("ArrowRight")
    assert page.locator("#turbines tbody tr").count() == counts[3]
    page.keyboard.press("End")
    ring, dot = (
        page.locator(f"#chart .{kind}").last.bounding_box() for kind in ("chosen", "point")
    )
    assert ring["x"] + ring["width"] / 2 == pytest.approx(dot["x"] + dot["width"] / 2, abs=0.5)
    assert page.inner_text("#title").startswith(f"Alternative: {counts[-1]} turbines")
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(path := tmp_path / "turbines.csv")
    assert wo.read_layout(path, SITE).tolist() == result.layouts[-1].xy.tolist()
    net_gwh = pd.read_csv(path)["net_gwh"].sum()
    assert net_gwh == pytest.approx(0.92 * result.layouts[-1].aep_gwh, abs=2e-3)
    page.click("#back")
    assert page.locator("#map .turbine").count() == result.recommended().n_turbines


def test_one_objective_shows_convergence_beside_the_start(report, tmp_path):
    wo.optimize(SITE, turbines=6, objectives="aep", start=ROW, out=tmp_path / "first", **QUICK)
    result = wo.load_result(tmp_path / "first")
    page, before = report(result), SITE.evaluate(ROW).aep_gwh
    now, start, change = map(number, figures(page)["Energy after wakes (GWh)"])
    assert (now, start) == pytest.approx((result.best().aep_gwh, before), abs=0.005)
    assert change == pytest.approx(100 * (result.best().aep_gwh / before - 1), abs=0.005)
    assert number(figures(page)["Closest spacing (rotor diameters)"][1]) == 5
    assert page.locator("#chart .progress").count() == page.locator("#chart .start").count() == 1
    assert not page.is_visible("#choice")


def test_text_stays_text_and_a_phone_breaks_no_number(report):
    width = wo.Objective("width", lambda layout: np.ptp(layout.xy[:, 0]), label=NAME)
    options = {"objectives": ["aep", "cable_length", width], "at_most": {"cable_length": 5000}}
    scenario = SITE.replace(name=NAME, description=NAME)
    page = report(
        wo.optimize(scenario, turbines=6, start=[*ROW[:5], (1200, 1000)], **options, **QUICK)
    )
    assert (page.inner_text("h1"), page.locator("img").count()) == (NAME, 0)
    assert NAME in figures(page) and "knee" in page.inner_text("#reason")
    assert "turbine 6 is 250 m inside exclusion 1" in page.inner_text("#warnings")
    assert page.locator("#chart .limit").count() == 1
    legend = page.inner_text("#map-legend")
    assert all(word in legend for word in ("Boundary", "Setback", "Excluded", "Existing", "Cable"))
    assert not re.search(r"\w\(\w+=|[\[{]'|None|/problems/", page.inner_text("main"))

    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.querySelector('#map').viewBox.baseVal.width < 390")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    lines = """cells => cells.map(cell => {
        const range = new Range();
        range.selectNodeContents(cell);
        return range.getClientRects().length;
    })"""
    assert max(page.eval_on_selector_all("td", lines)) == 1
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 4


def test_a_site_in_feet_is_drawn_with_its_turbines_on_it(report, tmp_path):
    corners = np.array([(0, 0), (6000, 0), (6000, 6000), (0, 6000)]) + np.array([2.3e6, 7.0e6])
    scenario = {
        "turbine": "v80",
        "wind": {"file": str(ROOT / "problems/template/wind.csv"), "height": 50},
        "site": {"crs": "EPSG:2276", "boundary": corners.tolist(), "min_spacing": "4D"},
        "wake": "jensen",
    }
    (tmp_path / "feet.yaml").write_text(json.dumps(scenario))
    page = report(wo.optimize(tmp_path / "feet.yaml", turbines=4, **QUICK))
    site = page.locator("#map .boundary").bounding_box()
    for dot in page.locator("#map .turbine").all():
        assert site["x"] - 8 < dot.bounding_box()["x"] < site["x"] + site["width"]
    assert "2,302,000" in page.locator("#map").text_content()
    assert "wind.csv: the wind at 50 m" in page.inner_text("#sections")


@pytest.mark.parametrize("name", ["grid", "own-objectives", "own-wake", "interrupted"])
def test_a_released_folder_gets_the_report_too(report, name):
    result = wo.load_result(ROOT / "tests/release/83d7cee" / name)
    page = report(result)
    assert page.locator("#map .turbine").count() == result.recommended().n_turbines
    assert ("stopped early" in page.inner_text("#warnings")) == (name == "interrupted")


def test_thinning_keeps_the_ends_and_drops_only_near_duplicates():
    options = QUICK | {"population": 150, "generations": 6}
    result = wo.optimize(
        "iea37-16",
        turbines=2,
        objectives=[
            wo.Objective("west", lambda layout: layout.xy[0, 0]),
            wo.Objective("east", lambda layout: layout.xy[0, 0], maximize=True),
        ],
        **options,
    )
    x = result.front["west"].to_numpy()
    shown = x[thinned(result, 5)]
    assert len(shown) < 60 < len(x)
    assert {x.min(), x.max(), x[5]} <= set(shown)
    assert np.abs(x[:, None] - shown).min(axis=1).max() <= 0.02 * np.ptp(x)


def test_a_folder_keeps_the_notes_and_the_shapes_before_their_setbacks(tmp_path):
    wo.optimize(SITE, turbines=5, start=ROW, out=tmp_path, **QUICK)
    result = wo.load_result(tmp_path)
    boundary, square, house = result.scenario.site.as_given
    corners = np.loadtxt(ROOT / "problems/template/boundary.csv", delimiter=",", skiprows=1)
    assert boundary.shape.equals(shapely.Polygon(corners))
    assert [one.setback_m for one in (boundary, square, house)] == [40, 50, 400]
    assert (square.shape.area, house.shape.centroid.coords[0]) == (400 * 400, (2300, 400))
    assert result.notes == ["The start has 6 turbines, so some are added or taken away."]
    assert str(ROOT) not in (tmp_path / "run.json").read_text()
    assert "boundary.csv: 5 rows" in str(result.scenario)
    fewer = result.scenario.site.replace(exclusions=result.scenario.site.exclusions[1:])
    assert [one.setback_m for one in fewer.as_given] == [40, 400]


def test_each_house_is_listed_with_its_level_and_margin(report):
    noise = wo.Noise(HOUSES, OCTAVES, limits_db=[None, None, 39, 50], names=[NAME, "", "", ""])
    result = wo.optimize(hill(noise=noise, at_most={"noise": 44}), turbines=4, **QUICK)
    page = report(result)
    rows = [row.split("\t") for row in page.locator("#houses tbody tr").all_inner_texts()]
    levels, limits = iso_levels(result.recommended().xy, HOUSES), np.array([44, 44, 39, 50])
    order = np.argsort(limits - levels)
    assert [row[0] for row in rows] == [[NAME, "House 2", "House 3", "House 4"][k] for k in order]
    expected = np.column_stack([levels, limits, limits - levels])[order]
    assert np.array([list(map(number, row[4:])) for row in rows]) == pytest.approx(
        expected, abs=0.006
    )
    assert "for screening" in page.locator("#noise-text").inner_text()
    legend = page.locator("#map-legend").inner_text()
    assert all(words in legend for words in ("44 dB(A)", "House", " m/s"))
