"""The commands that search for layouts."""

import atexit
import gc
import itertools
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from windopt.cli.options import search_options
from windopt.cli.printing import print_front
from windopt.errors import InputError
from windopt.io.files.access import writing

if TYPE_CHECKING:
    from windopt.runs.result import Result

ALGORITHMS = (
    "auto (the default), nsga2, spea2, nsga3, moead, sms-emoa, ga, tda, eps, particles, topology, "
    "browning-nsga2, browning-spea2, or a baseline: cmaes, openwind, random, packing, grid-ga."
)


@click.command()
@click.argument("scenario")
@click.option("--algorithm", metavar="NAME", default="auto", help=ALGORITHMS)
@search_options
@click.option("--seed", type=int, help="Makes the run repeatable, unless --seconds limits it.")
@click.option(
    "--start", multiple=True, metavar="PATH", help="A run folder or layout to start from."
)
@click.option("--overwrite", is_flag=True, help="Replace an earlier run in --out.")
def optimize(
    scenario: str, out: Path | None, quiet: bool, start: tuple[str, ...], **settings: Any
) -> None:
    """Find the best layouts for SCENARIO (a name or a file), and save them.

    The count, objectives and encoding default to the scenario's own. Ctrl-C saves the front so
    far, and `windopt resume` goes on from there.
    """
    from windopt.runs.optimize import optimize

    path = Path(scenario).absolute()
    with _folder(out, path.parent.name if path.stem == "scenario" else path.stem) as folder:
        result = optimize(scenario, out=folder, progress=not quiet, start=start or None, **settings)
    _summarise(result, folder)


@click.command()
@click.argument("folder", metavar="DIR", type=Path)
@click.option("--workers", type=int, help="How many cores to use; by default all.")
@click.option("--quiet", is_flag=True, help="Show no progress bar.")
def resume(folder: Path, workers: int | None, quiet: bool) -> None:
    """Finish the run in DIR from its last checkpoint.

    A checkpoint holds a Python pickle, which can run any code, so resume only folders that you
    trust. No other command loads that pickle.
    """
    from windopt.runs.resume import resume

    _summarise(resume(folder, workers=workers, progress=not quiet), folder)


@click.command()
@click.argument("scenarios", metavar="SCENARIO...", nargs=-1, required=True)
@click.option("--algorithms", metavar="A,B", required=True, help=ALGORITHMS)
@click.option("--seeds", type=int, default=10, show_default=True, help="Runs of each pair.")
@search_options
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
def compare(scenarios: tuple[str, ...], out: Path | None, quiet: bool, **settings: Any) -> None:
    """Run each algorithm on each SCENARIO with many seeds, and compare them.

    All get the same budget, by default 20,000 evaluations. Run it again with the same --out to
    do only what is missing.
    """
    from windopt.studies.compare import compare

    with _folder(out, "study") as folder:
        click.echo(f"Saving to {folder}", err=True)
        try:
            study = compare(scenarios, out=folder, progress=not quiet, **settings)
        except KeyboardInterrupt as stop:
            stop.add_note(f"Finished runs are kept; repeat the command with --out {folder}")
            raise
    if study.runs["error"].notna().all():
        raise InputError(f"No run succeeded. {study.runs['error'][0]}")
    click.echo(study.to_markdown())


@contextmanager
def _folder(given: Path | None, name: str) -> Iterator[Path]:
    """Yield the given folder, or make a new one under runs/ and remove it if it stays empty."""
    if given:
        yield given
        return
    for k in itertools.count(1):
        folder = Path("runs", name if k == 1 else f"{name}-{k}")
        with writing(folder), suppress(FileExistsError):
            folder.mkdir(parents=True)
            break
    try:
        yield folder
    finally:
        with suppress(OSError):
            os.removedirs(folder)


def _summarise(result: "Result", folder: Path) -> None:
    print_front(result, folder)
    if result.settings.get("interrupted"):
        click.echo(f"The run was interrupted; go on with: windopt resume {folder}")
        atexit.register(gc.freeze)  # spares the interpreter's slow last collection
        raise SystemExit(130)
