"""A scenario on one page, for `windopt check --plot`."""

import io
from pathlib import Path

from matplotlib.figure import Figure

from windopt.errors import InputError
from windopt.io.files.access import write_bytes
from windopt.model.scenario.scenario import Scenario
from windopt.plots.maps.layout import plot_layout
from windopt.plots.wind import plot_power_curve, plot_wind_rose

A4_INCHES = (11.69, 8.27)
FORMATS = ("png", "pdf", "svg", "jpg", "jpeg")


def save_overview(scenario: Scenario, path: Path) -> None:
    """Draw the site, the wind rose at the hub and the turbine's curves."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: The name must end in .png, .pdf, .svg or .jpg.")
    figure = Figure(figsize=A4_INCHES, layout="constrained")
    grid = figure.add_gridspec(2, 2, width_ratios=(3, 2))
    hub_m = scenario.turbine.hub_height_m
    plot_layout(scenario, figure.add_subplot(grid[:, 0]))
    rose = plot_wind_rose(scenario.rose, figure.add_subplot(grid[0, 1], polar=True))
    title = f"Where the wind comes from, at the {hub_m:g} m hub"
    if scenario.wind_map:
        title += " (the site's mean)"
    rose.set_title(title)
    plot_power_curve(scenario.turbine, figure.add_subplot(grid[1, 1]))
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=120)
    write_bytes(path, buffer.getvalue())
