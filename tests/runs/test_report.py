import shutil

import pytest

import windopt as wo
from tests.support import ROOT

BROWSER = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
NAME = "</script><img src=x onerror=alert(1)> & /* data */"


@pytest.mark.skipif(not BROWSER, reason="there is no Chromium on the PATH")
def test_the_report_in_a_browser(tmp_path):
    from playwright.sync_api import sync_playwright

    scenario = wo.load_scenario(ROOT / "problems/template").replace(
        name=NAME, direction_step_deg=15
    )
    options = {"objectives": "aep,count", "algorithm": "nsga2", "population": 12, "generations": 2}
    result = wo.optimize(scenario, seed=1, out=tmp_path / "run", **options)
    counts, trouble = result.front["n_turbines"].tolist(), []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER).new_page(offline=True)
        page.on("pageerror", lambda error: trouble.append(error))
        page.on(
            "request",
            lambda request: request.url.endswith("report.html") or trouble.append(request),
        )
        page.goto((tmp_path / "run/report.html").as_uri())
        assert (page.inner_text("h1"), page.locator("img").count()) == (NAME, 0)

        page.locator(".point").nth(2).click(force=True)
        assert page.locator(".turbine").count() == counts[2]
        page.keyboard.press("ArrowRight")
        assert page.locator(".turbine").count() == counts[3]
        page.focus("#choice")
        page.keyboard.press("End")
        assert f"{result.layouts[-1].aep_gwh:.6g}" in page.inner_text("#figures")
        with page.expect_download() as download:
            page.click("#download")
        assert (
            download.value.path().read_text()
            == (tmp_path / "run" / result.front["layout"].iloc[-1]).read_text()
        )
        assert all(word in page.inner_text("main") for word in ("nsga2", "JensenWake", "finer"))
        page.screenshot(path=tmp_path / "report.png", full_page=True)
    assert not trouble
