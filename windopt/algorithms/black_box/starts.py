"""Starting layouts of many shapes: lattices, each clipped to a window on the site.

Lattices over the whole site never find a compact farm, or one that keeps to a side.
"""

import math

import numpy as np
import shapely

from windopt.algorithms.black_box.merit import MeritFunction
from windopt.algorithms.black_box.transforms import jittered, transformed
from windopt.engine.geometry.placing import scatter
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import positions
from windopt.engine.search.lattice_starts import GENES, lay_lattice
from windopt.operators.lattice import Lattice, lattice_farm, lattice_work, nudged
from windopt.operators.legal import with_count
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.space import SearchSpace


def window_work(space: SearchSpace, count: int) -> float:
    """Return the work of clipping the site to a window, in moves."""
    return (
        tuning.WINDOW_S + tuning.WINDOW_CORNER_S * len(space.region.edges)
    ) / space.profile.move_seconds(count)


def affords_windows(space: SearchSpace, count: int, budget: SearchBudget) -> bool:
    """Return whether the site has few enough corners to be clipped several times."""
    is_plain = (
        tuning.WINDOW_CORNER_S * len(space.region.edges) < tuning.FEWEST_WINDOWS * tuning.WINDOW_S
    )
    return is_plain or budget.work > tuning.FEWEST_WINDOWS * window_work(space, count)


def random_window(space: SearchSpace, count: int, budget: SearchBudget) -> Floats:
    """Return the corners of a convex window, from barely large enough to larger than the site."""
    rng = budget.rng
    corners = rng.choice(tuning.WINDOW_CORNERS)
    angles = 2 * np.pi * (np.arange(corners) + 0.5) / corners
    is_stretched = rng.random() < tuning.WINDOW_STRETCHED_SHARE
    stretch = math.sqrt(budget.log_uniform(1, tuning.WINDOW_LONGEST) if is_stretched else 1)
    shape = np.cos(angles) * stretch + 1j * np.sin(angles) / stretch
    site = space.scenario.site
    least_m2 = tuning.WINDOW_LEAST_AREA * count * site.min_spacing_m * site.max_spacing_m
    area_m2 = budget.log_uniform(least_m2, tuning.WINDOW_MOST_AREA * space.area_m2)
    shape *= math.sqrt(area_m2 / (corners / 2 * math.sin(2 * np.pi / corners)))
    shape *= np.exp(2j * np.pi * rng.random())
    points = int(rng.integers(1, tuning.WINDOW_CENTRE_POINTS + 1))
    centre = scatter(space.region, points, rng).mean(axis=0)
    return centre + np.column_stack([shape.real, shape.imag])


def outline_of(xy: Floats) -> Floats | None:
    """Return the corners of a layout's convex hull, unless it has no area."""
    hull = shapely.convex_hull(shapely.multipoints(xy))
    return shapely.get_coordinates(hull)[:-1] if hull.area > 0 else None


def clipped(space: SearchSpace, window: Floats | None) -> SearchSpace | None:
    """Return the space within a window's corners, if any of the site is."""
    return space if window is None else space.within(shapely.multipoints(window).convex_hull)


def shaped_lattice(
    merit: MeritFunction,
    count: int,
    budget: SearchBudget,
    genes: Floats | None = None,
    window: Floats | None = None,
) -> Lattice:
    """Return the lattice of the best merit. Given a `window`, only try windows like it."""
    space = merit.problem.space
    rng = budget.rng
    work = lattice_work(space, count) + merit.work(count) + window_work(space, count)
    random_until = budget.left(work) * (1 - tuning.WINDOW_RANDOM_SHARE)
    farm = lattice_farm(space, count)
    given = window is not None
    part = clipped(space, window)
    # Half of the searches insist on the limits. The others leave small breaches to later moves.
    insists = rng.random() < tuning.EVEN_ODDS
    best = None
    xy = np.empty((0, 2))
    genes = rng.random(GENES) if genes is None else genes
    trial_genes, trial_window, trial_part = genes, window, part
    while True:
        fits = False
        evaluations = 0
        if trial_part:
            power_kw, evaluations = lay_lattice(
                farm, trial_part.region, trial_part.area_m2, count, trial_genes
            )
            fits = power_kw >= 0
        budget.spend(evaluations, work if fits else work / 2)
        if fits:
            trial = jittered(space, with_count(space, positions(farm), count, rng), rng)
            row = merit.row(space.farm(trial))
            if insists and best is not None:
                merit.adapt(best)
            if best is None or merit.cost(row) < merit.cost(best):
                best = row
                xy = trial
                genes, window, part = trial_genes, trial_window, trial_part
        if budget.left(work) == 0 or budget.is_cut_short():
            return Lattice(with_count(space, xy, count, rng), genes)

        trial_genes, trial_window, trial_part = genes, window, part
        if budget.left(work) > random_until or best is None:
            trial_genes = rng.random(GENES)
            if not given:
                whole_site = rng.random() < tuning.WINDOW_NONE_SHARE
                trial_window = None if whole_site else random_window(space, count, budget)
        elif rng.random() < tuning.EVEN_ODDS:
            trial_genes = nudged(genes, budget)
        else:
            corners = outline_of(xy) if window is None else window
            if corners is not None:
                trial_window = transformed(corners, budget.log_uniform(*tuning.WINDOW_NUDGE), rng)
        if trial_window is not window:
            trial_part = clipped(space, trial_window)
