"""A layout on its site."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from windopt.model.checks import require
from windopt.model.evaluation import Evaluation
from windopt.model.parts import ScenarioParts
from windopt.model.scenario import Scenario
from windopt.model.site import Area, as_polygon, rings
from windopt.plots.style import BLUE, GROUND, INK, ORANGE, RED, axes, literal
from windopt.problems.base import LayoutProblem


def _draw_area(area: Area, ax: Axes, **style: object) -> None:
    outlines = rings(shapely.orient_polygons(polygon := as_polygon(area)))
    path = Path.make_compound_path(*(Path(ring, closed=True) for ring in outlines))
    ax.add_artist(PathPatch(path, **style)).set_in_layout(False)  # add_patch visits every corner
    ax.update_datalim(np.reshape(polygon.bounds, (2, 2)))


def draw_site(scenario: ScenarioParts, ax: Axes, *, filled: bool = True) -> None:
    """Draw the boundary, the exclusions and the fixed turbines, and set up map axes."""
    site = scenario.site
    _draw_area(site.boundary, ax, facecolor=GROUND if filled else "none", edgecolor=INK)
    for k, zone in enumerate(site.exclusions):
        look = {"facecolor": "none", "edgecolor": RED, "hatch": "////", "linewidth": 0.8}
        _draw_area(zone, ax, label=None if k else "Excluded", **look)
    if len(scenario.fixed):
        x, y = scenario.fixed.T
        ax.scatter(x, y, marker="x", s=18, color=INK, zorder=3, label="Fixed")
    if scenario.substation is not None:
        ax.plot(*scenario.substation, "s", color=INK, zorder=3, label="Substation")
    ax.set(xlabel="East (m)", ylabel="North (m)", aspect="equal")
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.locator_params(nbins=5)
    ax.autoscale_view()


def plot_layout(
    layout: Evaluation | Scenario,
    ax: Axes | None = None,
    *,
    spacing: bool = True,
    cables: bool | None = None,
) -> Axes:
    """Plot a layout on its site, with each turbine coloured by its efficiency.

    `spacing` draws circles that may touch but not overlap. `cables` are drawn by default if the
    scenario prices them or has a substation. Given a scenario, this plots its empty site.
    """
    if isinstance(layout, Scenario):
        draw_site(layout, ax := axes(ax))
        if layout.candidates is not None:
            ax.plot(*layout.candidates.T, ".", ms=2, color=BLUE, label="Candidate")
        ax.set_title(literal(layout.name))
        _legend(ax)
        return ax
    require(layout, Evaluation, "scenario.evaluate(xy)")
    ax = axes(ax)
    draw_site(layout.scenario, ax)
    if spacing and layout.n_turbines:
        width, look = (
            layout.scenario.site.min_spacing_m,
            {"facecolors": "none", "edgecolors": "#BBBBBB", "linewidths": 0.5},
        )
        ax.add_collection(
            EllipseCollection(
                width,
                width,
                0,
                units="xy",
                offsets=layout.xy,
                offset_transform=ax.transData,
                **look,
            ),
            autolim=False,
        )
    if cables or (cables is None and "cable_length" in layout.costs):
        ax.add_collection(
            LineCollection(list(layout.cables), colors=BLUE, linewidths=0.9, label="Cable")
        )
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
        f"{literal(layout.scenario.name)}: {layout.n_turbines} turbine"
        f"{'s' * (layout.n_turbines != 1)}\n"
        f"{layout.power_kw:,.0f} kW, {layout.aep_gwh:,.1f} GWh a year, "
        f"{layout.efficiency:.1%} efficient",
        fontsize="medium",
    )
    _legend(ax)
    return ax


def _legend(ax: Axes) -> None:
    """Name what is on the map, below its axis label."""
    if ax.get_legend_handles_labels()[0]:
        ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=4.5,
            ncols=4,
            frameon=False,
            fontsize="small",
        )


def plot_offspring(
    problem: LayoutProblem, parents: np.ndarray, children: np.ndarray, ax: Axes | None = None
) -> Axes:
    """Plot genomes on the site: one or two parents as outlines, and a child as dots within them."""
    ax = axes(ax)
    draw_site(problem.scenario, ax)
    for k, (x, colour, marker) in enumerate(
        zip(np.atleast_2d(parents), (BLUE, ORANGE), "os", strict=False), 1
    ):
        ax.plot(
            *problem.decode(x).T,
            marker,
            ms=10,
            mfc="none",
            mec=colour,
            mew=1.5,
            label=f"Parent {k}",
        )
    for k, (x, marker) in enumerate(zip(np.atleast_2d(children), ".x", strict=False), 1):
        ax.plot(*problem.decode(x).T, marker, ms=7, color="black", label=f"Child {k}")
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=4,
        frameon=False,
        fontsize="small",
        columnspacing=0.8,
    )
    return ax
