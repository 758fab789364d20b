"""How the commands print a layout's metrics, and a front."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from windopt.model.evaluation import Evaluation
    from windopt.runs.result import Result

SHOWN_ROWS = 12  # of a front, or of the houses
LEAST_NAME_WIDTH = 16


def print_evaluation(layout: "Evaluation") -> None:
    """Print a layout's metrics, the rules that it breaks, and its loudest houses."""
    metrics = layout.to_dict()
    violations = metrics.pop("violations")
    width = max(LEAST_NAME_WIDTH, *(len(name) + 2 for name in metrics))
    for name, value in metrics.items():
        click.echo(f"{name:{width}}{_metric_text(value)}")
    for violation in violations:
        click.echo(f"  {violation}")
    noise = layout.scenario.noise
    if noise:
        click.echo("\nThe loudest houses, in dB(A):")
        for house in (-layout.house_noise_db).argsort()[:SHOWN_ROWS]:
            click.echo(f"{layout.house_noise_db[house]:7.2f}  {noise.label(house)}")


def print_evaluation_as_json(layout: "Evaluation") -> None:
    """Print a layout's metrics as one JSON object. JSON has no infinity, so that becomes null."""
    metrics = layout.to_dict()
    if layout.scenario.noise:
        metrics["house_noise_db"] = layout.house_noise_db.tolist()
    finite = {name: None if value == math.inf else value for name, value in metrics.items()}
    click.echo(json.dumps(finite))


def print_front(result: "Result", folder: Path) -> None:
    """Print some rows of a front, with its ends and the recommended one, and where it is saved."""
    front = result.front
    recommended = result.layouts.index(result.recommended())
    step = math.ceil(len(front) / SHOWN_ROWS)
    rows = sorted({*range(0, len(front), step), recommended, len(front) - 1})
    click.echo(front.iloc[rows].to_string(index=False, float_format=_cell_text))
    size = "1 layout" if len(front) == 1 else f"{len(front)} layouts"
    click.echo(
        f"\n{size} on the front, from {result.evaluations:,} evaluations in "
        f"{result.seconds:.1f} s (seed {result.settings['seed']}).\n"
        f"Saved to {folder}. Open report.html there: it recommends "
        f"{front['layout'].iloc[recommended]}."
    )


def _metric_text(value: Any) -> str:
    """Return eight digits of a number, or all that a large one has before its point."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:.8g}" if abs(value) < 1e7 else f"{value:.0f}"


def _cell_text(value: float) -> str:
    """Return seven digits of a number, or all that a large one has before its point."""
    return f"{value:.0f}" if 1e6 < abs(value) < 1e12 else f"{value:.7g}"
