"""What all figures share."""

import math
from pathlib import Path
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which people with any common colour blindness can tell apart.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PINK = "#CC79A7"
SKY = "#56B4E9"
COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, "#000000")
CABLE_COLOURS = ("#222222", GREEN, PINK, ORANGE)  # these stand out on blue water
MARKERS = "osD^vPX"
GROUND = "#F3F1EA"
SETBACK = "#F8D9B8"
GREY = "#BBBBBB"
INK = "#444444"
SIZE_INCHES = (6.4, 4.8)
LONGEST_NAME = 45  # letters, which leave a title room for a count


def axes(ax: Axes | None, **options: Any) -> Axes:
    """Return `ax`, or new axes on a pyplot figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.figure(figsize=SIZE_INCHES, layout="constrained").add_subplot(**options)


def offscreen_axes(inches: tuple[float, float] = SIZE_INCHES) -> Axes:
    """Return axes that pyplot knows nothing of, for a figure that is only saved."""
    return Figure(figsize=inches, layout="constrained").add_subplot()


def size_pt(ax: Axes) -> np.ndarray:
    """Return the width and height that some axes have been given, in points."""
    return (
        np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size) * 72 / ax.figure.dpi
    )


def legend_below(ax: Axes, entries: dict[str, Any]) -> None:
    """Name some artists below the axis label, in as many columns as the axes have room for."""
    entry_pt = 5 * max(map(len, entries)) + 25  # a small letter is about five points wide
    rows = math.ceil(len(entries) / max(1.2 * size_pt(ax)[0] // entry_pt, 1))
    ax.legend(
        entries.values(),
        entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.2,
        ncols=math.ceil(len(entries) / rows),
        frameon=False,
        fontsize="small",
        columnspacing=1.0,
        handletextpad=0.5,
    )


def literal(text: object) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return str(text).replace("$", r"\$")


def heading(name: str) -> str:
    """Return a scenario's name, short enough for a title."""
    return literal(name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…")


def save_figure(ax: Axes, path: Path) -> None:
    """Write the figure that some axes are on."""
    cast(Figure, ax.figure).savefig(path, dpi=120)
