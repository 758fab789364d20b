"""What the two formats of text grids share."""

import re
from dataclasses import replace

import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import DEPTH
from windopt.io.depth.layers import Layer
from windopt.io.files.access import remark
from windopt.io.tables.cells import parse_numbers, tidy

SUFFIXES = (".asc", ".xyz", ".txt", ".csv", ".tsv", ".dat")
LONGEST_HEAD = 20_000  # characters, within which the numbers must begin


def as_numbers(cells: pd.Series, mark: str) -> Floats:
    """Return cells of text as numbers, with NaN where one is none."""
    codes, distinct = pd.factorize(cells.fillna(""))
    text = tidy(pd.Series(list(map(str, distinct)), dtype=str))
    return parse_numbers(text, mark).to_numpy()[codes]


def title_layer(layer: Layer, title: str) -> Layer:
    """Give a layer the unit that the lines above the numbers name, unless it has its own."""
    if layer.unit:
        return layer
    lines = [line for line in title.splitlines() if re.search(r"(?i)depth|elevation|unit", line)]
    for line in lines:
        of_depth = re.sub(r"(?i)elevation", "depth", line)
        if DEPTH.is_unknown_in(of_depth):
            raise InputError(
                f"{line.strip()!r:.80} gives a unit that is not known; give the depths in metres, "
                "feet or fathoms."
            )
        units = DEPTH.named_in(of_depth)
        if len(units) == 1 and units[0].factor != 1:
            remark(f"its values are taken in {units[0].name}, as {line.strip()!r:.80} says.")
            return replace(layer, unit=units[0].name)
    return layer
