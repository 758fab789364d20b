"""What a search takes a layout's cables to be, since it cannot route them after every move."""

from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.search.terms.cables import CableModel, cable_totals, shortest_tree
from windopt.model.cables.network import Network
from windopt.model.evaluation import Evaluation
from windopt.model.parts import ScenarioParts


class CableEstimate(NamedTuple):
    """A model of the cables, and the metres and cost by which it missed the last routing."""

    model: CableModel
    missed: Floats

    def applied(self, layout: Evaluation) -> Evaluation:
        """Return a layout that takes its cables' length and cost from this estimate."""
        if not layout.scenario.cables:
            return layout
        length_m, cost = (cable_totals(self.model, layout.xy) + self.missed).tolist()
        return layout.given(cable_length=length_m, network_cost=cost)


def loose_cables(scenario: ScenarioParts, xy: Floats) -> CableEstimate:
    """Return an estimate for layouts of any shape and count, which is right for this one.

    Each turbine's power goes straight to a substation, in the cable that carries it cheapest.
    What the routed network takes beyond that is put down to the shortest tree.
    """
    tree = shortest_tree(scenario.substations)
    if not scenario.cables:
        return CableEstimate(tree, np.zeros(2))
    full = [(1 / min(c.turbines, len(xy)), c.cost_per_m) for c in scenario.cables]
    share, price = min(full, key=lambda pair: pair[0] * pair[1])
    hauls = tree._replace(link_rates=plain([(share, share * price)]), tree_rates=np.zeros(2))
    rest = _routed(scenario, xy) - cable_totals(hauls, xy)
    rates = rest.clip(0) / max(cable_totals(tree, xy)[0], 1.0)
    return _right_for(scenario, hauls._replace(tree_rates=rates), xy)


def held_cables(scenario: ScenarioParts, xy: Floats) -> CableEstimate:
    """Return an estimate for small moves of this layout, which keep its routed links."""
    network = scenario.wiring.network(xy)
    rates = np.column_stack([np.ones(len(xy)), _prices(scenario, network)])
    targets = np.array(network.target, np.int64)
    model = CableModel(plain(scenario.substations), targets, rates, np.zeros(2))
    return _right_for(scenario, model, xy)


def _prices(scenario: ScenarioParts, network: Network) -> Floats:
    return plain([cable.cost_per_m for cable in scenario.cables])[network.kind]


def _routed(scenario: ScenarioParts, xy: Floats) -> Floats:
    """Return the routed length and cost, without the penalty for any stranded turbine."""
    network = scenario.wiring.network(xy)
    return plain([network.length_m.sum(), network.length_m @ _prices(scenario, network)])


def _right_for(scenario: ScenarioParts, model: CableModel, xy: Floats) -> CableEstimate:
    return CableEstimate(model, _routed(scenario, xy) - cable_totals(model, xy))
