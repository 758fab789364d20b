"""The command line. Commands import the library themselves, so that help is instant."""

import atexit
import gc
import itertools
import json
import math
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from windopt.errors import InputError
from windopt.io.files.access import writing
from windopt.version import __version__

if TYPE_CHECKING:
    from windopt.model.evaluation import Evaluation
    from windopt.runs.result import Result

SHOWN_ROWS = 12
ALGORITHMS = (
    "auto (the default), nsga2, spea2, nsga3, moead, sms-emoa, ga, tda, eps, particles, topology, "
    "browning-nsga2, browning-spea2, or a baseline: cmaes, openwind, random, packing, grid-ga."
)


class _Commands(click.Group):
    """Reports bad input in one line with exit code 2, and warnings without their source code."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in sys.stdout, sys.stderr:  # a Windows code page lacks many signs
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: click.echo(
                f"Note: {message}", err=True
            )
            try:
                return super().invoke(ctx)
            except InputError as error:
                click.echo(f"Error: {error}", err=True)
                ctx.exit(2)
            except KeyboardInterrupt as stop:
                click.echo(" ".join(["Stopped.", *getattr(stop, "__notes__", ())]), err=True)
                ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Wind-farm layout optimisation. Start with: windopt optimize mosetti-b"""


def _limits(ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> Any:
    limits: dict[str, float] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if name in limits:
            raise click.BadParameter(f"{name} is given twice; keep one.")
        try:
            limits[name] = float(value)
        except ValueError:
            raise click.BadParameter(
                f"{text!r} is not a metric and a number, like cable_length=20000."
            ) from None
    return limits or None


def _limit_options(command: Any) -> Any:
    """Add --at-most and --at-least."""
    for flag, example in ("--at-least", "efficiency=0.9"), ("--at-most", "cable_length=20000"):
        text = f"A limit on a metric, such as {example}. Repeat it for more."
        option = click.option(
            flag, multiple=True, metavar="NAME=VALUE", callback=_limits, help=text
        )
        command = option(command)
    return command


@main.command("list")
def list_scenarios() -> None:
    """List the built-in scenarios."""
    from windopt.scenarios import load_scenario, scenario_names

    click.echo(f"{'NAME':14}{'TURBINES':10}{'ENCODING':12}DESCRIPTION")
    for scenario in map(load_scenario, scenario_names()):
        counts = ":".join(map(str, dict.fromkeys(scenario.turbines or ())))
        click.echo(f"{scenario.name:14}{counts:10}{scenario.encoding:12}{scenario.description}")


@main.command()
@click.argument("scenario")
@click.option("--plot", type=Path, metavar="FILE", help="Draw the site, rose and curves on a page.")
@click.option("--overwrite", is_flag=True, help="Replace that FILE if it exists.")
def check(scenario: str, plot: Path | None, overwrite: bool) -> None:
    """Show how SCENARIO (a name or a file) is understood, without optimising."""
    from windopt.scenarios import load_scenario

    if plot and plot.exists() and not overwrite:
        raise InputError(f"{plot} exists; choose another name, or replace it with --overwrite.")
    with warnings.catch_warnings(record=True) as held:  # the facts have them
        try:
            found = load_scenario(scenario)
        except InputError:
            for one in held:
                click.echo(f"Note: {one.message}", err=True)
            raise
    click.echo(str(found))
    if plot:
        from windopt.plots.overview import save_overview

        save_overview(found, plot)


_layer_option = click.option("--layer", help="The layer of LAYOUT, if it has several.")


@main.command()
@click.argument("scenario")
@click.argument("layout")
@_layer_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@_limit_options
def evaluate(scenario: str, layout: str, as_json: bool, **options: Any) -> None:
    """Score the LAYOUT file, feasible or not, in SCENARIO (a name or a file)."""
    found = _evaluation(scenario, layout, **options)
    metrics, noise = found.to_dict(), found.scenario.noise
    if as_json:
        metrics |= {"house_noise_db": found.house_noise_db.tolist()} if noise else {}
        click.echo(json.dumps({k: None if v == math.inf else v for k, v in metrics.items()}))
        return
    violations = metrics.pop("violations")
    for name, value in metrics.items():
        is_fraction = isinstance(value, float) and abs(value) < 1e7
        text = (
            f"{value:.8g}" if is_fraction else f"{value:.0f}" if isinstance(value, float) else value
        )
        click.echo(f"{name:{max(16, *(len(key) + 2 for key in metrics))}}{text}")
    for violation in violations:
        click.echo(f"  {violation}")
    if noise:
        click.echo("\nThe loudest houses, in dB(A):")
        for h in (-found.house_noise_db).argsort()[:SHOWN_ROWS]:
            click.echo(f"{found.house_noise_db[h]:7.2f}  {noise.label(h)}")


def _evaluation(
    source: str, layout: str, layer: str | None, at_most: Any = None, at_least: Any = None
) -> "Evaluation":
    from windopt.io.site.layouts import read_layout
    from windopt.scenarios import load_scenario

    scenario = load_scenario(source).with_limits(at_most, at_least)
    return scenario.evaluate(read_layout(layout, scenario, layer=layer))


@main.command()
@click.argument("scenario")
@click.argument("layout")
@click.argument("target")
@_layer_option
@click.option("--cables", is_flag=True, help="Write the cable network, also to a .csv.")
@click.option("--optiwindnet", type=float, metavar="SECONDS", help="Let it route those cables.")
@click.option("--overwrite", is_flag=True, help="Replace TARGET if it exists.")
def export(
    scenario: str,
    layout: str,
    target: str,
    layer: str | None,
    cables: bool,
    optiwindnet: float | None,
    overwrite: bool,
) -> None:
    """Write LAYOUT to TARGET: a .csv, a .geojson, or with SCENARIO a windIO .yaml."""
    from windopt.io.export.write import write_cables, write_layout

    found = _evaluation(scenario, layout, layer)
    if not cables and optiwindnet is None:
        write_layout(found, target, overwrite=overwrite)
        return
    wired = write_cables(found, target, optiwindnet_seconds=optiwindnet, overwrite=overwrite)
    own = f", against {found.cable_cost:,.0f} by windopt's router" * (optiwindnet is not None)
    click.echo(f"{wired.cable_length:,.0f} m of cable cost {wired.cable_cost:,.0f}{own}.")


def _counts(ctx: click.Context, option: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    if not (match := re.fullmatch(r"\s*(\d+)\s*(?::\s*(\d+)\s*)?", text)):
        raise click.BadParameter(f"{text!r} is neither a count like 30 nor a range like 20:40.")
    return int(match[1]), int(match[2] or match[1])


def _search_options(command: Any) -> Any:
    """Add the options that `optimize` and `compare` share."""
    options: list[Any] = [
        click.option(
            "--turbines", metavar="N|MIN:MAX", callback=_counts, help="The turbine count."
        ),
        click.option("--objectives", metavar="A,B", help="One to three, such as power,count."),
        _limit_options,
        click.option("--encoding", metavar="NAME", help="grid, continuous, variable or lattice."),
        click.option("--population", type=int, help="The population size."),
        click.option("--seconds", type=float, help="Stop after this time."),
        click.option("--evaluations", type=int, help="Stop after this many evaluations."),
        click.option("--generations", type=int, help="Stop after this many generations."),
        click.option("--workers", type=int, help="How many cores to use; by default all."),
        click.option("--out", type=Path, metavar="DIR", help="The folder; by default under runs/."),
        click.option("--quiet", is_flag=True, help="Show no progress bar."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@main.command()
@click.argument("scenario")
@click.option("--algorithm", metavar="NAME", default="auto", help=ALGORITHMS)
@_search_options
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


@main.command()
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


@main.command()
@click.argument("scenarios", metavar="SCENARIO...", nargs=-1, required=True)
@click.option("--algorithms", metavar="A,B", required=True, help=ALGORITHMS)
@click.option("--seeds", type=int, default=10, show_default=True, help="Runs of each pair.")
@_search_options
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
    """Yield the given folder, or claim a new one under runs/ that goes if it stays empty."""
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


def _plainly(value: float) -> str:
    """Return seven digits of a number, or all that a large one has before its point."""
    return f"{value:.0f}" if 1e6 < abs(value) < 1e12 else f"{value:.7g}"


def _summarise(result: "Result", folder: Path) -> None:
    front, shown = result.front, result.layouts.index(result.recommended())
    step = math.ceil(len(front) / SHOWN_ROWS)
    rows = sorted({*range(0, len(front), step), shown, len(front) - 1})
    click.echo(front.iloc[rows].to_string(index=False, float_format=_plainly))
    click.echo(
        f"\n{len(front)} layout{'s' * (len(front) > 1)} on the front, from "
        f"{result.evaluations:,} evaluations in {result.seconds:.1f} s "
        f"(seed {result.settings['seed']}).\n"
        f"Saved to {folder}. Open report.html there: it recommends "
        f"{front['layout'].iloc[shown]}."
    )
    if result.settings.get("interrupted"):
        click.echo(f"The run was interrupted; go on with: windopt resume {folder}")
        atexit.register(gc.freeze)  # spares the interpreter's slow last collection
        raise SystemExit(130)
