"""The wind, the turbine, and the wakes."""

from itertools import pairwise

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from windopt.errors import InputError
from windopt.model.checks import number, require
from windopt.model.evaluation import Evaluation
from windopt.model.flow_map import wind_speeds
from windopt.model.site import as_polygon
from windopt.model.turbine import Turbine
from windopt.model.wind import WindRose
from windopt.plots.layout import draw_site
from windopt.plots.style import BLUE, RED, axes, literal

PIXELS = 280
SPEED_BANDS_MS = (0, 4, 8, 12, 16, np.inf)


def plot_wakes(
    layout: Evaluation,
    direction_deg: float,
    ax: Axes | None = None,
    *,
    speed_ms: float | None = None,
) -> Axes:
    """Plot the speed that a rotor would meet anywhere, by default in a wind of the mean speed."""
    require(layout, Evaluation, "scenario.evaluate(xy)")
    ax, scenario = axes(ax), layout.scenario
    wind = scenario.model.wind
    speed_ms = number("speed_ms", speed_ms or np.average(wind.speeds_ms, weights=wind.probability))
    corners = np.reshape(as_polygon(scenario.site.boundary).bounds, (2, 2))
    shown = np.concatenate([corners, layout.xy, scenario.fixed])
    (west, south), (east, north) = shown.min(axis=0), shown.max(axis=0)
    margin = 0.08 * max(east - west, north - south)
    extent = (west - margin, east + margin, south - margin, north + margin)
    x, y = np.meshgrid(np.linspace(*extent[:2], PIXELS), np.linspace(*extent[2:], PIXELS))
    speeds = wind_speeds(
        scenario, layout.xy, np.column_stack([x.ravel(), y.ravel()]), direction_deg, speed_ms
    )
    image = ax.imshow(
        speeds.reshape(x.shape),
        "Blues_r",
        origin="lower",
        extent=extent,
        vmin=0.5 * speed_ms,
        vmax=speed_ms,
    )
    ax.figure.colorbar(image, ax=ax, label="Wind speed (m/s)", shrink=0.8, extend="min")
    draw_site(scenario, ax, filled=False)
    ax.plot(*layout.xy.T, "o", ms=3, color=RED)
    ax.set_title(f"{speed_ms:.3g} m/s from {direction_deg:g}°")
    return ax


def plot_wind_rose(wind: WindRose, ax: Axes | None = None) -> Axes:
    """Plot how often the wind comes from each direction, by speed. `ax` must be polar."""
    require(wind, WindRose, "scenario.wind")
    ax = axes(ax, projection="polar")
    if ax.name != "polar":
        raise InputError('A wind rose needs polar axes: add_subplot(projection="polar").')
    angles, below = np.radians(wind.directions_deg), np.zeros(len(wind.directions_deg))
    width = 0.9 * min(np.diff(np.sort(angles), append=angles.min() + 2 * np.pi).min(), np.pi / 6)
    for k, (low, high) in enumerate(pairwise(SPEED_BANDS_MS)):
        percent = 100 * (
            wind.probability * ((wind.speeds_ms >= low) & (wind.speeds_ms < high))
        ).sum(axis=1)
        if percent.any():
            label = f"{low} to {high}" if high < np.inf else f"{low} or more"
            ax.bar(angles, percent, width, below, color=colormaps["viridis"](k / 4.2), label=label)
            below = below + percent
    ax.set(theta_zero_location="N", theta_direction=-1)
    ax.set_xticks(np.arange(4) * np.pi / 2, list("NESW"))
    ax.yaxis.set_major_formatter("{x:g}%")
    ax.yaxis.set_major_locator(MaxNLocator(4))
    ax.legend(title="m/s", loc="upper left", bbox_to_anchor=(1.02, 1), fontsize="small")
    return ax


def plot_power_curve(turbine: Turbine, ax: Axes | None = None) -> Axes:
    """Plot power and thrust against wind speed."""
    require(turbine, Turbine, "scenario.turbine")
    ax, speeds = axes(ax), np.linspace(0, min(turbine.speeds_ms[-1] + 2, 30), 400)
    ax.plot(speeds, turbine.power_at(speeds), color=BLUE)
    ax.set(xlabel="Wind speed (m/s)", title=literal(turbine.name))
    ax.set_ylabel("Power (kW)", color=BLUE)
    thrust = ax.twinx()
    thrust.plot(speeds, turbine.ct_at(speeds), "--", color=RED)
    thrust.set_ylabel("Thrust coefficient (dashed)", color=RED)
    ax.grid(alpha=0.3)
    return ax
