"""A small invented hill with houses, and plain second implementations of the models on it."""

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.special import gamma

import windopt as wo

OCTAVES = [86, 93, 97, 99, 99.5, 97, 91, 78]
AXIS, SECTORS = np.arange(-200.0, 2201, 200), np.arange(0, 360, 30)
HOUSES = [(-300, 500), (1000, 2400), (2350, 300), (1500, 900)]


def hill_tables():
    """Return frequency, A and k as [y, x, sector]. All three vary with place and direction."""
    x, y, angle = AXIS[None, :, None], AXIS[:, None, None], np.radians(SECTORS)
    rise = np.exp(-(((x - 700) / 500) ** 2) - ((y - 1100) / 1200) ** 2)
    share = 1.3 + np.cos(angle - np.radians(240) + x / 9000) + 0 * y
    scale = (6 + np.cos(angle - np.radians(240))) * (1 + 0.5 * rise * np.sin(angle) ** 2)
    return share / share.sum(axis=2, keepdims=True), scale, 2 + 0.3 * rise + 0.2 * np.sin(angle)


def hill(**changes):
    wind = wo.WindMap(AXIS, AXIS, SECTORS, *hill_tables(), interpolate=True)
    site = wo.Site.rectangle(2000, 2000, min_spacing_m=240)
    parts = {"turbine": wo.read_turbine("v80"), "wind": wind, "site": site, "turbines": 6}
    return wo.Scenario(**parts | {"wake": wo.GaussianWake(), "direction_step_deg": 10} | changes)


def hill_power(xy, directions, deficit, *, linear):
    """Each turbine's kW on the hill, one wind at a time. `deficit` is in m/s."""
    turbine, (share, scale, shape) = wo.read_turbine("v80"), hill_tables()
    mean = scale * gamma(1 + 1 / shape)
    tables = np.stack([share, scale, shape, mean / mean.max(axis=(0, 1))], axis=2)
    sectors = RegularGridInterpolator((AXIS, AXIS), tables)(xy[:, ::-1])
    total, reference = np.zeros(len(xy)), np.arange(1.0, 61)
    for direction in directions:
        wind = [[np.interp(direction, SECTORS, q, period=360) for q in one] for one in sectors]
        f, a, k, up = np.array(wind).T[..., None]
        sin, cos = np.sin(np.radians(direction)), np.cos(np.radians(direction))
        along, across = xy @ [-sin, -cos], xy @ [cos, -sin]
        free, speed = up * reference, up * reference
        for j in np.argsort(along):
            lost = [
                deficit(along[j] - along[i], across[j] - across[i], speed[i], free[i])
                for i in np.flatnonzero(along < along[j] - 1e-6)
            ]
            total_ms = np.sum(lost, axis=0) if linear else np.sqrt(np.sum(np.square(lost), axis=0))
            speed[j] = np.maximum(free[j] - total_ms, 0)
        faster = [np.exp(-((up * (reference + half) / a) ** k)) for half in (-0.5, 0.5)]
        probability = f * 12 / len(directions) * (faster[0] - faster[1])
        total += (probability * turbine.power_at(speed)).sum(axis=1)
    return total


def iso_levels(xy, houses, power=OCTAVES, hub=70.0, height=4.0, ground=0.5):
    """The level at each house by ISO 9613-2, written out with arrays."""
    z = np.linalg.norm(np.array(houses, float)[:, None] - np.array(xy, float), axis=2)
    d, fade = np.hypot(z, hub - height), 1 - np.exp(-z / 50)

    def region(h):
        a = 3 * fade * np.exp(-0.12 * (h - 5) ** 2)
        a += 5.7 * np.exp(-0.09 * h * h) * (1 - np.exp(-2.8e-6 * z * z))
        dips = [
            size * fade * np.exp(-by * h * h) for size, by in [(8.6, 0.09), (14, 0.46), (5, 0.9)]
        ]
        return -1.5 + ground * (1.5 + np.array([0 * z - 1.5, a, *dips, 0 * z, 0 * z, 0 * z]))

    q = np.maximum(1 - 30 * (hub + height) / np.maximum(z, 1e-9), 0)
    middle = -3 * q * np.array([1] + [1 - ground] * 7)[:, None, None]
    air = np.array([0.1213, 0.4063, 1.038, 1.9242, 3.6576, 9.7015, 33.058, 118.38])[:, None, None]
    lost = 20 * np.log10(d) + 11 + air * d / 1000 + region(hub) + region(height) + middle
    return 10 * np.log10((10 ** ((np.array(power)[:, None, None] - lost) / 10)).sum(axis=(0, 2)))


def ellipse_distances(xy, others, along, across, bearing):
    """Return each pair's distance as a multiple of the ellipse's radius that way."""
    offsets = (np.array(xy)[:, None] - np.array(others)).reshape(-1, 2)
    sin, cos = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    found = np.hypot(offsets @ [sin, cos] / along, offsets @ [cos, -sin] / across)
    return found[found > 0]


def wrg_text(tables=None, x=AXIS, y=AXIS, height=70, header=True):
    """Return a WAsP resource grid."""
    share, scale, shape = tables or hill_tables()
    lines = [f"{len(x)} {len(y)} {x[0]:g} {y[0]:g} {x[1] - x[0]:g}"] * header
    for j, north in enumerate(y):
        for i, east in enumerate(x):
            lines.append(point_line(east, north, share[j, i], scale[j, i], shape[j, i], height))
    return "\n".join(lines) + "\n"


def point_line(x, y, share, scale, shape, height=70):
    sectors = zip(1000 * np.array(share), 10 * np.array(scale), 100 * np.array(shape), strict=True)
    start = f"GridPoint {x:10.1f}{y:10.1f}   250.0{height:5.1f} 7.00 2.000       300.0000"
    return start + f"{len(share):3d}" + "".join(f"{f:4.0f}{a:4.0f}{k:5.0f}" for f, a, k in sectors)
