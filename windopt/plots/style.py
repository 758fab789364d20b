"""What all figures share."""

from pathlib import Path
from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which people with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PINK, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, "#000000")
MARKERS = "osD^vPX"
GROUND, INK = "#F3F1EA", "#444444"
SIZE_INCHES = (6.4, 4.8)


def axes(ax: Axes | None, **options: Any) -> Axes:
    """Return `ax`, or new axes on a pyplot figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.figure(figsize=SIZE_INCHES, layout="constrained").add_subplot(**options)


def offscreen_axes(**options: Any) -> Axes:
    """Return axes that pyplot knows nothing of, for a figure that is only saved."""
    return Figure(figsize=SIZE_INCHES, layout="constrained").add_subplot(**options)


def literal(text: object) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return str(text).replace("$", r"\$")


def save_figure(ax: Axes, path: Path) -> None:
    """Write the figure that some axes are on."""
    cast(Figure, ax.figure).savefig(path, dpi=120)
