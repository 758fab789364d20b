"""The loop of generations, with its progress bar, its checkpoints and Ctrl-C."""

import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from windopt.engine.runtime.jit import Floats, clock
from windopt.errors import FunctionError, InfeasibleError, InputError, note
from windopt.runs.collect import collect
from windopt.runs.history import History
from windopt.runs.progress import progress_bar, show_progress
from windopt.runs.result import Result, make_result
from windopt.runs.stored.checkpoint import has_checkpoint, remove_checkpoints, write_checkpoint
from windopt.runs.stored.folder import write_nearest
from windopt.runs.time_margin import Reserve

CHECKPOINT_S = 5.0
Callback = Callable[[Any], object]


@dataclass
class Run:
    """An algorithm that is set up. This is all that a checkpoint holds."""

    search: Any
    settings: dict[str, Any]
    history: History = field(default_factory=History)
    starts: Sequence[Floats] = ()  # the layouts that the user gave to begin from
    notes: Sequence[str] = ()
    _due = 0.0  # when to write the next checkpoint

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
                path = write_nearest(error.layout, folder)
                error.args = (f"{error} The nearest layout is saved as {path}.",)
                remove_checkpoints(folder)
            raise

    def _result(self, folder: Path | None, saved: Result | None, *, interrupted: bool) -> Result:
        search, settings = (
            self.search,
            self.settings | ({"interrupted": True} if interrupted else {}),
        )
        found = collect(search.problem, search, trusted=True)
        result = make_result(
            search.problem,
            found,
            settings,
            search.evaluator.n_eval,
            search.termination.seconds,
            self.history.snapshots(),
            self.starts,
            self.notes,
        )
        if saved and saved.settings == result.settings and saved.evaluations > result.evaluations:
            return saved
        if folder is not None:
            result.save(folder, overwrite=True)
            if not interrupted:
                remove_checkpoints(folder)
        return result

    def _rescue(self, error: FunctionError, folder: Path | None, saved: Result | None) -> None:
        """Put the front so far on the error of a user's function, and save it."""
        with suppress(InputError):
            error.result = self._result(folder, saved, interrupted=True)
            where = f", and is saved in {folder}" if folder else ""
            error.args = (
                f"{error} The front so far is its `result`{where}; once the function is mended, "
                "go on from there with start=.",
            )
        if error.result is None and folder is not None and not self.search.is_initialized:
            remove_checkpoints(folder)  # they hold nothing, and would block the next try

    def _loop(self, folder: Path | None, progress: bool, callback: Callback | None) -> None:
        search, self._due, reserve = self.search, 0.0, Reserve()
        if folder is not None and not search.is_initialized:
            remove_checkpoints(folder)  # those of a run that this one replaces
        with progress_bar(search.problem.scenario.name, progress) as bar:
            while search.has_next():
                if folder is not None and clock() >= self._due:
                    self._checkpoint(folder)
                self._generation(callback)
                self.history.record(search)
                if search.termination.max_time:
                    search.termination.reserve_s = reserve.seconds(search, saving=bool(folder))
                show_progress(bar, search)

    def _generation(self, callback: Callback | None) -> None:
        """Run one generation. The callback is taken off again, to keep it out of checkpoints."""
        search = self.search
        own, generation = search.callback, search.n_gen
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

    def _checkpoint(self, folder: Path) -> None:
        began = clock()
        try:
            write_checkpoint(folder, self)
            self._due = clock() + max(CHECKPOINT_S, 30 * (clock() - began))
        except (pickle.PicklingError, TypeError) as error:
            note(f"This run cannot be checkpointed, so it cannot be resumed: {error}.")
            self._due = float("inf")


def _is_interrupt(error: BaseException | None) -> bool:
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _is_interrupt(error.__cause__)
    )
