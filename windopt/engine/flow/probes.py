"""The speed that a rotor would meet at any points of a farm, in one wind. Pictures show it."""

import numpy as np

from windopt.engine.flow.lineup import find_near
from windopt.engine.flow.propagate import Flow, Propagation, feel_wakes, new_flow, propagate
from windopt.engine.runtime.jit import Floats, Ints, kernel, plain


@kernel
def _probe(model: Propagation, d: int, flow: Flow, points: Floats, out: Floats) -> None:
    """Stand a turbine of type 0 at each point in turn: [point, (along, across, speed-up)]."""
    last = len(flow.same_as)
    for e in range(len(points)):
        flow.lineup.along[last] = points[e, 0]
        flow.lineup.across[last] = points[e, 1]
        flow.speed_ups[last] = points[e, 2]
        feel_wakes(model, d, flow, last, find_near(flow.lineup, last), 1)
        out[e] = flow.waked_ms[0]


def probed_speeds(
    model: Propagation, d: int, xy: Floats, types: Ints, probes: Floats, speed_ups: Floats
) -> Floats:
    """Return the speed at each probe, in direction d at the model's one speed.

    `speed_ups` multiply the free wind at each turbine, and then at each probe.
    """
    flow = new_flow(len(xy), model.speeds_ms.shape[1])
    xs, ys = plain(xy.T)
    power = np.zeros((len(xy), 1))
    propagate(model, None, xs, ys, types, plain(speed_ups[: len(xy)]), 0, d, flow, power)

    east, north = model.winds.east[d], model.winds.north[d]
    x, y = (probes - xy[0]).T
    points = np.column_stack([x * east + y * north, y * east - x * north, speed_ups[len(xy) :]])
    speeds_ms = np.empty(len(probes))
    _probe(model, d, flow, plain(points), speeds_ms)
    return speeds_ms
