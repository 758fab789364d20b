"""Joins the page, its style, its scripts and a run's data into one file."""

import json
from datetime import date
from importlib.resources import files
from typing import Any

from windopt.plots.maps.layers import MapLayers
from windopt.plots.wind import petal_deg, speed_bands
from windopt.runs.direction_check import direction_warning
from windopt.runs.front import Front, cost_summary
from windopt.runs.report import chart, decision, houses, site, words
from windopt.runs.report.table import Table
from windopt.version import __version__

SCRIPTS = ("drawing.js", "chart.js", "map.js", "rose.js", "page.js")


def report_html(result: Front) -> str:
    """Return the page. The scripts set all text as text, so names cannot become markup."""

    def text(name: str) -> str:
        return files("windopt.runs.report").joinpath(name).read_text("utf-8")

    data = json.dumps(_data(result), allow_nan=False, separators=(",", ":"))
    return (
        text("page.html")
        .replace("/* style */", text("page.css"))
        .replace("/* script */", "\n".join(map(text, SCRIPTS)))
        .replace("/* data */", data.replace("<", "\\u003c"))
    )


def _data(result: Front) -> dict[str, Any]:
    scenario = result.scenario
    first = result.layouts.index(result.recommended())
    shown = chart.thinned(result, first)
    table = Table(result)
    wind = scenario.rose
    layers = MapLayers.of(scenario)
    losses = cost_summary(result).losses or 0.0
    warnings = [*decision.cautions(result), direction_warning(result.direction_check)]
    return {
        "name": scenario.name,
        "written": f"written on {date.today().isoformat()} by windopt {__version__}",
        "description": scenario.description,
        "reason": decision.reason(result),
        "warnings": list(filter(None, warnings)),
        "table": table.frame(),
        "chart": chart.chart(result, shown),
        "map": site.site_map(result, layers),
        "houses": houses.houses(scenario),
        "rose": {
            "directions": wind.directions_deg.round(2).tolist(),
            "is_mean": scenario.wind_map is not None,
            "width": petal_deg(wind),
            "bands": [[label, band.round(3).tolist()] for label, band in speed_bands(wind).items()],
        },
        "turbine_columns": site.turbine_columns(scenario),
        "sections": words.sections(result),
        "recommended": shown.index(first),
        "layouts": [
            {"file": result.rows[k]["layout"], "title": decision.title(result.layouts[k])}
            | table.column(result.layouts[k], result.rows[k])
            | site.turbines(result.layouts[k], layers, losses)
            | houses.levels(result.layouts[k], 1 if k == first else len(shown))
            for k in shown
        ],
    }
