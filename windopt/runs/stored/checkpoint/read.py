"""Chooses what to resume from: the pickled state if it fits this code, and else the plain data."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pymoo.core.algorithm import Algorithm

from windopt.errors import InputError, note
from windopt.problems.base import LayoutProblem
from windopt.runs.stored.checkpoint.files import (
    FORMAT_VERSION,
    STATE,
    StampedPickle,
    stamp,
    whole_states,
)
from windopt.runs.stored.checkpoint.foreign import read_foreign
from windopt.runs.stored.checkpoint.old_releases import old_progress
from windopt.runs.stored.checkpoint.problem import read_problem
from windopt.runs.stored.checkpoint.progress import Progress, read_progress, write_progress
from windopt.runs.stored.checkpoint.renewal import renewed_algorithm, renewed_problem
from windopt.runs.stored.checkpoint.state import NO_STATE, StateReader


@dataclass
class Remainder:
    """What is left of a run that cannot go on move for move.

    Attributes:
        problem: The run's problem.
        algorithm: The user's own algorithm, or None for the one that the settings name.
        progress: The layouts so far, and the spent budget.
        reason: Why the search has to start anew, as the beginning of a sentence.
    """

    problem: LayoutProblem
    algorithm: Algorithm | None
    progress: Progress
    reason: str


def read_checkpoint(folder: Path) -> Any:
    """Return the state that was pickled, or else a `Remainder`."""
    source = next(whole_states(folder), None)
    progress = read_progress(folder)
    if source is None:
        reason = "This run's pickled state is damaged or missing"
    elif source.format_version < FORMAT_VERSION:
        return _from_old_release(folder, source)
    elif source.data == NO_STATE:
        reason = "This run's state could not be pickled"
        source = None
    elif source.stamp != stamp():
        reason = f"This run was begun by {source.writer}"
    else:
        try:
            return _same_state(folder, source)
        except Exception as error:  # loading runs the user's code, which may raise anything
            reason = f"This run's pickled state cannot be loaded ({error})"
    if progress is None:
        raise InputError(
            f"{folder}: The checkpoint is damaged, and there is no older one; run again."
        )
    return _from_plain_data(folder, progress, source, reason)


def _same_state(folder: Path, source: StampedPickle) -> Any:
    state = StateReader(source).load()
    newest = folder / STATE[0]
    if source.path != newest and newest.exists():
        note(f"{newest} is damaged, so the run goes on from the one before.")
    return state


def _from_plain_data(
    folder: Path, progress: Progress, source: StampedPickle | None, reason: str
) -> Remainder:
    """Return the rest of a run. Only the user's own code is taken from the pickle."""
    problem, own_code = read_problem(folder)
    if problem is not None and progress.has_named_algorithm:
        return Remainder(problem, None, progress, reason)
    if not progress.has_named_algorithm:
        own_code.append(f"the algorithm {progress.settings['algorithm']}")
    if own_code:
        obstacle = f"{reason}. Only the pickle can hold your own code ({', '.join(own_code)})"
    else:
        obstacle = f"{reason}, and the file that holds its problem is damaged"
    if source is None:
        raise _cannot_resume(folder, obstacle, progress)
    failure = None
    try:
        run, failure = read_foreign(source)
        problem = renewed_problem(run.search.problem)
        return Remainder(problem, _own_algorithm(run, progress), progress, reason)
    except Exception as error:
        raise _cannot_resume(folder, f"{obstacle}, but {failure or error}", progress) from error


def _from_old_release(folder: Path, source: StampedPickle) -> Remainder:
    """Return the rest of a run of which there is only a pickle."""
    reason = f"This run was begun by {source.writer}"
    failure = progress = None
    try:
        run, failure = read_foreign(source)
        with suppress(Exception):  # so that the layouts are at hand if the next steps fail
            progress = old_progress(run, None)
        problem = renewed_problem(run.search.problem)
        progress = old_progress(run, problem)
        return Remainder(problem, _own_algorithm(run, progress), progress, reason)
    except Exception as error:
        if progress is not None:
            write_progress(folder, progress)  # for `start=`, which never loads a pickle
        obstacle = f"{reason}, and cannot go on here: {failure or error}"
        raise _cannot_resume(folder, obstacle, progress) from error


def _own_algorithm(run: Any, progress: Progress) -> Algorithm | None:
    return None if progress.has_named_algorithm else renewed_algorithm(run.search)


def _cannot_resume(folder: Path, obstacle: str, progress: Progress | None) -> InputError:
    remedy = "Resume it with the versions and the code that began it."
    if progress is not None and progress.layouts:
        remedy += (
            " Or go on from its layouts so far: call optimize as before, with a new `out` and "
            f"start={str(folder)!r}."
        )
    return InputError(f"{folder}: {obstacle.rstrip('.')}. {remedy}")
