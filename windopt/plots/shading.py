"""A quantity over the site, such as the water's depth, as a few bands of one colour each."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import contourpy
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from windopt.engine.jit import Floats

NODES = 120  # along each side; finer detail would only make a report heavy
MOST_BANDS = 6
PALEST, DARKEST = 0.08, 0.55  # of a colour map, so that what is drawn on top stays clear


class Band(NamedTuple):
    """The rings around all places where a quantity lies between two round values."""

    label: str
    colour: str
    rings: list[Floats]


def bands(
    value_at: Callable[[Floats], Floats],
    bounds: tuple[float, ...],
    span: tuple[float, float],
    words: str,
    colours: str,
) -> list[Band]:
    """Return bands that cover `span` within some bounds. `words` has a place for each end."""
    x, y = np.linspace(bounds[0], bounds[2], NODES), np.linspace(bounds[1], bounds[3], NODES)
    values = value_at(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(NODES, NODES)
    low, high = span if span[1] - span[0] > 1e-6 else (span[0] - 0.5, span[1] + 0.5)
    edges = MaxNLocator(MOST_BANDS, steps=[1, 2, 5, 10]).tick_values(low, high)
    inward = np.ma.masked_invalid(values).clip(np.nextafter(edges[0], np.inf), edges[-1])
    contours = contourpy.contour_generator(x, y, inward, fill_type="ChunkCombinedOffset")
    found = []
    for shade, ends in zip(
        np.linspace(PALEST, DARKEST, len(edges) - 1), pairwise(edges), strict=True
    ):
        filled: Any = contours.filled(*ends)
        (corners,), (starts,) = filled
        if corners is not None:
            label = words.format(*(f"{end:g}" for end in ends))
            found.append(
                Band(label, to_hex(colormaps[colours](shade)), np.split(corners, starts[1:-1]))
            )
    return found
