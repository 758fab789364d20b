"""Everything that defines a layout problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from numpy.typing import ArrayLike

from windopt.engine.runtime.jit import Floats
from windopt.journal import Entry, about
from windopt.model.common.checks import points
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.constraints import Limits, as_limits, built_in_constraints
from windopt.model.metrics.objectives import as_objectives
from windopt.model.parts import ScenarioParts
from windopt.model.scenario.cable_checks import wired_site
from windopt.model.scenario.changes import changed_arguments
from windopt.model.scenario.cost_checks import check_foundations
from windopt.model.scenario.house_checks import check_houses, note_odd_noise
from windopt.model.scenario.wake_checks import check_wake
from windopt.model.scenario.wind_checks import mapped_site, turned_site
from windopt.model.summary.facts import as_html, as_text, full_facts
from windopt.model.turbines.layout import Layout


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(ScenarioParts):
    __doc__ = ScenarioParts.__doc__  # it is beside the keys that it explains

    def __post_init__(self) -> None:
        """Check that the parts fit together, and take from the site what they rule out."""
        super().__post_init__()
        check_wake(self)
        # In this order: the wind's mean, which turns an ellipse, is over the ground that is left.
        self._set(site=wired_site(self))
        with about("wind"):
            self._set(site=mapped_site(self))
        self._set(site=turned_site(self))
        check_foundations(self)
        check_houses(self)
        if self.objectives is not None:
            found = as_objectives(self.objectives, self)
            self._set(objectives=tuple(goal.name if goal.built_in else goal for goal in found))
        self._set(
            at_most=as_limits("at_most", self.at_most, self),
            at_least=as_limits("at_least", self.at_least, self),
        )
        built_in_constraints(self)  # fails now if a metric's two limits leave no room
        note_odd_noise(self)

    def __repr__(self) -> str:
        return f"Scenario({self.name!r}: {self.turbine}, {self.wind}, {self.site}, {self.wake})"

    def with_limits(self, at_most: Limits | None, at_least: Limits | None) -> Scenario:
        """Return the scenario with further limits. One on the same metric replaces its own.

        Args:
            at_most: Upper limits on built-in metrics by their names, each in its unit, or None.
            at_least: Lower limits, likewise.
        """
        if not (at_most or at_least):
            return self
        return self.replace(
            at_most=self.at_most | as_limits("at_most", at_most, self),
            at_least=self.at_least | as_limits("at_least", at_least, self),
        )

    def with_journal(self, entries: Iterable[Entry]) -> Self:
        """Return the scenario with a record of how its files were read."""
        # `annotated` drops what is cached, and a wind map is slow to fit again.
        return self.annotated(journal=tuple(entries), wind_map=self.wind_map)

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some keys changed. The original stays as it is.

        It takes the arguments of `Scenario`, and also keys and values as a scenario file has them,
        but reads no files. Lengths that were given in diameters keep their metres if only the
        turbine changes.

        Args:
            **changes: New values. Give a whole part, as in `wake=wo.GaussianWake()`, or name one,
                as in `wake="jensen"`, `turbine="v80"` or `cost={"model": "lcoe", "losses": 0.1}`.
                Or change one key of a part and keep the others, as in `min_spacing="5D"`. To say
                which section is meant, write `wind={"height": 50}` or `**{"wind.height": 50}`.

        Examples:
            >>> scenario = wo.load_scenario("iea37-16")
            >>> scenario.replace(turbines=(10, 20)).turbines
            (10, 20)
            >>> scenario.replace(turbine="v80", min_spacing="5D").site.min_spacing_m
            400.0
        """
        arguments = changed_arguments(self, changes)
        if "fixed" in arguments:
            arguments.setdefault("fixed_types", ())
        still_true = [entry for entry in self.journal if entry.part not in arguments]
        return super().replace(**arguments).with_journal(still_true)

    def facts(self) -> dict[str, list[str]]:
        """Return what was understood of the scenario, as sentences under headings."""
        return full_facts(self)

    def __str__(self) -> str:
        return as_text(self.name, self.facts())

    def _repr_html_(self) -> str:
        return as_html(self.name, self.facts())

    def evaluate(self, xy: ArrayLike) -> Evaluation:
        """Score a layout: find its power, its costs and the rules that it breaks.

        A layout that breaks rules is scored all the same. Its number of turbines need not be the
        scenario's usual one.

        Args:
            xy: The turbines' positions in metres east and north: a list of (x, y), an (n, 2) array,
                or a DataFrame with the columns x and y.

        Returns:
            The layout's `Evaluation`.

        Examples:
            The wind of this scenario is from the north, so the southern turbine is in a wake.

            >>> scenario = wo.load_scenario("mosetti-a")
            >>> layout = scenario.evaluate([(100, 1900), (100, 1500)])
            >>> layout.turbine_power_kw.round(1).tolist()
            [518.4, 355.7]
            >>> scenario.evaluate([(100, 1900), (100, 1750)]).violations
            ['turbine 1 is 50 m too close to turbine 2']
        """
        return self.evaluate_many([points("The layout", xy)])[0]

    def evaluate_many(
        self, layouts: Sequence[Floats | Layout], workers: int = 1
    ) -> list[Evaluation]:
        """Score many layouts at once, which is quicker than calling `evaluate` for each.

        Args:
            layouts: Positions in metres, as an (n, 2) NumPy array of finite floats for each layout.
                Unlike in `evaluate`, they are neither converted nor checked.
            workers: The number of threads.

        Returns:
            An `Evaluation` for each layout, in the same order.
        """
        typed = [Layout.of(layout) for layout in layouts]
        powers = self.model.power(typed, workers)
        return [Evaluation(self, one, *power) for one, power in zip(typed, powers, strict=True)]
