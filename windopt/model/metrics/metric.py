"""What a metric has to say of itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from windopt.model.metrics.measures import Measures
from windopt.model.metrics.terms import Sensitivities, terms_of
from windopt.model.parts import ScenarioParts

NUDGE = 1e-5  # of a quantity: far above rounding errors, and far below any bend in a cost model


@dataclass(frozen=True, kw_only=True)
class Metric:
    """A named number about a layout. A direction makes it an objective, a limit a constraint.

    Attributes:
        name: What users call it, as in `objectives="area"`.
        column: Its name with its unit: a column of the front, and an attribute of `Evaluation`.
        label: Its axis in a plot.
        value: Its exact value for a layout.
        sensitivities: How much it rises, near a layout, for each unit of the quantities in
            `terms.QUANTITIES`, as in `{"hull_m2": 1e-6}`. If these do not explain it, leave this
            out: the search then calls `value` on each move.
        is_explained: Whether they explain it in a scenario. If not, they are only a hint.
        maximize: Whether more is better.
        is_defined: Whether a scenario has the metric.
        needs: What a scenario that lacks it would need, in words.
        is_listed: Whether it is reported for a layout even if no objective or limit names it.
    """

    name: str
    column: str
    label: str
    value: Callable[[Measures], float]
    sensitivities: Callable[[Measures], Sensitivities] | None = None
    is_explained: Callable[[ScenarioParts], bool] = lambda scenario: True
    maximize: bool = False
    is_defined: Callable[[ScenarioParts], bool] = lambda scenario: True
    needs: str = ""
    is_listed: Callable[[Measures], bool] = lambda layout: True


def sensitivities_by_differences(value: Callable[[Any], float], layout: Measures) -> Sensitivities:
    """Return the sensitivities of any function of a layout, by nudging each quantity in turn."""
    here = value(layout)
    found = {}
    for term in terms_of(layout.scenario).values():
        for quantity in term.module.QUANTITIES:
            there, step = _nudged(layout, quantity)
            slope = (value(there) - here) / step if step else 0.0
            found[quantity] = slope if math.isfinite(slope) else 0.0
    return found


def _nudged(layout: Measures, quantity: str) -> tuple[Measures, float]:
    """Return the layout with a little more of one quantity, and how much more."""
    if quantity == "power_kw":  # which is a sum over the turbines, and also over the directions
        stronger = layout.given(
            turbine_power_kw=layout.turbine_power_kw * (1 + NUDGE),
            direction_power_kw=layout.direction_power_kw * (1 + NUDGE),
        )
        return stronger, NUDGE * layout.power_kw
    amount = getattr(layout, quantity)
    step = NUDGE * (abs(amount) + 1)
    return layout.given(**{quantity: amount + step}), step
