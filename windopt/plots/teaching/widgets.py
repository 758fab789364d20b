"""Pictures with sliders, for notebooks. Where nothing runs, they show as still pictures."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windopt.errors import InputError, import_extra
from windopt.model.common.checks import require
from windopt.model.evaluation import Evaluation
from windopt.model.site.areas import as_polygon
from windopt.model.wind.rose import WindRose
from windopt.plots.style import offscreen_axes
from windopt.plots.teaching.generations import GenerationRecorder, plot_generation
from windopt.plots.wind import mean_speed_ms, plot_wakes

INCHES = (6.4, 4.2)
DPI = 90  # small enough to redraw a few times a second
STEPS = 200  # of a slider across a site


class Slider(NamedTuple):
    """A slider's label, its first value, and the values that it can take."""

    description: str
    value: float
    min: float
    max: float
    step: float


class Explorer:
    """A picture that is drawn anew when one of its sliders moves.

    Attributes:
        sliders: The ipywidgets sliders, in the order of `draw`'s arguments.
        image: The ipywidgets image.
    """

    def __init__(self, draw: Callable[..., Axes], *sliders: Slider) -> None:
        widgets = import_extra("ipywidgets", "course", "A picture with sliders")
        look = {"continuous_update": False, "readout_format": ".0f"}
        self._draw = draw
        self.sliders = [
            widgets.FloatSlider(**slider._asdict(), **look, style={"description_width": "8em"})
            for slider in sliders
        ]
        for slider in self.sliders:
            slider.layout.width = "32em"
            slider.observe(self._redraw, "value")
        self.image = widgets.Image(format="png", layout={"max_width": f"{INCHES[0] * DPI}px"})
        self._box = widgets.VBox([*self.sliders, self.image])
        self._redraw()

    def _redraw(self, _: object = None) -> None:
        ax = self._draw(offscreen_axes(INCHES), *(slider.value for slider in self.sliders))
        png = io.BytesIO()
        cast(Figure, ax.figure).savefig(png, format="png", dpi=DPI)
        self.image.value = png.getvalue()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        live = self._box._repr_mimebundle_(**options)
        return live | {"image/png": bytes(self.image.value), "text/plain": repr(self)}

    def __repr__(self) -> str:
        return "<A picture with sliders, which a notebook can show>"


def generation_slider(recorder: GenerationRecorder) -> Explorer:
    """Return `plot_generation` with a slider over the generations, to end a notebook cell with.

    It needs ipywidgets, which the `course` extra brings.

    Args:
        recorder: The `GenerationRecorder` that a run with one or two objectives was given.
    """
    require(recorder, GenerationRecorder, "wo.plots.GenerationRecorder()")
    first = min(recorder.generations, default=1)
    last = max(recorder.generations, default=1)
    return Explorer(
        lambda ax, generation: plot_generation(recorder, round(generation), ax),
        Slider("Generation", min(first + 1, last), first, last, 1),
    )


def movable_turbine(layout: Evaluation, direction_deg: float) -> Explorer:
    """Return a map of the wakes, with sliders that move the last turbine and turn the wind.

    End a notebook cell with it. The title gives that turbine's power in the wind that is shown,
    which has the site's mean speed everywhere, even on a wind map. It needs ipywidgets, which the
    `course` extra brings.

    Args:
        layout: A layout from a result or from `Scenario.evaluate`.
        direction_deg: Where the wind comes from at first, in degrees clockwise from north.
    """
    require(layout, Evaluation, "scenario.evaluate(xy)")
    if not layout.n_turbines:
        raise InputError("The layout has no turbine to move.")
    scenario: Any = layout.scenario
    speed_ms = mean_speed_ms(scenario)
    site = scenario.site
    rose = scenario.rose
    turbulence = None if rose.turbulence_intensity is None else rose.turbulence_at(speed_ms)
    if site.ellipse:  # a copy keeps its bearing, where the original might turn with the wind
        site = site.replace(min_spacing_m=site.ellipse.replace())

    def draw(ax: Axes, east_m: float, north_m: float, from_deg: float) -> Axes:
        wind = WindRose([from_deg % 360], speed_ms, [1], turbulence_intensity=turbulence)
        one_wind = scenario.replace(wind=wind, site=site)
        moved = one_wind.evaluate(np.vstack([layout.xy[:-1], (east_m, north_m)]))
        plot_wakes(moved, from_deg, ax).plot(east_m, north_m, "o", ms=10, mfc="none", mec="black")
        power_kw = moved.turbine_power_kw[-1]
        broken = "" if moved.is_legal else " (not allowed here)"
        ax.set_title(
            f"{ax.get_title()}. The farm gives {moved.power_kw:,.0f} kW.\nThe ringed turbine gives "
            f"{power_kw:,.0f} of a possible {moved.free_power_kw:,.0f} kW{broken}.",
            fontsize="medium",
        )
        return ax

    west, south, east, north = as_polygon(scenario.site.boundary).bounds
    x, y = layout.xy[-1]
    return Explorer(
        draw,
        Slider("East (m)", x, west, east, (east - west) / STEPS),
        Slider("North (m)", y, south, north, (north - south) / STEPS),
        Slider("Wind from (°)", direction_deg % 360, 0, 360, 1),
    )
