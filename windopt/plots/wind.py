"""The wind, the turbine, and the wakes."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import number, require
from windopt.model.evaluation import Evaluation
from windopt.model.flow.flow_map import wind_speeds
from windopt.model.parts import ScenarioParts
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap
from windopt.plots.fonts import legible
from windopt.plots.maps.site import colour_key, draw_site
from windopt.plots.style import BLUE, RED, axes, literal

PIXELS = 280  # along each side of a map of wakes
SPEED_BANDS_MS = (0, 4, 8, 12, 16, np.inf)
WIDEST_PETAL_DEG = 30


def mean_speed_ms(scenario: ScenarioParts) -> float:
    """Return the mean speed at the hub, while there is wind."""
    wind = scenario.model.wind
    return float(np.average(wind.speeds_ms, weights=wind.probability))


def plot_wakes(
    layout: Evaluation,
    direction_deg: float,
    ax: Axes | None = None,
    *,
    speed_ms: float | None = None,
) -> Axes:
    """Plot the wakes in one wind, as a map of the speed that a rotor would meet at each place.

    Args:
        layout: A layout from a result or from `Scenario.evaluate`.
        direction_deg: Where the wind comes from, in degrees clockwise from north.
        ax: The matplotlib axes to draw on. By default, those of a new figure.
        speed_ms: The free wind's speed in m/s. By default, the site's mean speed at the hub.
            On a wind map it is the mean at the turbines, and the map's speed-ups are shown too.

    Returns:
        The axes.
    """
    require(layout, Evaluation, "scenario.evaluate(xy)")
    ax = axes(ax)
    scenario = layout.scenario
    speed_ms = number("speed_ms", speed_ms or mean_speed_ms(scenario))
    west, south, east, north = draw_site(scenario, ax, layout.xy, filled=False).bounds
    extent = (west, east, south, north)
    x, y = np.meshgrid(np.linspace(west, east, PIXELS), np.linspace(south, north, PIXELS))
    pixels = np.column_stack([x.ravel(), y.ravel()])
    speeds = wind_speeds(scenario.model, layout.layout, pixels, direction_deg, speed_ms)
    fastest_ms = max(speed_ms, speeds.max())
    if scenario.wind_map:
        speeds[~shapely.intersects_xy(scenario.wind_map.ground, x, y).ravel()] = np.nan
    image = ax.imshow(
        speeds.reshape(x.shape),
        "Blues_r",
        origin="lower",
        extent=extent,
        vmin=0.5 * speed_ms,
        vmax=fastest_ms,
    )
    colour_key(ax, image, "Wind speed (m/s)", extend="min")
    ax.plot(*layout.xy.T, "o", ms=3, color=RED)
    ax.set_title(f"{speed_ms:.3g} m/s from {direction_deg:g}°")
    return ax


def speed_bands(wind: WindRose) -> dict[str, Floats]:
    """Return, for each band of speeds, its percentage of the time in each direction."""
    bands = {}
    for low, high in pairwise(SPEED_BANDS_MS):
        label = f"{low} to {high}" if high < np.inf else f"{low} or more"
        within = (wind.speeds_ms >= low) & (wind.speeds_ms < high)
        bands[label] = 100 * (wind.probability * within).sum(axis=1)
    return bands


def petal_deg(wind: WindRose) -> float:
    """Return how wide to draw each direction of a rose, so that a gap is left between them."""
    angles = np.sort(wind.directions_deg)
    return 0.9 * min(np.diff(angles, append=angles[0] + 360).min(), WIDEST_PETAL_DEG)


def plot_wind_rose(wind: WindRose | WindMap, ax: Axes | None = None) -> Axes:
    """Plot how often the wind comes from each direction, coloured by its speed.

    Args:
        wind: The wind, such as `scenario.wind`. Of a `WindMap`, the mean is drawn.
        ax: The matplotlib axes to draw on, which must be polar. By default, those of a new figure.

    Returns:
        The axes.
    """
    wind = wind.rose() if isinstance(wind, WindMap) else wind
    require(wind, WindRose, "scenario.wind")
    ax = axes(ax, projection="polar")
    if ax.name != "polar":
        raise InputError('A wind rose needs polar axes: add_subplot(projection="polar").')
    angles = np.radians(wind.directions_deg)
    below = np.zeros(len(wind.directions_deg))
    width = np.radians(petal_deg(wind))
    for k, (label, percent) in enumerate(speed_bands(wind).items()):
        if percent.any():
            ax.bar(angles, percent, width, below, color=colormaps["viridis"](k / 4.2), label=label)
            below = below + percent
    ax.set(theta_zero_location="N", theta_direction=-1)
    ax.set_xticks(np.arange(4) * np.pi / 2, list("NESW"))
    ax.yaxis.set_major_formatter("{x:g}%")
    ax.yaxis.set_major_locator(MaxNLocator(4))
    ax.legend(title="m/s", loc="upper left", bbox_to_anchor=(1.02, 1), fontsize="small")
    return ax


def plot_power_curve(turbine: Turbine, ax: Axes | None = None) -> Axes:
    """Plot a turbine's power and thrust coefficient against the wind speed.

    Args:
        turbine: The turbine, such as `scenario.turbine`.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes of the power. The thrust has its own on the right.
    """
    require(turbine, Turbine, "scenario.turbine")
    ax = axes(ax)
    speeds = np.linspace(0, min(turbine.speeds_ms[-1] + 2, 30), 400)
    ax.plot(speeds, turbine.power_at(speeds), color=BLUE)
    ax.set(xlabel="Wind speed (m/s)", title=literal(turbine.name))
    ax.set_ylabel("Power (kW)", color=BLUE)
    thrust = ax.twinx()
    thrust.plot(speeds, turbine.ct_at(speeds), "--", color=RED)
    thrust.set_ylabel("Thrust coefficient (dashed)", color=RED)
    ax.grid(alpha=0.3)
    return legible(ax)
