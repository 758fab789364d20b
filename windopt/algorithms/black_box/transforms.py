"""Moves of many turbines at once. Single moves barely change a hull or a maximum."""

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.model.site.site import MARGIN_M
from windopt.operators.legal import pushed_legal
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.space import GridSpace, SearchSpace


def transformed(xy: Floats, size: float, rng: np.random.Generator) -> Floats:
    """Return points shrunk or grown, stretched, shifted or turned by about the share `size`."""
    angle = rng.uniform(0, 2 * np.pi)
    amount = size * rng.normal()
    way = np.array([np.cos(angle), np.sin(angle)])
    centre = xy.mean(axis=0) if rng.random() < tuning.EVEN_ODDS else xy[rng.integers(len(xy))]
    offsets = xy - centre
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
    rng = budget.rng
    trial = xy.copy()
    along = xy @ rng.normal(size=2)
    part = along >= (rng.choice(along) if rng.random() < tuning.RESHAPE_PART_SHARE else -np.inf)
    trial[part] = transformed(xy[part], size, rng)
    if not isinstance(space, GridSpace):
        return pushed_legal(space, trial, tuning.RESHAPE_PUSH_SWEEPS)
    trial = space.nearest_spots(trial)
    return trial if space.keeps_spacing(trial) else None


def jittered(space: SearchSpace, xy: Floats, rng: np.random.Generator) -> Floats:
    """Return the layout shaken by a fraction of a millimetre, within the searches' margin.

    A lattice can have all its turbines in one exact line, which SciPy's hull and others refuse.
    """
    if isinstance(space, GridSpace):
        return xy
    trial = xy + rng.uniform(-MARGIN_M / 4, MARGIN_M / 4, xy.shape)
    if space.keeps_spacing(trial) and not space.scenario.site.distance_outside(trial).any():
        return trial
    return xy
