"""How far a run has come, as plain data: its settings, its layouts and the budget it has spent."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.individual import Individual

from windopt.engine.runtime.jit import Floats
from windopt.problems.base import LayoutProblem
from windopt.problems.choose import PROBLEMS
from windopt.runs.collect import genome_columns, positions
from windopt.runs.history import Spent
from windopt.runs.stored.checkpoint.files import PROGRESS, read_json, write_json


class HeldLayout(NamedTuple):
    """A layout that a run held.

    Attributes:
        xy: Its positions.
        genome: Its genome, if that is known and cannot be made from the positions.
        columns: What the genome adds to a front, such as the bearing of a lattice's rows.
    """

    xy: Floats
    genome: list[Any] | None
    columns: dict[str, float]

    @classmethod
    def of(cls, problem: LayoutProblem, one: Individual) -> "HeldLayout":
        """Return an individual as a held layout."""
        genome = None
        if one.X is not None and _needs_genomes(problem):
            genome = np.asarray(one.X).tolist()
        return cls(positions(problem, one), genome, genome_columns(problem, one))


def _needs_genomes(problem: LayoutProblem) -> bool:
    """Return whether a problem's genomes may say more than the positions that they stand for."""
    return problem.encoding == "lattice" or type(problem) not in PROBLEMS.values()


@dataclass(kw_only=True)
class Progress:
    """All that a new search needs, beside the problem, to go on with a run.

    Attributes:
        settings: The run's algorithm, whole budget, seed and so on.
        has_named_algorithm: Whether `settings` is enough to make the algorithm again.
        crs: The projection of the layouts' metres.
        layouts: The layouts so far, the best ones first.
        spent: The part of the budget that is used up.
        snapshots: The run's history.
        starts: The layouts that the user gave to begin from.
        notes: The notes that were given as the run was set up.
    """

    settings: dict[str, Any]
    has_named_algorithm: bool
    crs: str | None
    layouts: list[HeldLayout]
    spent: Spent
    snapshots: list[dict[str, Any]] = field(default_factory=list)
    starts: list[Floats] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def write_progress(folder: Path, progress: Progress) -> None:
    """Save a run's progress, and keep the one before it."""
    data = vars(progress) | {
        "layouts": [held._asdict() | {"xy": held.xy.tolist()} for held in progress.layouts],
        "spent": asdict(progress.spent),
        "starts": [xy.tolist() for xy in progress.starts],
    }
    newest, older = PROGRESS
    write_json(folder / newest, data, older=folder / older)


def read_progress(folder: Path) -> Progress | None:
    """Return the newest progress that is whole, if there is any. Nothing is executed."""
    for name in PROGRESS:
        data = read_json(folder / name)
        if data is not None:
            data["layouts"] = [
                HeldLayout(_as_positions(held["xy"]), held["genome"], held["columns"])
                for held in data["layouts"]
            ]
            data["spent"] = Spent(**data["spent"])
            data["starts"] = [_as_positions(xy) for xy in data["starts"]]
            return Progress(**data)
    return None


def _as_positions(rows: list[list[float]]) -> Floats:
    return np.array(rows, float).reshape(-1, 2)
