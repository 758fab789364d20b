"""Moves of many turbines at once. Single moves barely change a hull or a maximum."""

import numpy as np

from windopt.engine.geometry.placing import pull_inside, push_apart
from windopt.engine.runtime.jit import Floats
from windopt.model.site.site import MARGIN_M
from windopt.operators.search_budget import SearchBudget
from windopt.problems.space import GridSpace, SearchSpace

PART_SHARE = 0.5  # of the moves take only the turbines on one side of a line
PUSH_SWEEPS = 20  # enough to part the few pairs that a small move brings too close


def transformed(xy: Floats, size: float, rng: np.random.Generator) -> Floats:
    """Return points shrunk or grown, stretched, shifted or turned by about the share `size`."""
    angle, amount = rng.uniform(0, 2 * np.pi), size * rng.normal()
    way = np.array([np.cos(angle), np.sin(angle)])
    offsets = xy - (xy.mean(axis=0) if rng.random() < 0.5 else xy[rng.integers(len(xy))])
    match rng.integers(4):
        case 0:
            return xy + amount * offsets
        case 1:
            return xy + amount * np.outer(offsets @ way, way)
        case 2:
            return xy + amount * np.abs(offsets).max() * way
        case _:
            return xy + offsets @ [
                [np.cos(amount) - 1, np.sin(amount)],
                [-np.sin(amount), np.cos(amount) - 1],
            ]


def reshaped(space: SearchSpace, xy: Floats, size: float, budget: SearchBudget) -> Floats | None:
    """Return the layout with all of it or one side transformed, unless that cannot be legal."""
    rng, trial = budget.rng, xy.copy()
    along = xy @ rng.normal(size=2)
    part = along >= (rng.choice(along) if rng.random() < PART_SHARE else -np.inf)
    trial[part] = transformed(xy[part], size, rng)
    if isinstance(space, GridSpace):
        trial = space.nearest_spots(trial)
    else:
        region = space.region
        trial = push_apart(region, pull_inside(region, trial), space.scenario.fixed, PUSH_SWEEPS)
    return trial if len(space.thin(trial, len(xy))) == len(xy) else None


def jittered(space: SearchSpace, xy: Floats, rng: np.random.Generator) -> Floats:
    """Return the layout shaken by a fraction of a millimetre, within the searches' margin.

    A lattice can have all its turbines in one exact line, which SciPy's hull and others refuse.
    """
    if isinstance(space, GridSpace):
        return xy
    trial = xy + rng.uniform(-MARGIN_M / 4, MARGIN_M / 4, xy.shape)
    legal = len(space.thin(trial, len(xy))) == len(xy)
    return trial if legal and not space.scenario.site.distance_outside(trial).any() else xy
