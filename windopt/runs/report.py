"""report.html: one offline page for exploring a front. Its script draws from embedded JSON."""

import json
import math
from importlib.resources import files
from typing import Any

from windopt.io.layouts import layout_csv
from windopt.model.facts import model_facts
from windopt.model.objectives import BY_COLUMN
from windopt.model.site import Area, as_polygon, rings
from windopt.runs.direction_check import direction_warning
from windopt.runs.front import Front, recommended


def report_html(result: Front) -> str:
    """Return the page. The script sets all text as text, so names cannot become markup."""
    folder = files("windopt.runs")
    data = json.dumps(_data(result)).replace("<", "\\u003c")
    page = folder.joinpath("report.html").read_text("utf-8")
    return page.replace("/* script */", folder.joinpath("report.js").read_text("utf-8")).replace(
        "/* data */", data
    )


def _data(result: Front) -> dict[str, Any]:
    from windopt.plots.front import front_axes

    scenario, check = result.scenario, result.direction_check
    goals = [*BY_COLUMN.values(), *result.constraints, *result.objectives]
    labels = {goal.name: goal.label or goal.name for goal in goals}  # type: ignore[attr-defined]
    limits = "; ".join(rule.describe() for rule in result.constraints)
    settings = {name: _words(value) for name, value in result.settings.items() if value is not None}
    effort = {"evaluations": f"{result.evaluations:,}", "seconds": f"{result.seconds:.1f}"}
    return {
        "name": scenario.name,
        "inputs": {
            name: " ".join(lines)
            for name, lines in model_facts(scenario).items()
            if name != "Limits"
        },
        "settings": {"objectives": ", ".join(goal.name for goal in result.objectives)}
        | ({"limits": limits} if limits else {})
        | settings
        | effort,
        "check": (
            f"The {check['n_turbines']}-turbine layout yields {check['aep_gwh']:.5g} GWh on "
            "the directions "
            f"that were searched, and {check['aep_fine_gwh']:.5g} GWh on finer, shifted ones."
        ),
        "warning": direction_warning(check),
        "labels": labels | {"aep_fine_gwh": "On finer directions (GWh)"},
        "axes": [goal.name for goal in front_axes(result.objectives)],
        "boundary": _outlines(scenario.site.boundary),
        "exclusions": list(map(_outlines, scenario.site.exclusions)),
        "fixed": scenario.fixed.tolist(),
        "substation": None if scenario.substation is None else scenario.substation.tolist(),
        "first": result.layouts.index(recommended(result)),
        "layouts": [
            {
                "figures": {
                    k: v if math.isfinite(v) else None for k, v in row.items() if k != "layout"
                },
                "file": row["layout"].rpartition("/")[2],
                "csv": layout_csv(layout.xy, scenario),
                "percent": (100 * layout.turbine_power_kw / (layout.free_power_kw or 1))
                .round(1)
                .tolist(),
                "cables": layout.cables.round(1).tolist() if "cable_length" in row else [],
            }
            for row, layout in zip(result.rows, result.layouts, strict=True)
        ],
    }


def _outlines(area: Area) -> list[list[list[float]]]:
    return [ring.round(2).tolist() for ring in rings(as_polygon(area))]  # centimetres will do


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return (
            ", ".join(f"{amount:,} {kind}" for kind, amount in value.items())
            or "until the method ends"
        )
    return " to ".join(map(str, dict.fromkeys(value))) if isinstance(value, list) else str(value)
