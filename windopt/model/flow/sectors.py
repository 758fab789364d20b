"""Spreads wind sectors over fine directions, so that turbines cannot hide between them."""

import math

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.engine.wakes.shapes import GAUSSIAN
from windopt.errors import InputError
from windopt.model.common.checks import MAX_DIRECTIONS, MAX_WIND_BINS
from windopt.model.site.site import Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.assembled import AssembledWake
from windopt.model.wakes.base import Wake
from windopt.model.wakes.formula import USUAL_CT, FormulaWake
from windopt.model.wind.rose import WindRose
from windopt.model.wind.unbinned import Weibull

STEPS_DEG = (3.0, 2.0, 1.0, 0.5)
SMOOTH_STEP_DEG = 1.0  # for smooth wakes; finer steps change a farm's energy by 1e-4
NARROW_GROWTH = 0.03  # of a wake whose shape is not known: as narrow as any usual one
WIDEST_SECTOR_DEG = 90.0  # directions that are further apart are single winds, not sectors
LONE_SECTOR_DEG = 10.0  # and each is then taken as this wide, as the wind is never quite steady
MISSING_SECTOR = 1.75  # a gap of this many usual ones is where a sector has been left out
BIN_MS = 1.0  # a series puts each bin at the mean of its speeds, which varies by less than this


def needed_step_deg(turbine: Turbine, wake: Wake, site: Site) -> float:
    """Return a step that puts five or more directions within a wake at the site's far side."""
    if isinstance(wake, AssembledWake):
        return SMOOTH_STEP_DEG
    region = site.region
    across_m = math.hypot(region.east - region.west, region.north - region.south)
    width_m = turbine.diameter_m / 2
    growth = NARROW_GROWTH
    if isinstance(wake, FormulaWake):
        shape = wake.shape(turbine, USUAL_CT)
        spread = 2 if shape.kind == GAUSSIAN else 1  # a Gaussian is felt to about 2σ
        width_m = spread * shape.width_m
        growth = spread * shape.growth
    wake_deg = 2 * math.degrees(width_m / across_m + growth)
    return next((step for step in STEPS_DEG if 5 * step <= wake_deg), STEPS_DEG[-1])


def extents(directions_deg: Floats) -> tuple[Floats, Floats]:
    """Return each sector's start and width. Sectors meet half way, unless some are left out."""
    order = np.argsort(directions_deg)
    gaps = np.diff(directions_deg[order], append=directions_deg.min() + 360)
    usual = np.sort(gaps)[(len(gaps) - 1) // 2]
    usual = LONE_SECTOR_DEG if usual > WIDEST_SECTOR_DEG else usual
    after = np.where(gaps < MISSING_SECTOR * usual, gaps, usual) / 2
    before = np.roll(after, 1)
    place = np.argsort(order)
    return directions_deg - before[place], (before + after)[place]


def _split(wind: WindRose, step_deg: float, multiple: int) -> WindRose:
    """Split each sector into some `multiple` of equal parts, each at most a step wide."""
    start, width = extents(wind.directions_deg)
    room = min(MAX_DIRECTIONS, MAX_WIND_BINS // wind.probability.shape[1]) // len(width)
    parts = multiple * np.ceil(width / (step_deg * multiple) - 0.01).clip(
        1, max(room // multiple, 1)
    )
    parts = parts.clip(max=room).astype(np.int64)
    rows = np.repeat(np.arange(len(parts)), parts)
    within = np.arange(len(rows)) - (parts.cumsum() - parts)[rows] + 0.5
    directions = start[rows] + width[rows] * within / parts[rows]
    rose = wind.regrouped(directions, rows, 1 / parts[rows])
    return _smoothed(wind, rose, width, (width / parts)[rows]) if wind.interpolate else rose


def _smoothed(wind: WindRose, rose: WindRose, sector_deg: Floats, step_deg: Floats) -> WindRose:
    """Interpolate between the centres of a wind's sectors, at the directions of `rose`.

    Weibull sectors have their frequency, scale and shape interpolated, as PyWake does. Any other
    wind has each of its bins interpolated.
    """

    def between(values: Floats) -> Floats:
        columns = np.reshape(values, (len(values), -1)).T
        found = [
            np.interp(rose.directions_deg, wind.directions_deg, c, period=360) for c in columns
        ]
        return np.transpose(found).reshape(-1, *np.shape(values)[1:])

    turbulence = wind.turbulence_intensity
    if isinstance(turbulence, np.ndarray):
        turbulence = between(turbulence)
    weibull = wind.unbinned
    if isinstance(weibull, Weibull):
        share = between(weibull.share / sector_deg) * step_deg
        # A sector without wind has a made-up scale and shape, which must not reach its neighbours.
        blows = between((weibull.share > 0).astype(float)).clip(1e-300)
        a_ms, k = (between(values * (weibull.share > 0)) / blows for values in weibull[1:])
        speeds_ms, probability = Weibull(share, a_ms, k).binned()
    else:
        per_degree = wind.probability / sector_deg[:, None]
        if (np.abs(wind.speeds_ms - wind.speeds_ms[0]) > BIN_MS).any(where=wind.probability > 0):
            raise InputError("Interpolating needs the same bins of speed in every direction.")
        density = between(per_degree)
        mean_ms = between(per_degree * wind.speeds_ms) / density.clip(1e-300)
        is_even = (wind.speeds_ms == wind.speeds_ms[0]).all()
        speeds_ms = wind.speeds_ms[0] if is_even else mean_ms
        probability = density * step_deg[:, None]
    return rose.replace(
        speeds_ms=speeds_ms, probability=probability, turbulence_intensity=turbulence
    )


def spread(wind: WindRose, step_deg: float) -> WindRose:
    """Share each sector's wind evenly among directions at most `step_deg` apart."""
    return _split(wind, step_deg, 1)


def refined(wind: WindRose, step_deg: float) -> WindRose:
    """Like `spread`, but into an even number of parts, so that no old direction is among them."""
    return _split(wind, step_deg, 2)
