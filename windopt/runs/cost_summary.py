"""What a front needs to know of its cost model. A run folder keeps this if it cannot keep that."""

from typing import NamedTuple

from windopt.model.economics.costs import COSTS, Cost, LCOECost


class CostSummary(NamedTuple):
    """The names of a cost model's metrics, and its share of other losses if it is an LCOE model."""

    metrics: tuple[str, ...] = ()
    losses: float | None = None

    @classmethod
    def of(cls, cost: Cost | None) -> "CostSummary":
        """Return the summary of a cost model, which is empty if there is none."""
        if cost is None:
            return cls()
        return cls(tuple(cost.figures), cost.losses if isinstance(cost, LCOECost) else None)

    @property
    def is_levelised(self) -> bool:
        """Whether the model is an `LCOECost`."""
        return self.losses is not None

    @property
    def per_output(self) -> str | None:
        """The name of the cost per output.

        A model gives that last. But a subclass may add metrics after the one that it inherits.
        """
        built_in = {kind.figures[-1] for kind in COSTS.values()}
        candidates = [name for name in self.metrics if name in built_in] or self.metrics
        return candidates[-1] if candidates else None
