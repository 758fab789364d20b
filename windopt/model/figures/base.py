"""What a figure has to say of itself."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from windopt.engine.pricing import Price
from windopt.model.costs import Cost
from windopt.model.measures import Measures

NUDGE = 1e-5  # of a term: far above rounding errors, and far below any bend in a cost model


@dataclass(frozen=True, kw_only=True)
class Figure:
    """A named number about a layout. A direction makes it an objective, a limit a constraint.

    Attributes:
        name: What users call it, as in `objectives="area"`.
        column: Its name with its unit: a column of the front, and an attribute of `Evaluation`.
        label: Its axis in a plot.
        value: Its exact value for a layout.
        price: How it changes with the terms that the compiled search knows, near a layout. If
            these do not explain it, leave this out: the search then calls `value` on each move.
        maximize: Whether more is better.
        is_defined: Whether a scenario with this cost model has the figure.
        is_listed: Whether it is reported for a layout even if no objective or limit names it.
    """

    name: str
    column: str
    label: str
    value: Callable[[Measures], float]
    price: Callable[[Measures], Price] | None = None
    maximize: bool = False
    is_defined: Callable[[Cost | None], bool] = lambda cost: True
    is_listed: Callable[[Measures], bool] = lambda layout: True


def price_by_differences(value: Callable[[Any], float], layout: Measures) -> Price:
    """Return the price of any function of a layout, by nudging one term after another."""
    cable_m, hull_m2 = NUDGE * (layout.cable_length + 1), NUDGE * (layout.hull_m2 + 1)
    stronger = replace(
        layout,
        turbine_power_kw=layout.turbine_power_kw * (1 + NUDGE),
        direction_power_kw=layout.direction_power_kw * (1 + NUDGE),
    )
    nudged = [
        (stronger, NUDGE * layout.power_kw),
        (layout.given(cable_length=layout.cable_length + cable_m), cable_m),
        (layout.given(hull_m2=layout.hull_m2 + hull_m2), hull_m2),
    ]
    here = value(layout)
    slopes = [(value(there) - here) / step if step else 0.0 for there, step in nudged]
    return Price(*np.where(np.isfinite(slopes), slopes, 0.0).tolist())
