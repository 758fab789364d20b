"""The ground of a map: boundary, setbacks, exclusions, neighbours, north and the legend."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox, offset_copy
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.io.gis.geometry import AREA, LINE, POINT
from windopt.model.common.projection import is_local
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import as_polygon
from windopt.plots.maps.layers import MapLayers, lines, outlines
from windopt.plots.style import GREY, GROUND, INK, RED, SETBACK, legend_below

HOUSE = Path([(-1, -1), (1, -1), (1, 0.2), (0, 1.2), (-1, 0.2), (-1, -1)], closed=True)
MANY_HOUSES = 150  # so many are drawn smaller, or they would merge


def draw_site(
    scenario: ScenarioParts, ax: Axes, xy: Floats | None = None, *, filled: bool = True
) -> MapLayers:
    """Draw a site on map axes that also hold the positions `xy`, and return what was drawn."""
    layers = MapLayers.of(scenario, xy)
    ground, strip = (GROUND, SETBACK) if filled else ("none", "none")
    setback = {"facecolor": strip, "edgecolor": INK, "linestyle": (0, (3, 2)), "linewidth": 0.5}
    if scenario.cables and scenario.site.cable_area is not None:
        corridor = as_polygon(scenario.site.cable_area)
        _draw_area(corridor, ax, facecolor="none", edgecolor=GREY, ls=":", label="Cable area")
    if layers.inside is not None:
        _draw_area(layers.boundary, ax, **setback, label="Setback")
    inside = layers.boundary if layers.inside is None else layers.inside
    feasible = _draw_area(inside, ax, **setback | {"facecolor": ground})
    if filled:
        for band in layers.shading:
            shade = _draw_rings(band.rings, ax, facecolor=band.colour, lw=0, label=band.label)
            shade.set_clip_path(feasible)
    if not layers.unsuited.is_empty:
        look = {"facecolor": GREY if filled else "none", "edgecolor": GREY, "linewidth": 0.5}
        _draw_area(layers.unsuited, ax, label=layers.why_unsuited, **look)
    if not layers.setbacks.is_empty:
        _draw_area(layers.setbacks, ax, **setback, label="Setback")
    _draw_area(layers.boundary, ax, facecolor="none", edgecolor=INK, label="Boundary")
    _draw_exclusions(layers.excluded, ax)
    if len(layers.fixed):
        ax.plot(*layers.fixed.T, "x", ms=5, color=INK, zorder=3, label="Existing turbine")
    beyond = len(scenario.fixed) - len(layers.fixed)
    if beyond:
        ax.plot([], [], " ", label=f"{beyond:,} existing beyond the picture")
    if len(layers.houses):
        house: Any = {
            "marker": HOUSE,
            "ms": 7 if len(layers.houses) < MANY_HOUSES else 3,
            "mew": 0.8,
        }
        ax.plot(*layers.houses.T, ls="", mfc="white", mec=INK, zorder=3, label="House", **house)
    if len(scenario.substations):
        ax.plot(*scenario.substations.T, "s", color=INK, zorder=3, label="Substation")

    west, south, east, north = layers.bounds
    origin = " of the site's centre" if is_local(scenario.crs) else ""
    ax.set(xlabel=f"East{origin} (m)", ylabel=f"North{origin} (m)", aspect="equal")
    ax.set(xlim=(west, east), ylim=(south, north))
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.locator_params("x", nbins=5 if len(f"{east:.0f}") < 6 else 3)  # eastings may be long
    _draw_north(ax)
    return layers


def _draw_area(area: BaseGeometry, ax: Axes, **style: Any) -> PathPatch:
    return _draw_rings(outlines(area), ax, **style)


def _draw_rings(rings: list[Floats], ax: Axes, **style: Any) -> PathPatch:
    path = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
    patch = PathPatch(path, **style)
    ax.add_artist(patch).set_in_layout(False)  # add_patch would visit every corner
    return patch


def _draw_exclusions(excluded: dict[int, BaseGeometry], ax: Axes) -> None:
    if AREA in excluded:
        look = {"facecolor": "none", "edgecolor": RED, "hatch": "////", "linewidth": 0.8}
        _draw_area(excluded[AREA], ax, label="Excluded area", **look)
    if LINE in excluded:
        drawn = LineCollection(lines(excluded[LINE]), colors=RED, label="Excluded line")
        ax.add_collection(drawn, autolim=False)
    if POINT in excluded:
        places = shapely.get_coordinates(excluded[POINT])
        ax.plot(*np.transpose(places), "^", ms=4, color=RED, label="Excluded place")


def _draw_north(ax: Axes) -> None:
    """Put an arrow just outside the map's top right corner, where it hides nothing."""
    beside = offset_copy(ax.transAxes, ax.figure.figure, x=8, units="points")
    arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 1, "shrinkB": 0}
    words: Any = {"ha": "center", "va": "top", "fontsize": "small", "color": INK}
    ax.annotate("N", (1, 1), (0, -18), beside, "offset points", arrow, False, **words)


def colour_key(ax: Axes, colours: ScalarMappable, label: str, **options: Any) -> None:
    """Put a colour bar beside a map and below its north arrow, whatever the site's shape."""

    def place(*_: object) -> Bbox:
        point = ax.figure.dpi / 72
        frame = ax.bbox
        height = max(frame.height - 40 * point, 0.5 * frame.height)
        box = Bbox.from_bounds(frame.x1 + 5 * point, frame.y0, 8 * point, height)
        return box.transformed(ax.figure.transSubfigure.inverted())

    key = ax.inset_axes((1, 0, 1, 1))
    key.set_axes_locator(place)
    ax.figure.colorbar(colours, cax=key, label=label, **options)


def map_legend(ax: Axes) -> None:
    """Name what is on a map, each kind once."""
    handles, labels = ax.get_legend_handles_labels()
    legend_below(ax, dict(zip(labels, handles, strict=True)))
