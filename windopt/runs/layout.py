"""One point of a front."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from windopt.model.evaluation import Evaluation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Layout(Evaluation):
    """An `Evaluation` that can draw itself, and knows of the user's own constraints."""

    own_violations: tuple[str, ...] = ()

    @staticmethod
    def of(layout: Evaluation, own_violations: tuple[str, ...] = ()) -> "Layout":
        """Return an evaluation as a `Layout`."""
        powers = layout.turbine_power_kw, layout.direction_power_kw, layout.free_power_kw
        return Layout(layout.scenario, layout.xy, *powers, own_violations)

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
