"""A layout on its site."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.patheffects import withStroke
from matplotlib.transforms import offset_copy

from windopt.engine.runtime.jit import Floats
from windopt.model.common.checks import require
from windopt.model.evaluation import Evaluation
from windopt.model.parts import ScenarioParts
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.ellipse import EllipticalSpacing
from windopt.plots.fonts import legible
from windopt.plots.maps.layers import MOST_CANDIDATES, cable_lines, usual_gap_m
from windopt.plots.maps.noise import noise_contours
from windopt.plots.maps.site import colour_key, draw_site, map_legend
from windopt.plots.style import BLUE, GREY, INK, ORANGE, axes, heading, size_pt
from windopt.problems.base import LayoutProblem

NUMBER_ROOM_PT = 17  # between two turbines, for a number to fit between them
MOST_NUMBERED = 150  # by default; each number costs a millisecond or two to draw


def plot_layout(
    layout: Evaluation | Scenario,
    ax: Axes | None = None,
    *,
    spacing: bool = True,
    cables: bool | None = None,
    numbers: bool | None = None,
    legend: bool = True,
    noise: bool = True,
) -> Axes:
    """Plot a layout on a map of its site, with each turbine coloured by its efficiency.

    A turbine's efficiency is its power as a share of what it would give in no wakes. A site with a
    wind map is shaded by the mean speed at the hub.

    Args:
        layout: A layout from a result or from `Scenario.evaluate`. Given a scenario, this plots
            its empty site.
        ax: The matplotlib axes to draw on. By default, those of a new figure.
        spacing: Whether to draw a circle around each turbine, or the site's ellipse at half its
            size. They may touch, but they overlap only if two turbines stand too close.
        cables: Whether to draw the cables. By default they are drawn if the scenario prices them
            or has a substation.
        numbers: Whether to number the turbines from 1, in the order of `layout.xy`. By default
            they are numbered if there is room.
        legend: Whether to name the map's symbols below it.
        noise: Whether to draw lines of equal sound level, if the scenario has `noise`.

    Returns:
        The axes.

    Examples:
        >>> layout = wo.load_scenario("iea37-16").evaluate([(0, 0), (600, 0), (0, 600)])
        >>> print(wo.plots.plot_layout(layout).get_title().splitlines()[0])
        iea37-16: 3 turbines
    """
    if not isinstance(layout, Scenario):
        require(layout, Evaluation, "scenario.evaluate(xy)")
    ax = axes(ax)
    if isinstance(layout, Scenario):
        draw_site(layout, ax)
        _draw_candidates(layout, ax)
        ax.set_title(heading(layout.name))
    else:
        bounds = draw_site(layout.scenario, ax, layout.xy).bounds
        _draw_candidates(layout.scenario, ax)
        if spacing and layout.n_turbines:
            _draw_spacing(layout, ax)
        lines = noise_contours(layout, bounds) if noise else []
        if cables or (cables is None and "cable_length" in layout.costs):
            lines += cable_lines(layout)
        for label, colour, width, paths in lines:
            drawn = LineCollection(paths, colors=colour, linewidths=width, label=label)
            ax.add_collection(drawn, autolim=False)
        _draw_turbines(layout, ax)
        if numbers or (numbers is None and _numbers_fit(layout.xy, ax)):
            _draw_numbers(layout.xy, ax)
    if legend:
        map_legend(ax)
    return legible(ax)


def _draw_candidates(scenario: ScenarioParts, ax: Axes) -> None:
    if scenario.candidates is not None and len(scenario.candidates) <= MOST_CANDIDATES:
        ax.plot(*scenario.candidates.T, ".", ms=2, color="#888888", label="Candidate")


def _draw_spacing(layout: Evaluation, ax: Axes) -> None:
    site = layout.scenario.site
    ellipse = site.ellipse or EllipticalSpacing(site.min_spacing_m, site.min_spacing_m)
    across_m = ellipse.across_m
    along_m = ellipse.along_m
    turn_deg = -(ellipse.bearing_deg or 0)
    size = f"{along_m:,.0f} by {across_m:,.0f} m" if site.ellipse else f"{across_m:,.0f} m across"
    place: Any = {"units": "xy", "offsets": layout.xy, "offset_transform": ax.transData}
    look: Any = {"facecolors": "none", "edgecolors": GREY, "linewidths": 0.5}
    rings = EllipseCollection(across_m, along_m, turn_deg, **place, **look)
    ax.add_collection(rings, autolim=False)
    ax.plot([], [], "o", ms=9, mfc="none", mec=GREY, label=f"Spacing, {size}")


def _draw_turbines(layout: Evaluation, ax: Axes) -> None:
    percent = 100 * layout.turbine_efficiency
    size = np.clip(3000 / max(layout.n_turbines, 1), 6, 45)
    scale = {"vmin": min(percent.min(initial=100), 99), "vmax": max(percent.max(initial=0), 1)}
    x, y = layout.xy.T
    dots = ax.scatter(x, y, size, percent, edgecolors=INK, linewidths=0.4, zorder=4, **scale)
    ax.plot([], [], "o", mfc=dots.cmap(0.7), mec=INK, mew=0.4, label="Turbine")
    colour_key(ax, dots, "Efficiency (%)")
    noun = "turbine" if layout.n_turbines == 1 else "turbines"
    title = (
        f"{heading(layout.scenario.name)}: {layout.n_turbines} {noun}\n"
        f"{layout.power_kw:,.0f} kW, {layout.aep_gwh:,.1f} GWh a year after wakes, "
        f"{layout.efficiency:.1%} efficient"
    )
    if layout.scenario.noise:
        title += f"\n{layout.noise_db:.1f} dB(A) at the loudest house"
    ax.set_title(title, fontsize="medium")


def _numbers_fit(xy: Floats, ax: Axes) -> bool:
    size_m = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    return (
        len(xy) <= MOST_NUMBERED and usual_gap_m(xy) * min(size_pt(ax) / size_m) >= NUMBER_ROOM_PT
    )


def _draw_numbers(xy: Floats, ax: Axes) -> None:
    beside = offset_copy(ax.transData, ax.figure.figure, x=3.5, y=3, units="points")
    halo = [withStroke(linewidth=1.5, foreground="white")]
    for k, (x, y) in enumerate(xy, 1):
        ax.text(
            x, y, str(k), transform=beside, size=7, path_effects=halo, zorder=5, in_layout=False
        )


def plot_offspring(
    problem: LayoutProblem, parents: np.ndarray, children: np.ndarray, ax: Axes | None = None
) -> Axes:
    """Plot genomes on the site, to see what an operator has done.

    Parents are drawn as outlines and children as dots, so a dot within an outline is a turbine
    that the child has inherited.

    Args:
        problem: The problem whose encoding the genomes are in.
        parents: One genome, or two as rows.
        children: One genome, or two as rows.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.
    """
    old, new = ([problem.decode(x) for x in np.atleast_2d(X)[:2]] for X in (parents, children))
    ax = axes(ax)
    draw_site(problem.scenario, ax, np.vstack(old + new))
    for k, (xy, colour, marker) in enumerate(zip(old, (BLUE, ORANGE), "os", strict=False), 1):
        label = f"Parent {k}" if len(old) > 1 else "Parent"
        ax.plot(*xy.T, marker, ms=10, mfc="none", mec=colour, mew=1.5, label=label)
    for k, (xy, marker) in enumerate(zip(new, ".x", strict=False), 1):
        label = f"Child {k}" if len(new) > 1 else "Child"
        ax.plot(*xy.T, marker, ms=7, color="black", label=label)
    map_legend(ax)
    return ax
