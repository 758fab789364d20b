"""A layout on its site."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from windopt.model.evaluation import Evaluation
from windopt.model.scenario import Scenario
from windopt.model.site import Area, as_polygon, rings
from windopt.plots.style import GROUND, INK, RED, axes, literal


def _patch(area: Area, **style: object) -> PathPatch:
    outlines = rings(shapely.orient_polygons(as_polygon(area)))
    return PathPatch(Path.make_compound_path(*(Path(r, closed=True) for r in outlines)), **style)


def draw_site(scenario: Scenario, ax: Axes, *, filled: bool = True) -> None:
    """Draw the boundary, the exclusions and the fixed turbines, and set up map axes."""
    site = scenario.site
    ax.add_patch(_patch(site.boundary, facecolor=GROUND if filled else "none", edgecolor=INK))
    for zone in site.exclusions:
        ax.add_patch(_patch(zone, facecolor="none", edgecolor=RED, hatch="////", linewidth=0.8))
    if len(scenario.fixed):
        x, y = scenario.fixed.T
        ax.scatter(x, y, marker="x", s=18, color=INK, zorder=3, label="Fixed")
    ax.set(xlabel="East (m)", ylabel="North (m)", aspect="equal")
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.locator_params(nbins=5)
    ax.autoscale_view()


def plot_layout(layout: Evaluation, ax: Axes | None = None) -> Axes:
    """Plot a layout on its site, with each turbine coloured by its efficiency."""
    ax = axes(ax)
    draw_site(layout.scenario, ax)
    percent = 100 * layout.turbine_power_kw / (layout.free_power_kw or 1.0)
    size = np.clip(3000 / max(layout.n_turbines, 1), 6, 45)
    low, high = min(percent.min(initial=100), 99), max(percent.max(initial=0), 1)
    dots = ax.scatter(
        layout.xy[:, 0],
        layout.xy[:, 1],
        c=percent,
        s=size,
        vmin=low,
        vmax=high,
        edgecolors=INK,
        linewidths=0.4,
        zorder=4,
    )
    ax.figure.colorbar(dots, ax=ax, label="Turbine efficiency (%)", shrink=0.8)
    ax.set_title(
        f"{literal(layout.scenario.name)}: {layout.n_turbines} turbines\n"
        f"{layout.power_kw:,.0f} kW, {layout.aep_gwh:,.1f} GWh a year, "
        f"{layout.efficiency:.1%} efficient",
        fontsize="medium",
    )
    return ax
