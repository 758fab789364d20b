"""Makes a `WakeShape` that stands in for any wake, so that searches can steer by it."""

from typing import Protocol

import numpy as np

from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.wakes.shapes import SAMPLED, WakeShape, sample_points, wake_terms

WIDEST_RADII = 8  # no wake is wider than this at the rotor,
WIDEST_GROWTH = 0.5  # or widens faster than this
NEGLIGIBLE = 1e-3  # as a share of the deficit on the axis
FITTED_RADII = (6, 80)  # downwind: from the closest usual spacing to the far side of a farm
FIT_ERROR = 0.05  # the most by which a Gaussian may miss, as a share of the deficit on the axis


class Profile(Protocol):
    """The share of the speed that is lost x metres behind one turbine, and y to its left."""

    def __call__(self, *, x: Floats, y: Floats) -> Floats: ...


def sampled_shape(profile: Profile, rotor_m: float) -> WakeShape:
    """Find a cone outside which the wake is negligible, and sample within it."""
    x, y = sample_points(WIDEST_RADII * rotor_m, WIDEST_GROWTH, rotor_m)
    deficit = profile(x=x, y=y)
    is_felt = deficit > NEGLIGIBLE * deficit.max(axis=1, keepdims=True)
    edge_m = np.where(is_felt, np.abs(y), 0).max(axis=1) + (y[:, 1] - y[:, 0])
    growth = float(edge_m[-1] / x[-1, 0])
    width_m = float((edge_m - growth * x[:, 0]).max())
    x, y = sample_points(width_m, growth, rotor_m)
    return WakeShape(SAMPLED, 1.0, width_m, growth, rotor_m, samples=plain(profile(x=x, y=y)))


def gaussian_shape(profile: Profile, rotor_m: float) -> WakeShape | None:
    """Return a Gaussian that widens steadily and is close to the wake, if there is one."""
    x, y = sample_points(WIDEST_RADII * rotor_m, WIDEST_GROWTH, rotor_m)
    fitted = (x[:, 0] > FITTED_RADII[0] * rotor_m) & (x[:, 0] < FITTED_RADII[1] * rotor_m)
    x, y = x[fitted], y[fitted]
    deficit = profile(x=x, y=y)
    depth = deficit.max(axis=1)
    if depth.min() <= 0:
        return None

    # Each cross-section gives a σ by its area, and then a thrust coefficient by its depth.
    sigma_m = np.trapezoid(deficit, y) / depth / np.sqrt(2 * np.pi)
    growth, first_m = np.polyfit(x[:, 0], sigma_m, 1, w=1 / sigma_m)
    ct = np.mean(depth * (2 - depth) * 2 * ((first_m + growth * x[:, 0]) / rotor_m) ** 2)
    shape = WakeShape.gaussian(ct, 2 * rotor_m, first_m, growth, linear=True)

    found = np.empty(x.size)
    wake_terms(shape, plain(x).ravel(), plain(y).ravel(), x.size, found)
    error = np.abs(found.reshape(x.shape) - deficit) / depth[:, None]
    return shape if error.max() < FIT_ERROR else None
