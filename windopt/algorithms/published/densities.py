"""Pollini's relaxed problem: each candidate holds a density of turbine from 0 to 1."""

import numpy as np
from scipy.sparse import csr_array

from windopt.engine.flow.local_power import FREE_KW, ROW, STRENGTH, winds_of
from windopt.engine.flow.pairs import list_wakes, new_pairs
from windopt.engine.flow.power import TABLE_STEPS
from windopt.engine.runtime.jit import Floats, plain
from windopt.errors import InputError
from windopt.problems.grid import GridProblem

# The wake between every pair of candidates is stored, so these limit the memory.
MOST_CANDIDATES = 2500
MOST_TERMS = 50_000_000
LEAST_DEFICIT = 1e-4  # in the gradient, since the slope of a square root is infinite at 0


def ramp(density: Floats, q: float) -> tuple[Floats, Floats]:
    """Return equation 18, ρ / (1 + q (1 − ρ)), and its derivative."""
    below = 1 + q * (1 - density)
    return density / below, (1 + q) / below**2


def simp(density: Floats, q: float) -> tuple[Floats, Floats]:
    """Return ρ^(1 + q) and its derivative. As with RAMP, q = 0 is linear."""
    return density ** (1 + q), (1 + q) * density**q


INTERPOLATIONS = {"ramp": ramp, "simp": simp}


class Densities:
    """Power as a smooth function of the densities, with the wakes computed once.

    Attributes:
        conflicts: The pairs of candidates that are too close, (pair, 2).
    """

    def __init__(self, problem: GridProblem) -> None:
        scenario = problem.scenario
        cells = problem.candidates
        shape, winds, self._table, *_ = scenario.model.surrogate
        count = len(cells)
        directions = len(self._table)
        everyone = np.concatenate([cells, scenario.fixed])
        strength = None
        self._rows = np.arange(directions)
        self._free_kw = np.ones(1)
        tables = scenario.model.surrogate.on_map
        if tables and count <= MOST_CANDIDATES:
            at = winds_of(tables, everyone)
            self._table = tables.kept
            self._rows = at[:count, ROW].astype(int)
            self._free_kw = at[:count, FREE_KW]
            strength = at[:, STRENGTH]
        xs, ys = plain(cells.T)
        pairs = new_pairs(count, directions)
        rows = []
        terms = []
        stored = 0
        for c, (x, y) in enumerate(everyone):
            filled = list_wakes(shape, winds, xs, ys, count, c, x, y, pairs)
            rows.append(pairs.other[:filled] * directions + pairs.direction[:filled])
            terms.append(pairs.term[:filled].copy())
            if strength is not None:
                j = pairs.other[:filled]
                d = pairs.direction[:filled]
                terms[-1] *= strength[c, d] / strength[j, d]
            stored += filled
            if count > MOST_CANDIDATES or stored > MOST_TERMS:
                raise InputError(
                    f"topology cannot hold the wakes of {count:,} candidates (at most "
                    f"{MOST_CANDIDATES:,}, fewer with many directions); give it fewer."
                )
        start = np.cumsum([0, *map(len, rows)])
        size = (len(rows), count * directions)
        self._wakes = csr_array((np.concatenate(terms), np.concatenate(rows), start), shape=size)
        self._fixed = np.ones(len(scenario.fixed))
        near = problem.space.tree.query_pairs(scenario.site.max_spacing_m, output_type="ndarray")
        self.conflicts = near[scenario.site.too_close(cells[near[:, 0]] - cells[near[:, 1]])]

    def power(self, density: Floats) -> tuple[float, Floats]:
        """Return the power in kW (equations 4 and 6), and its gradient."""
        sums = (np.append(density, self._fixed) @ self._wakes).reshape(len(density), -1)
        root = np.sqrt(sums.clip(0, 1))
        step = (root * TABLE_STEPS).astype(int)
        d = self._rows
        low = self._free_kw * self._table[d, step]
        rise = self._free_kw * self._table[d, step + 1] - low
        each = (low + rise * (root * TABLE_STEPS - step)).sum(axis=1)
        slope = density[:, None] * rise * TABLE_STEPS / (2 * root.clip(LEAST_DEFICIT))
        return float(density @ each), each + (self._wakes @ slope.ravel())[: len(density)]
