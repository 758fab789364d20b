"""Beginning a run from layouts that are already known."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.sampling import Sampling

from windopt.algorithms.base import LayoutAlgorithm, feasibility_first, scored
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.io.site.layouts import read_layout
from windopt.model.common.checks import points
from windopt.model.common.projection import convert
from windopt.model.evaluation import Evaluation
from windopt.model.scenario.scenario import Scenario
from windopt.operators.sampling import SeededSampling
from windopt.runs.result import Result, load_result
from windopt.runs.stored.checkpoint.progress import read_progress

_Source: TypeAlias = Result | Evaluation | os.PathLike[str] | ArrayLike
Start: TypeAlias = _Source | Sequence[_Source]


def begin_from(search: Any, start: Start) -> list[Floats]:
    """Give an algorithm that is set up its first layouts, the best first, and return them."""
    problem = search.problem
    if problem.encoding == "lattice":
        problem.encode(())  # raises the error that explains why a lattice takes no start
    layouts = _layouts(start, problem.scenario)
    fewest, most = problem.turbines
    if not any(problem.scenario.site.contains(xy).any() for xy in layouts):
        raise InputError("No turbine of the start lies on the site; check its coordinates.")
    fitting = [xy for xy in layouts if fewest <= len(xy) <= most]
    if not fitting:
        fitting = [min(layouts, key=lambda xy: abs(len(xy) - np.clip(len(xy), fewest, most)))]
        note(f"The start has {len(fitting[0])} turbines, so some are added or taken away.")
    layouts = fitting
    if len(fitting) > 1:
        population = scored(problem, fitting)[0]
        order = sorted(range(len(fitting)), key=lambda k: feasibility_first(population[k]))
        layouts = [fitting[k] for k in order]
    broken = problem.scenario.evaluate(layouts[0]).violations
    if broken:
        note(f"The start is not feasible, so the search has to mend it: {broken[0]}.")
    put_first(search, layouts)
    return layouts


def has_sampling(search: Any) -> bool:
    """Return whether an algorithm draws its first population from a pymoo `Sampling`."""
    initialization = getattr(search, "initialization", None)
    return isinstance(getattr(initialization, "sampling", None), Sampling)


def put_first(search: Any, layouts: list[Floats]) -> None:
    """Make some layouts part of an algorithm's first generation."""
    if isinstance(search, LayoutAlgorithm):
        search.start = layouts
    elif has_sampling(search):
        search.initialization.sampling = SeededSampling(layouts, search.initialization.sampling)
    else:
        raise InputError(f"{type(search).__name__} has no sampling to put a start into.")


def _layouts(source: Any, scenario: Scenario) -> list[Floats]:
    if isinstance(source, str | os.PathLike):
        if Path(source).is_dir():
            return _folders_layouts(Path(source), scenario)
        return [points("start", read_layout(source, scenario))]
    if isinstance(source, Result):
        return _layouts(source.layouts, scenario)
    if isinstance(source, Evaluation):
        return [_in_metres_of(scenario, source.xy, source.scenario.crs)]
    if isinstance(source, list | tuple) and source and not _is_position(source[0]):
        return [xy for part in source for xy in _layouts(part, scenario)]
    return [points("start", source)]


def _folders_layouts(folder: Path, scenario: Scenario) -> list[Floats]:
    """Return the layouts of a folder's front, and those of its checkpoint if it is unfinished."""
    progress = read_progress(folder)
    if progress is None or not progress.layouts:
        return _layouts(load_result(folder), scenario)
    layouts = [_in_metres_of(scenario, held.xy, progress.crs) for held in progress.layouts]
    if (folder / "run.json").exists():
        return _layouts(load_result(folder), scenario) + layouts
    return layouts


def _in_metres_of(scenario: Scenario, xy: Floats, crs: str | None) -> Floats:
    """Convert positions from a projection to the scenario's.

    A local projection is centred on the site, so even a new boundary changes it.
    """
    if crs and scenario.crs and crs != scenario.crs:
        return convert(xy, crs, scenario.crs)
    return xy


def _is_position(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray) and all(map(np.isscalar, value))
