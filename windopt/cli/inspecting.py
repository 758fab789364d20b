"""The commands that show or convert a scenario or a layout, without searching."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from windopt.cli.options import layer_option, limit_options
from windopt.cli.printing import print_evaluation, print_evaluation_as_json
from windopt.errors import InputError

if TYPE_CHECKING:
    from windopt.model.evaluation import Evaluation


@click.command("list")
def list_scenarios() -> None:
    """List the built-in scenarios."""
    from windopt.scenarios import load_scenario, scenario_names

    click.echo(f"{'NAME':14}{'TURBINES':10}{'ENCODING':12}DESCRIPTION")
    for scenario in map(load_scenario, scenario_names()):
        counts = ":".join(map(str, dict.fromkeys(scenario.turbines or ())))
        click.echo(f"{scenario.name:14}{counts:10}{scenario.encoding:12}{scenario.description}")


@click.command()
@click.argument("scenario")
@click.option("--plot", type=Path, metavar="FILE", help="Draw the site, rose and curves on a page.")
@click.option("--overwrite", is_flag=True, help="Replace that FILE if it exists.")
def check(scenario: str, plot: Path | None, overwrite: bool) -> None:
    """Show how SCENARIO (a name or a file) is understood, without optimising."""
    from windopt.scenarios import load_scenario

    if plot and plot.exists() and not overwrite:
        raise InputError(f"{plot} exists; choose another name, or replace it with --overwrite.")
    with warnings.catch_warnings(record=True) as held:  # the printed scenario repeats the notes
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


@click.command()
@click.argument("scenario")
@click.argument("layout")
@layer_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@limit_options
def evaluate(scenario: str, layout: str, as_json: bool, **options: Any) -> None:
    """Score the LAYOUT file, feasible or not, in SCENARIO (a name or a file)."""
    from windopt.model.summary.cables import note_cables_off_site

    found = _evaluation(scenario, layout, **options)
    note_cables_off_site(found, "the layout's")
    if as_json:
        print_evaluation_as_json(found)
    else:
        print_evaluation(found)


def _evaluation(
    source: str, layout: str, layer: str | None, at_most: Any = None, at_least: Any = None
) -> "Evaluation":
    from windopt.io.site.layouts import read_layout
    from windopt.scenarios import load_scenario

    scenario = load_scenario(source).with_limits(at_most, at_least)
    return scenario.evaluate(read_layout(layout, scenario, layer=layer))


@click.command()
@click.argument("scenario")
@click.argument("layout")
@click.argument("target")
@layer_option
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
    text = f"{wired.cable_length:,.0f} m of cable cost {wired.cable_cost:,.0f}"
    if optiwindnet is not None:
        text += f", against {found.cable_cost:,.0f} by windopt's router"
    click.echo(f"{text}.")
