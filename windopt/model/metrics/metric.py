"""What a metric has to say of itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from windopt.engine.search.merit import Price
from windopt.model.metrics.measures import Measures
from windopt.model.parts import ScenarioParts

NUDGE = 1e-5  # of a term: far above rounding errors, and far below any bend in a cost model


@dataclass(frozen=True, kw_only=True)
class Metric:
    """A named number about a layout. A direction makes it an objective, a limit a constraint.

    Attributes:
        name: What users call it, as in `objectives="area"`.
        column: Its name with its unit: a column of the front, and an attribute of `Evaluation`.
        label: Its axis in a plot.
        value: Its exact value for a layout.
        price: How it changes with the terms that the compiled search knows, near a layout. If
            these do not explain it, leave this out: the search then calls `value` on each move.
        is_priced: Whether that price explains it in a scenario. If not, it is only a hint.
        maximize: Whether more is better.
        is_defined: Whether a scenario has the metric.
        needs: What a scenario that lacks it would need, in words.
        is_listed: Whether it is reported for a layout even if no objective or limit names it.
    """

    name: str
    column: str
    label: str
    value: Callable[[Measures], float]
    price: Callable[[Measures], Price] | None = None
    is_priced: Callable[[ScenarioParts], bool] = lambda scenario: True
    maximize: bool = False
    is_defined: Callable[[ScenarioParts], bool] = lambda scenario: True
    needs: str = ""
    is_listed: Callable[[Measures], bool] = lambda layout: True


def price_by_differences(value: Callable[[Any], float], layout: Measures) -> Price:
    """Return the price of any function of a layout, by nudging one term after another."""
    terms = ["cable_length", "hull_m2", "network_cost", "foundations"]  # in the order of `Price`
    terms += ["noise_db", "excess_db"] * (layout.scenario.noise is not None)
    steps = {term: NUDGE * (abs(getattr(layout, term)) + 1) for term in terms}
    stronger = layout.given(
        turbine_power_kw=layout.turbine_power_kw * (1 + NUDGE),
        direction_power_kw=layout.direction_power_kw * (1 + NUDGE),
    )
    nudged = [(stronger, NUDGE * layout.power_kw)] + [
        (layout.given(**{term: getattr(layout, term) + step}), step) for term, step in steps.items()
    ]
    here = value(layout)
    slopes = [(value(there) - here) / step if step else 0.0 for there, step in nudged]
    return Price(*np.where(np.isfinite(slopes), slopes, 0.0).tolist())
