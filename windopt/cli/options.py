"""The options that several commands share."""

import re
from pathlib import Path
from typing import Any

import click

layer_option = click.option("--layer", help="The layer of LAYOUT, if it has several.")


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


def limit_options(command: Any) -> Any:
    """Add --at-most and --at-least."""
    for flag, example in ("--at-least", "efficiency=0.9"), ("--at-most", "cable_length=20000"):
        text = f"A limit on a metric, such as {example}. Repeat it for more."
        option = click.option(
            flag, multiple=True, metavar="NAME=VALUE", callback=_limits, help=text
        )
        command = option(command)
    return command


def _counts(ctx: click.Context, option: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    match = re.fullmatch(r"\s*(\d+)\s*(?::\s*(\d+)\s*)?", text)
    if not match:
        raise click.BadParameter(f"{text!r} is neither a count like 30 nor a range like 20:40.")
    return int(match[1]), int(match[2] or match[1])


def search_options(command: Any) -> Any:
    """Add the options that `optimize` and `compare` share."""
    options: list[Any] = [
        click.option(
            "--turbines", metavar="N|MIN:MAX", callback=_counts, help="The turbine count."
        ),
        click.option("--objectives", metavar="A,B", help="One to three, such as power,count."),
        limit_options,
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
