"""A run as a moving picture."""

from __future__ import annotations

import base64
import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from windopt.errors import InputError
from windopt.io.files.access import write_bytes
from windopt.model.common.checks import whole
from windopt.plots.front import front_axes, label_axes
from windopt.plots.maps.site import draw_site
from windopt.plots.style import BLUE, offscreen_axes
from windopt.problems.criteria import HUGE

FRAME_MS = 150
LAST_FRAME_MS = 1500
DPI = 70  # with few colours, this keeps a GIF small enough for a notebook
COLOURS = 16


@dataclass(frozen=True, repr=False)
class Animation:
    """A GIF, which plays by itself in a notebook."""

    gif: bytes

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the GIF to a file."""
        write_bytes(Path(path), self.gif)

    def __repr__(self) -> str:
        return f"Animation({len(self.gif) / 1000:.0f} kB)"

    def _repr_html_(self) -> str:
        return (
            f'<img alt="The run" src="data:image/gif;base64,{base64.b64encode(self.gif).decode()}">'
        )


def animate(result: Any, *, frames: int = 40) -> Animation:
    """Animate a run: its population for several objectives, and its turbines for one.

    Args:
        result: A `Result` of `optimize`, which records the run's history.
        frames: The most pictures to draw. They are spread evenly over the run.

    Returns:
        A GIF, which plays by itself in a notebook. Its `save(path)` writes it to a file.
    """
    key = "xy" if len(result.objectives) == 1 else "population"
    shots: list[Any] = [snapshot for snapshot in result.snapshots if key in snapshot]
    if not shots:
        raise InputError("This result has no history to animate; only `optimize` records one.")
    spread = np.linspace(len(shots) - 1, 0, whole("frames", frames))  # one frame is the last
    shots = [shots[k] for k in np.unique(spread.astype(int))]
    ax: Any = offscreen_axes()
    points = [np.array(shot[key]).reshape(-1, max(len(result.objectives), 2)) for shot in shots]
    if key == "xy":
        draw_site(result.scenario, ax)
    else:
        x, y, *_ = front_axes(result.objectives)
        columns = [result.objectives.index(x), result.objectives.index(y)]
        points = [F[np.abs(F).max(axis=1) < HUGE][:, columns] * [x.sign, y.sign] for F in points]
        ax.plot(*np.concatenate(points).T, " ")  # makes room for all frames
        label_axes(ax, x, y)
    (dots,) = ax.plot(*points[0].T, "o", ms=5, color=BLUE)
    ax.figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(ax.figure)
    images = []
    for shot, xy in zip(shots, points, strict=True):
        dots.set_data(*xy.T)
        ax.set_title(f"Generation {shot['generation']}, {shot['evaluations']:,} evaluations")
        canvas.draw()
        ax.figure.set_layout_engine("none")
        image = Image.fromarray(np.asarray(canvas.buffer_rgba()))
        images.append(image.convert("RGB").quantize(COLOURS))
    gif = io.BytesIO()
    times = [FRAME_MS] * (len(images) - 1) + [LAST_FRAME_MS]
    images[0].save(
        gif,
        "GIF",
        save_all=True,
        append_images=images[1:],
        duration=times if len(images) > 1 else 0,
        loop=0,
    )
    return Animation(gif.getvalue())
