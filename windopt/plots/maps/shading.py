"""A quantity over the site, the depth or the wind speed, as a few bands of one colour each."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from windopt.engine.runtime.jit import Floats
from windopt.model.common.grids import between, nodes_of

NODES = 120  # along each side; finer detail would only make a report heavy
MOST_BANDS = 6
# The range of a colour map that is used, so that what is drawn on top stays clear.
PALEST = 0.08
DARKEST = 0.55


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
    values = value_at(nodes_of(x, y)).reshape(NODES, NODES)
    low, high = span if span[1] - span[0] > 1e-6 else (span[0] - 0.5, span[1] + 0.5)
    edges = MaxNLocator(MOST_BANDS, steps=[1, 2, 5, 10]).tick_values(low, high)
    inward = values.clip(np.nextafter(edges[0], np.inf), edges[-1])
    found = []
    shades = np.linspace(PALEST, DARKEST, len(edges) - 1)
    for shade, ends in zip(shades, pairwise(edges), strict=True):
        rings = [ring for polygon in between(x, y, inward, *ends) for ring in polygon]
        if rings:
            label = words.format(*(f"{end:g}" for end in ends))
            found.append(Band(label, to_hex(colormaps[colours](shade)), rings))
    return found
