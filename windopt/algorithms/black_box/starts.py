"""Starting layouts of many shapes: lattices, each clipped to a window on the site.

Lattices over the whole site never find a compact farm, or one that keeps to a side.
"""

import math

import numpy as np
import shapely

from windopt.algorithms.black_box.merit import Judge
from windopt.algorithms.black_box.transforms import jittered, transformed
from windopt.engine.geometry.placing import scatter
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import positions
from windopt.engine.search.lattice_starts import GENES, lay_lattice
from windopt.operators.lattice import Lattice, lattice_farm, lattice_work, nudged
from windopt.operators.legal import with_count
from windopt.operators.search_budget import SearchBudget
from windopt.problems.space import SearchSpace

CORNERS = (3, 4, 4, 16)  # wedges, strips and discs; a large one off the centre is a half-plane
LONGEST_WINDOW = 12  # the most times that it is as long as wide
LEAST_AREA = 0.5  # in squared spacings for each turbine: those on the outline need no more
MOST_AREA = 2.0  # times the site's
WHOLE_SITE_SHARE = 0.2  # of the random starts have no window
RANDOM_SHARE = 0.4  # of the budget goes to random starts, and the rest to nudging the best
WINDOW_NUDGE = (0.005, 0.3)  # the range of a change, as a share of the window's size
WINDOW_S, CORNER_S = (
    3e-4,
    1e-6,
)  # the time to clip the site to a window, and for each of its corners
FEWEST_WINDOWS = 3  # a job that has no time for so many does without them


def window_work(space: SearchSpace, count: int) -> float:
    """Return the work of clipping the site to a window, in moves."""
    return (WINDOW_S + CORNER_S * len(space.region.edges)) / space.profile.move_seconds(count)


def affords_windows(space: SearchSpace, count: int, budget: SearchBudget) -> bool:
    """Return whether the site has few enough corners to be clipped several times."""
    is_plain = CORNER_S * len(space.region.edges) < FEWEST_WINDOWS * WINDOW_S
    return is_plain or budget.work > FEWEST_WINDOWS * window_work(space, count)


def random_window(space: SearchSpace, count: int, budget: SearchBudget) -> Floats:
    """Return the corners of a convex window, from barely large enough to larger than the site."""
    rng = budget.rng
    corners = rng.choice(CORNERS)
    angles = 2 * np.pi * (np.arange(corners) + 0.5) / corners
    stretch = math.sqrt(budget.log_uniform(1, LONGEST_WINDOW) if rng.random() < 0.5 else 1)
    shape = np.cos(angles) * stretch + 1j * np.sin(angles) / stretch
    site = space.scenario.site
    least_m2 = LEAST_AREA * count * site.min_spacing_m * site.max_spacing_m
    area_m2 = budget.log_uniform(least_m2, MOST_AREA * space.area_m2)
    shape *= math.sqrt(area_m2 / (corners / 2 * math.sin(2 * np.pi / corners)))
    shape *= np.exp(2j * np.pi * rng.random())
    centre = scatter(space.region, int(rng.integers(1, 4)), rng).mean(axis=0)
    return centre + np.column_stack([shape.real, shape.imag])


def outline_of(xy: Floats) -> Floats | None:
    """Return the corners of a layout's convex hull, unless it has no area."""
    hull = shapely.convex_hull(shapely.multipoints(xy))
    return shapely.get_coordinates(hull)[:-1] if hull.area > 0 else None


def clipped(space: SearchSpace, window: Floats | None) -> SearchSpace | None:
    """Return the space within a window's corners, if any of the site is."""
    return space if window is None else space.within(shapely.multipoints(window).convex_hull)


def shaped_lattice(
    judge: Judge,
    count: int,
    budget: SearchBudget,
    genes: Floats | None = None,
    window: Floats | None = None,
) -> Lattice:
    """Return the lattice that the judge likes best. Given a `window`, only try ones like it."""
    space, rng = judge.problem.space, budget.rng
    work = lattice_work(space, count) + judge.work(count) + window_work(space, count)
    random_until = budget.left(work) * (1 - RANDOM_SHARE)
    farm, given, part = lattice_farm(space, count), window is not None, clipped(space, window)
    # Half of the searches insist on the limits. The others leave small breaches to later moves.
    best, xy, insists = None, np.empty((0, 2)), rng.random() < 0.5
    genes = rng.random(GENES) if genes is None else genes
    trial_genes, trial_window, trial_part = genes, window, part
    while True:
        fits, evaluations = False, 0
        if trial_part:
            power_kw, evaluations = lay_lattice(
                farm, trial_part.region, trial_part.area_m2, count, trial_genes
            )
            fits = power_kw >= 0
        budget.spend(evaluations, work if fits else work / 2)
        if fits:
            trial = jittered(space, with_count(space, positions(farm), count, rng), rng)
            row = judge.row(space.farm(trial))
            if insists and best is not None:
                judge.adapt(best)
            if best is None or judge.cost(row) < judge.cost(best):
                best, xy, genes, window, part = row, trial, trial_genes, trial_window, trial_part
        if budget.left(work) == 0 or budget.is_cut_short():
            return Lattice(with_count(space, xy, count, rng), genes)

        trial_genes, trial_window, trial_part = genes, window, part
        if budget.left(work) > random_until or best is None:
            trial_genes = rng.random(GENES)
            if not given:
                whole_site = rng.random() < WHOLE_SITE_SHARE
                trial_window = None if whole_site else random_window(space, count, budget)
        elif rng.random() < 0.5:
            trial_genes = nudged(genes, budget)
        elif (corners := outline_of(xy) if window is None else window) is not None:
            trial_window = transformed(corners, budget.log_uniform(*WINDOW_NUDGE), rng)
        if trial_window is not window:
            trial_part = clipped(space, trial_window)
