"""One point of a front."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from windopt.model.evaluation import Evaluation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class ResultLayout(Evaluation):
    """An `Evaluation` that can draw itself, and knows of the user's own constraints."""

    own_violations: tuple[str, ...] = ()

    @staticmethod
    def of(layout: Evaluation, own_violations: tuple[str, ...] = ()) -> "ResultLayout":
        """Return an evaluation as a layout of a result."""
        powers = layout.turbine_power_kw, layout.direction_power_kw, layout.free_power_kw
        made = ResultLayout(layout.scenario, layout.xy, *powers, own_violations)
        return made.given(layout=layout.layout)

    def __repr__(self) -> str:
        return super().__repr__().removeprefix("Result")

    @property
    def broken_limits(self) -> list[str]:
        """The limits that the layout passes, in words."""
        return [*self.own_violations, *super().broken_limits]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the layout on a map of its site, and return the axes.

        Args:
            ax: The matplotlib axes to draw on. By default, those of a new figure.
        """
        from windopt.plots import plot_layout

        return plot_layout(self, ax)
