"""The benchmark models in plain NumPy, written straight from their papers."""

import numpy as np

import windopt as wo


def deficits(wake, turbine, x, y):
    """The deficit at x metres downwind of a turbine and y across."""
    radius, ct = turbine.diameter_m / 2, turbine.ct
    behind = x > 1e-6
    if isinstance(wake, wo.MosettiWake):
        a = (1 - np.sqrt(1 - ct)) / 2
        alpha = 0.5 / np.log(turbine.hub_height_m / wake.roughness_m)
        r1 = radius * np.sqrt((1 - a) / (1 - 2 * a))
        return behind * (abs(y) < r1 + alpha * x) * 2 * a / (1 + alpha * abs(x) / r1) ** 2
    if isinstance(wake, wo.ParkWake):
        inside = abs(y) < radius + wake.k * x
        return inside * (1 - np.sqrt(1 - ct)) / (1 + wake.k * abs(x) / radius) ** 2
    sigma = wake.k * abs(x) + 2 * radius / np.sqrt(8)
    centre = 1 - np.sqrt(1 - ct * (2 * radius) ** 2 / (8 * sigma**2))
    return behind * centre * np.exp(-0.5 * (y / sigma) ** 2)


def total_deficits(scenario, xy):
    """Root-sum-square deficits, [turbine, direction]."""
    sources = np.concatenate([xy, scenario.fixed])
    dx, dy = (xy[:, None] - sources[None]).transpose(2, 0, 1)[..., None]
    angle = np.radians(scenario.wind.directions_deg)
    x = -dx * np.sin(angle) - dy * np.cos(angle)
    y = dx * np.cos(angle) - dy * np.sin(angle)
    single = deficits(scenario.wake, scenario.turbine, x, y)
    single[np.arange(len(xy)), np.arange(len(xy))] = 0
    return np.sqrt((single**2).sum(axis=1))


def power(scenario, xy):
    """Expected power in kW, [turbine, direction]."""
    wind, left = scenario.wind, np.maximum(1 - total_deficits(scenario, xy), 1e-12)[..., None]
    if isinstance(scenario.wake, wo.ParkWake):
        edges = np.arange(3.5, 14.1, 0.5)
        above = np.exp(-((edges / (wind.weibull_a[:, None] * left)) ** wind.weibull_k[:, None]))
        binned = -np.diff(above) @ (140.86 * (edges[:-1] + 0.25) - 500)
        return wind.sector_frequency * (binned + 1500 * above[..., -1])
    speed = wind.speeds_ms * left
    if isinstance(scenario.wake, wo.MosettiWake):
        return (wind.probability * 0.3 * speed**3).sum(axis=-1)
    return (wind.probability * 3350 * np.clip((speed - 4) / 5.8, 0, 1) ** 3).sum(axis=-1)
