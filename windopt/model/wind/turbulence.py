"""A wind's turbulence intensity: none, one number, or a table with a value for each bin."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import array

Turbulence: TypeAlias = float | Floats | None
SPEED_STEP_MS = 0.5  # bins whose speeds are nearer than this share a mean


def as_turbulence(given: Any, speeds_ms: Floats) -> Turbulence:
    """Return a checked intensity for a rose whose bins have these speeds, [direction, speed]."""
    if given is None:
        return None
    if isinstance(given, Mapping) and given:
        speeds, values = array("turbulence_intensity", list(given.items())).T
        given = np.interp(speeds_ms, np.sort(speeds), values[speeds.argsort()])
    values = array("turbulence_intensity", given)
    if not ((values > 0) & (values <= 1)).all():
        raise InputError(
            f"turbulence_intensity holds {values[(values <= 0) | (values > 1)].flat[0]:g}; give "
            "a share above 0 and up to 1, such as 0.06 for 6%."
        )
    if values.shape not in [(), speeds_ms.shape[:1], speeds_ms.shape]:
        raise InputError(
            f"turbulence_intensity needs one value, one for each of the {len(speeds_ms)} "
            "directions, a table like `probability`, or values by speed as in {4: 0.12, 15: 0.06}."
        )
    if values.ndim == 0:
        return float(values)
    return np.broadcast_to(values.reshape(len(values), -1), speeds_ms.shape)


def on_other_speeds(turbulence: Turbulence, old_ms: Floats, new_ms: Floats) -> Turbulence:
    """Return the intensity for a rose that has been binned anew."""
    if not isinstance(turbulence, np.ndarray):
        return turbulence
    new_ms = np.broadcast_to(new_ms, (len(old_ms), np.shape(new_ms)[-1]))
    return np.array([np.interp(*row) for row in zip(new_ms, old_ms, turbulence, strict=True)])


def by_speed(speeds_ms: Floats, values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return rising speeds, and the weighted mean of the values at each."""
    steps, group = np.unique((speeds_ms.ravel() / SPEED_STEP_MS).round(), return_inverse=True)
    weights = weights.ravel() + 1e-300
    means = np.bincount(group, weights * values.ravel()) / np.bincount(group, weights)
    return SPEED_STEP_MS * steps, means


def means_by_speed(speeds_ms: Floats, values: Floats, weights: Floats) -> dict[float, float]:
    """Return the mean intensity of the records in each 1 m/s bin, by that bin's middle."""
    known = np.isfinite(speeds_ms + values) & (weights > 0)
    bins, group = np.unique(speeds_ms[known].round(), return_inverse=True)
    means = np.bincount(group, (weights * values)[known]) / np.bincount(group, weights[known])
    return dict(zip(bins.tolist(), means.tolist(), strict=True))
