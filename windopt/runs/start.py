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

_Source: TypeAlias = Result | Evaluation | os.PathLike[str] | ArrayLike
Start: TypeAlias = _Source | Sequence[_Source]


def begin_from(search: Any, start: Start) -> list[Floats]:
    """Give an algorithm that is set up its first layouts, the likeliest first, and return them."""
    problem = search.problem
    if problem.encoding == "lattice":
        problem.encode(())  # says why it cannot
    layouts, (fewest, most) = _layouts(start, problem.scenario), problem.turbines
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
    if broken := problem.scenario.evaluate(layouts[0]).violations:
        note(f"The start is not feasible, so the search has to mend it: {broken[0]}.")
    if isinstance(search, LayoutAlgorithm):
        search.start = layouts
    elif isinstance(getattr(getattr(search, "initialization", None), "sampling", None), Sampling):
        search.initialization.sampling = SeededSampling(layouts, search.initialization.sampling)
    else:
        raise InputError(f"{type(search).__name__} has no sampling to put a start into.")
    return layouts


def _layouts(source: Any, scenario: Scenario) -> list[Floats]:
    if isinstance(source, str | os.PathLike):
        source = load_result(source) if Path(source).is_dir() else read_layout(source, scenario)
    if isinstance(source, Result):
        return [_in_metres_of(scenario, layout) for layout in source.layouts]
    if isinstance(source, Evaluation):
        return [_in_metres_of(scenario, source)]
    if isinstance(source, list | tuple) and source and not _is_position(source[0]):
        return [xy for part in source for xy in _layouts(part, scenario)]
    return [points("start", source)]


def _in_metres_of(scenario: Scenario, layout: Evaluation) -> Floats:
    """Local metres start from a site's centre, so even a new boundary changes them."""
    theirs, ours = layout.scenario.crs, scenario.crs
    return convert(layout.xy, theirs, ours) if theirs and ours and theirs != ours else layout.xy


def _is_position(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray) and all(map(np.isscalar, value))
