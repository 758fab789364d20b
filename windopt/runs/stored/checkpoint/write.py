"""Writes a run's checkpoints."""

import pickle
from pathlib import Path
from typing import Any

from windopt.errors import note
from windopt.problems.base import LayoutProblem
from windopt.runs.stored.checkpoint.problem import own_code, write_problem
from windopt.runs.stored.checkpoint.progress import Progress, write_progress
from windopt.runs.stored.checkpoint.state import write_maps, write_no_state, write_state


class CheckpointWriter:
    """Writes the problem the first time, and the progress and the state every time."""

    def __init__(self, folder: Path, problem: LayoutProblem) -> None:
        self._folder = folder
        self._problem = problem
        self._is_first = True
        self._can_pickle = True

    def write(self, progress: Progress, state: Any) -> None:
        """Write a checkpoint. There is a whole one on disk at every moment."""
        if self._is_first:
            write_problem(self._folder, self._problem)
        write_progress(self._folder, progress)
        if self._can_pickle:
            self._pickle(progress, state)
        self._is_first = False

    def _pickle(self, progress: Progress, state: Any) -> None:
        try:
            if self._is_first:
                write_maps(self._folder, self._problem.scenario)
            write_state(self._folder, state, self._problem.scenario)
        except (pickle.PicklingError, TypeError) as error:
            self._can_pickle = False
            write_no_state(self._folder)
            if own_code(self._problem) or not progress.has_named_algorithm:
                note(
                    f"This run cannot be resumed, since its code cannot be pickled: {error}. Its "
                    "layouts are still saved as it goes, and its folder can be a new run's start."
                )
