"""The loop of generations, with its progress bar, its checkpoints and Ctrl-C."""

import pickle
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from windopt.engine.jit import clock
from windopt.errors import note
from windopt.runs.checkpoint import has_checkpoint, remove_checkpoints, write_checkpoint
from windopt.runs.history import History
from windopt.runs.progress import progress_bar, show_progress
from windopt.runs.result import Result, collect

CHECKPOINT_S = 5.0


@dataclass
class Run:
    """An algorithm that is set up. This is all that a checkpoint holds."""

    search: Any
    settings: dict[str, Any]
    history: History = field(default_factory=History)
    _due = 0.0  # when to write the next checkpoint

    def finish(self, folder: Path | None, progress: bool, saved: Result | None = None) -> Result:
        """Run to the end of the budget, or until Ctrl-C, and save the result to `folder`.

        `saved` is what an earlier Ctrl-C left there. It stays unless this try gets further.
        """
        interrupted = {}
        if folder is not None:
            import windopt.plots  # noqa: F401  (now, so that saving after Ctrl-C is quick)
        try:
            self._loop(folder, progress)
        except (KeyboardInterrupt, SystemError) as error:
            # Numba wraps a Ctrl-C that arrives while a kernel returns.
            if not _is_interrupt(error):
                raise
            if not self.history.snapshots():
                stop = KeyboardInterrupt()
                if folder is not None and has_checkpoint(folder):
                    stop.add_note(f"There is no front yet; go on with: windopt resume {folder}")
                raise stop from None
            interrupted = {"interrupted": True}
        seconds, snapshots = self.search.termination.seconds, self.history.snapshots()
        result = collect(self.search, self.settings | interrupted, seconds, snapshots)
        if saved and saved.settings == result.settings and saved.evaluations > result.evaluations:
            return saved
        if folder is not None:
            result.save(folder, overwrite=True)
            if not interrupted:
                remove_checkpoints(folder)
        return result

    def _loop(self, folder: Path | None, progress: bool) -> None:
        search, self._due = self.search, 0.0
        if folder is not None and not search.is_initialized:
            remove_checkpoints(folder)  # those of a run that this one replaces
        with progress_bar(search.problem.scenario.name, progress) as bar:
            while search.has_next():
                if folder is not None and clock() >= self._due:
                    self._checkpoint(folder)
                search.next()
                self.history.record(search)
                show_progress(bar, search)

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
