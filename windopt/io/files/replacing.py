"""Replaces several files of a folder at once: either all of them change, or none does.

The new files are written into a draft. Then the old ones move into the draft, and the new ones
take their places. The list of those moves is on disk until the last is done, so they can be undone
even after the process was killed. All of this needs the folder's lock.
"""

import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from windopt.errors import InputError, note
from windopt.io.files.access import writing

Move = tuple[Path, Path]  # from and to, both relative to the folder
_MOVES = "moves.json"


@contextmanager
def replacing(folder: Path, old: Sequence[Path], *, last: str = "") -> Iterator[Path]:
    """Yield an empty folder to write to. Its files then take the place of the `old` ones.

    Args:
        folder: The folder to change.
        old: The files that go, relative to the folder. Any other file that is in the way is the
            user's own, and gets another name.
        last: The file that says that the others are whole. It is the last to arrive.
    """
    with _draft(folder) as draft:
        new = draft / "new"
        with writing(folder):
            new.mkdir()
            yield new
            names = sorted(path.relative_to(new) for path in new.rglob("*") if path.is_file())
            names.sort(key=lambda name: name == Path(last))
            check_places(folder, names)
            aside = _moves_aside(folder, set(names) - set(old))
        arrivals = [(new.relative_to(folder) / name, name) for name in names]
        _move_all(draft, [*_departures(draft, old), *aside, *arrivals], is_trial=False)
    for name, other in aside:
        note(f"Your file {folder / name} was in the way, so it is now named {other.name}.")


def check_replaceable(folder: Path, old: Sequence[Path]) -> None:
    """Raise an error unless some files can be replaced. Only moving them, and back, can tell."""
    check_places(folder, old)
    with _draft(folder) as draft:
        _move_all(draft, _departures(draft, old), is_trial=True)


def check_places(folder: Path, names: Collection[Path]) -> None:
    """Raise an error if files of these names plainly cannot be written."""
    for inner in {folder / name.parent for name in names}:
        is_usable = inner.is_dir() and os.access(inner, os.W_OK | os.X_OK)
        if os.path.lexists(inner) and not is_usable:
            raise InputError(
                f"{inner} is not a folder that can be written to; change that, or choose another "
                f"folder than {folder}."
            )
    for name in names:
        if (folder / name).is_dir():
            raise InputError(f"{folder / name} is a folder, where a file has to go; rename it.")


def half_done(folder: Path) -> list[Path]:
    """Return the drafts whose files were being moved when their process ended."""
    return [path.parent for path in folder.glob(f".*.draft/{_MOVES}")]


def undo_half_done(folder: Path) -> None:
    """Put back the files that were being replaced when a process ended."""
    for draft in half_done(folder):
        try:
            _undo(draft, _listed_moves(draft))
        except OSError as error:
            raise InputError(_not_undone(draft, error)) from None
        shutil.rmtree(draft, ignore_errors=True)


def unused_name(path: Path) -> Path:
    """Return a path itself if it is free, and otherwise the first that is with a number added."""
    numbered = (path.with_stem(f"{path.stem}-{k}") for k in itertools.count(2))
    return next(one for one in itertools.chain([path], numbered) if not os.path.lexists(one))


@contextmanager
def _draft(folder: Path) -> Iterator[Path]:
    with writing(folder):
        draft = folder / Path(tempfile.mkdtemp(prefix=".", suffix=".draft", dir=folder)).name
    try:
        yield draft
    finally:
        if not (draft / _MOVES).exists():  # or it still holds some of the old files
            shutil.rmtree(draft, ignore_errors=True)


def _departures(draft: Path, old: Sequence[Path]) -> list[Move]:
    present = [name for name in old if os.path.lexists(draft.parent / name)]
    return [(name, Path(draft.name, "old", name)) for name in present]


def _moves_aside(folder: Path, names: set[Path]) -> list[Move]:
    taken = [folder / name for name in sorted(names) if os.path.lexists(folder / name)]
    others = [unused_name(path.with_stem(f"{path.stem}-yours")) for path in taken]
    pairs = zip(taken, others, strict=True)
    return [(path.relative_to(folder), other.relative_to(folder)) for path, other in pairs]


def _move_all(draft: Path, moves: list[Move], *, is_trial: bool) -> None:
    """Make all moves, or none if anything stops them. A trial always undoes them."""
    folder = draft.parent
    place = folder
    try:
        listed = [[source.as_posix(), target.as_posix()] for source, target in moves]
        (draft / _MOVES).write_text(json.dumps(listed))
        for source, target in moves:
            place = folder / (target if source.is_relative_to(draft.name) else source)
            (folder / target).parent.mkdir(parents=True, exist_ok=True)
            (folder / source).replace(folder / target)
        if is_trial:
            _undo(draft, moves)
        else:
            (draft / _MOVES).unlink()
    except BaseException:
        try:
            if (draft / _MOVES).exists():
                _undo(draft, moves)
        except OSError as error:
            raise InputError(_not_undone(draft, error)) from None
        with writing(place):
            raise


def _undo(draft: Path, moves: list[Move]) -> None:
    """Undo those moves that were made. If this is cut short, it can be repeated."""
    folder = draft.parent
    for source, target in reversed(moves):
        if os.path.lexists(folder / target) and not os.path.lexists(folder / source):
            (folder / source).parent.mkdir(exist_ok=True)
            shutil.move(folder / target, folder / source)
    (draft / _MOVES).unlink()
    for inner in {target.parent for _, target in moves} - {Path()}:
        with suppress(OSError):  # it goes only if it is empty
            (folder / inner).rmdir()


def _listed_moves(draft: Path) -> list[Move]:
    """Return a draft's moves. The folder may be anyone's, so none may lead out of it."""
    folder = draft.parent.resolve()
    try:
        listed = json.loads((draft / _MOVES).read_bytes())
        moves = [(Path(source), Path(target)) for source, target in listed]
    except (ValueError, TypeError):
        return []  # the list itself was cut short, so nothing had moved
    return [
        move
        for move in moves
        if all((folder / name).resolve().is_relative_to(folder) for name in move)
    ]


def _not_undone(draft: Path, error: OSError) -> str:
    return (
        f"{draft.parent} was being written, and cannot be put back as it was: "
        f"{error.strerror or error}. The files that it lacks are safe in {draft / 'old'}, and the "
        "next run or resume in that folder puts them back."
    )
