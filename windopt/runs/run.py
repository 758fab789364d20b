"""The loop of generations, with its progress bar, its checkpoints and Ctrl-C."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from windopt.algorithms.base import LayoutAlgorithm, feasibility_first, scored
from windopt.engine.runtime.jit import Floats
from windopt.engine.runtime.waiting import clock
from windopt.errors import FunctionError, InfeasibleError, InputError
from windopt.operators.legal import legalise_gently
from windopt.operators.search_budget import count_evaluations
from windopt.problems.watch import OutOfTime, best_of, watching
from windopt.runs.collect import collect, held_by
from windopt.runs.deadline import Deadline
from windopt.runs.history import History, Spent
from windopt.runs.progress import progress_bar, show_progress
from windopt.runs.result import Result, make_result
from windopt.runs.stored.checkpoint.files import has_checkpoint, remove_checkpoints
from windopt.runs.stored.checkpoint.progress import HeldLayout, Progress
from windopt.runs.stored.checkpoint.write import CheckpointWriter
from windopt.runs.stored.destination import write_nearest
from windopt.runs.stored.folder import write_folder

CHECKPOINT_S = 5.0  # between two checkpoints
SEARCH_PER_CHECKPOINT = 30  # a run searches at least this many times as long as it writes them
Callback = Callable[[Any], object]


def check_callback(callback: object) -> None:
    """Raise an error unless a callback is None or can be called with the algorithm."""
    if callback is not None and (isinstance(callback, type) or not callable(callback)):
        raise InputError(
            f"callback must be a function of the algorithm, or an instance of pymoo's Callback, "
            f"not {callback!r:.60}."
        )


@dataclass
class Run:
    """An algorithm that is set up. This is the state that a checkpoint pickles.

    Attributes:
        search: The algorithm.
        settings: What the result says of how the run was made.
        has_named_algorithm: Whether `settings` is enough to make the algorithm again.
        history: The snapshots so far.
        starts: The layouts that the user gave to begin from.
        notes: The notes that were given as the run was set up.
        spent_before: If the search had to start anew when the run was resumed, what had been
            spent until then.
        earlier: The layouts that were held then. They count towards the front, whatever the new
            search makes of them.
        unfinished: The best that a last generation had scored when it was cut short.
    """

    search: Any
    settings: dict[str, Any]
    has_named_algorithm: bool
    history: History = field(default_factory=History)
    starts: Sequence[Floats] = ()
    notes: Sequence[str] = ()
    spent_before: Spent = field(default_factory=Spent)
    earlier: Sequence[Individual] = ()
    unfinished: Sequence[Individual] = ()

    @property
    def spent(self) -> Spent:
        """What the whole run has spent."""
        return self.spent_before.plus(self.search)

    def finish(
        self,
        folder: Path | None,
        progress: bool,
        callback: Callback | None = None,
        saved: Result | None = None,
    ) -> Result:
        """Run to the end of the budget, or until Ctrl-C, and save the result to `folder`.

        `saved` is what an earlier Ctrl-C left there. It stays unless this try gets further.
        """
        interrupted = False
        if folder is not None:
            import windopt.plots  # noqa: F401  (now, so that saving after Ctrl-C is quick)
        try:
            self._loop(folder, progress, callback)
        except FunctionError as error:
            self._rescue(error, folder, saved)
            raise
        except (KeyboardInterrupt, SystemError) as error:
            # Numba wraps a Ctrl-C that arrives while a kernel returns.
            if not _is_interrupt(error):
                raise
            if not self.history.snapshots():
                stop = KeyboardInterrupt()
                if folder is not None and has_checkpoint(folder):
                    stop.add_note(f"There is no front yet; go on with: windopt resume {folder}")
                raise stop from None
            interrupted = True
        try:
            return self._result(folder, saved, interrupted=interrupted)
        except InfeasibleError as error:
            if folder is not None:
                error.args = (f"{error} {write_nearest(error.layout, folder)}",)
                remove_checkpoints(folder)
            raise

    def _result(self, folder: Path | None, saved: Result | None, *, interrupted: bool) -> Result:
        problem = self.search.problem
        settings = dict(self.settings)
        if interrupted:
            settings["interrupted"] = True
        found = collect(problem, self._held(), trusted=True)
        spent = self.spent
        result = make_result(
            problem,
            found,
            settings,
            spent.evaluations,
            spent.seconds,
            self.history.snapshots(),
            self.starts,
            self.notes,
        )
        if saved and saved.settings == result.settings and saved.evaluations > result.evaluations:
            return saved
        if folder is not None:
            _save(result, folder, ends_run=not interrupted)
        return result

    def _rescue(self, error: FunctionError, folder: Path | None, saved: Result | None) -> None:
        """Put the front so far on the error of a user's function, and save it."""
        with suppress(InputError):
            error.result = self._result(folder, saved, interrupted=True)
            where = f", and is saved in {folder}" if folder else ""
            error.args = (
                f"{error} The front so far is its `result`{where}; once the function is fixed, "
                "go on from there with start=.",
            )
        holds_layouts = error.result is not None or self.search.is_initialized or self.earlier
        if folder is not None and not holds_layouts:
            remove_checkpoints(folder)  # they hold nothing, and would block the next try

    def _loop(self, folder: Path | None, progress: bool, callback: Callback | None) -> None:
        search = self.search
        deadline = Deadline(search, saving=folder is not None)
        writer = None if folder is None else CheckpointWriter(folder, search.problem)
        due = -math.inf  # when to write the next checkpoint
        with progress_bar(search.problem.scenario.name, progress) as bar:
            while search.has_next():
                if writer is not None and clock() >= due:
                    due = self._checkpoint(writer)
                is_first = not search.is_initialized
                try:
                    with watching(deadline):
                        self._generation(callback)
                except OutOfTime:
                    self._keep_unfinished(deadline)
                    search.termination.perc = 1.0
                    show_progress(bar, search)
                    return
                except (KeyboardInterrupt, SystemError) as error:
                    if _is_interrupt(error):
                        self._keep_unfinished(deadline)
                    raise
                if is_first:
                    self._rejoin_lattices()
                self.history.record(search, self.spent, self.earlier)
                deadline.forget()
                deadline.update_margin()
                show_progress(bar, search)

    def _generation(self, callback: Callback | None) -> None:
        """Run one generation. The callback is taken off again, to keep it out of checkpoints."""
        search = self.search
        own = search.callback
        generation = search.n_gen
        if callback is not None:
            search.callback = lambda algorithm: (own(algorithm), callback(algorithm))
        try:
            search.next()
            while search.n_gen == generation and search.has_next():  # MOEA/D steps by offspring
                search.next()
        finally:
            search.callback = own
        if search.termination.force_termination:  # pymoo would run one more generation
            search.termination.perc = 1.0

    def _keep_unfinished(self, deadline: Deadline) -> None:
        """Count and keep what a generation had scored when it was cut short."""
        search = self.search
        count_evaluations(search, deadline.uncounted)
        self.unfinished = deadline.best()
        if self.unfinished and self.starts and not search.is_initialized:
            # Its turn may not have come, and a run never ends below its start.
            start = legalise_gently(search.problem.space, self.starts[0], search.random_state)
            self.unfinished = [*self.unfinished, *scored(search.problem, [start])[0]]
            count_evaluations(search, 1)
        spent = replace(self.spent, generations=self.spent.generations + 1)
        self.history.record_unfinished(search.problem, best_of(self._held()), spent)

    def _rejoin_lattices(self) -> None:
        """Add the earlier lattices to the population of a method that cannot start from them."""
        search = self.search
        known = [one for one in self.earlier if one.X is not None]
        if known and search.problem.encoding == "lattice" and isinstance(search, LayoutAlgorithm):
            search.pop = Population.create(*sorted([*known, *search.pop], key=feasibility_first))

    def _held(self) -> list[Individual]:
        """Return the layouts so far: those of the search, and those beside it."""
        own = [one for one in held_by(self.search) if np.size(one.F)]  # the others await scoring
        return list(dict.fromkeys([*own, *self.earlier, *self.unfinished]))

    def _checkpoint(self, writer: CheckpointWriter) -> float:
        """Write a checkpoint, and return the time at which the next one is due."""
        began = clock()
        problem = self.search.problem
        progress = Progress(
            settings=self.settings,
            has_named_algorithm=self.has_named_algorithm,
            crs=problem.scenario.crs,
            layouts=[HeldLayout.of(problem, one) for one in self._held()],
            spent=self.spent,
            snapshots=self.history.snapshots(),
            starts=list(self.starts),
            notes=list(self.notes),
        )
        writer.write(progress, self)
        return clock() + max(CHECKPOINT_S, SEARCH_PER_CHECKPOINT * (clock() - began))


def _save(result: Result, folder: Path, *, ends_run: bool) -> None:
    """Save a run's result. If that fails, say how to get it after all."""
    remedy = f"The search is kept in its checkpoint; go on with: windopt resume {folder}"
    try:
        write_folder(result, folder, True, ends_run=ends_run)
    except InputError as error:
        if has_checkpoint(folder):
            error.args = (f"{error} {remedy}",)
        raise
    except KeyboardInterrupt as stop:
        if has_checkpoint(folder):
            stop.add_note(remedy)
        raise


def _is_interrupt(error: BaseException | None) -> bool:
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _is_interrupt(error.__cause__)
    )
