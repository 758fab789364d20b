"""Checks that a scenario's houses lie near its site, and that their limits can have an effect."""

import numpy as np
import shapely

from windopt.errors import InputError, note
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import as_polygon
from windopt.model.summary.noise import hopeless_house

FARTHEST_HOUSE_M = 50_000  # no farm is heard so far off, so the coordinates are likely wrong
SOFTEST_GROUND = 0.5  # that the UK's good practice guide (IOA 2013) allows for wind turbines


def check_houses(scenario: ScenarioParts) -> None:
    """Refuse houses that lie so far off that they must be in other coordinates."""
    houses = scenario.houses
    if houses is None:
        return
    box = as_polygon(scenario.site.boundary).envelope
    distance_m = shapely.distance(box, shapely.points(houses.xy))
    if distance_m.max() > FARTHEST_HOUSE_M:
        far = int(distance_m.argmax())
        text = f"{houses.label(far)} lies {distance_m[far] / 1000:,.0f} km from the site"
        if distance_m.min() > FARTHEST_HOUSE_M:
            raise InputError(f"{text}; give both in the same coordinates, with x (east) first.")
        note(f"{text}, where it hears nothing; check its coordinates.")


def note_odd_noise(scenario: ScenarioParts) -> None:
    """Say what makes the levels doubtful, and if a limit has no effect or cannot be kept."""
    noise = scenario.noise
    if noise is None:
        return
    if noise.ground > SOFTEST_GROUND:
        note(
            f"The noise has `ground: {noise.ground:g}`. For a source as high as a hub, porous "
            "ground gives levels that are too low for a permit, by over 3 dB at 1. Even over "
            "fields, use 0, as Germany does, or 0.5 with a height of 4 m, as the UK does."
        )
    if scenario.fixed_types and noise.fixed_sound_power_db is None:
        note(
            "The fixed turbines are taken to be as loud as the new ones; give the noise a "
            "`fixed_sound_power` to change that."
        )
    general_db = scenario.at_most.get("noise_db")
    all_have_limits = noise.limits_db is not None and not np.isnan(noise.limits_db).any()
    if general_db is not None and all_have_limits:
        note(
            f"Every house has a noise limit of its own, so the general one of {general_db:g} dB(A) "
            "has no effect. To tighten them all, give a least noise_margin."
        )
    hopeless = hopeless_house(scenario)
    if hopeless:
        note(hopeless)
