"""A scenario's houses and their noise, in words."""

import numpy as np
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.model.common.words import counted
from windopt.model.noise.sound_power import total_db
from windopt.model.parts import ScenarioParts

SCREENING = (
    "The noise levels are for screening, not for a permit. They follow ISO 9613-2 over flat "
    "ground, with no terrain and no barriers, and with every house downwind of every turbine."
)


def noise_facts(scenario: ScenarioParts) -> list[str]:
    """Describe the houses, their limits and the turbines' sound."""
    noise = scenario.noise
    if noise is None:
        return []
    houses = counted(len(noise.houses), "house")
    nearest_m = shapely.distance(shapely.multipoints(noise.houses), scenario.site.usable)
    where = (
        f"{nearest_m:,.0f} m from the feasible region" if nearest_m else "in the feasible region"
    )
    octaves = ", ".join(f"{value:.3g}" for value in noise.sound_power_db)
    return [
        f"{houses}, of which the nearest is {where}. The level is that "
        f"at a height of {noise.height_m:g} m, with a ground factor of {noise.ground:g}.",
        _limits(scenario),
        f"A turbine's sound power is {total_db(noise.sound_power_db):.1f} dB(A): {octaves} in the "
        "octaves from 63 Hz to 8 kHz.",
        *_fixed(scenario),
        SCREENING,
    ]


def _limits(scenario: ScenarioParts) -> str:
    assert scenario.noise is not None
    general_db = scenario.at_most.get("noise_db")
    own = scenario.noise.limits_db
    if own is None:
        return "No limit is set." if general_db is None else f"Each may get {general_db:g} dB(A)."
    known = own[np.isfinite(own)]
    span = " to ".join(f"{limit:g}" for limit in dict.fromkeys([known.min(), known.max()]))
    rest = "have none" if general_db is None else f"may get {general_db:g} dB(A)"
    who = (
        "One has a limit of its own" if len(known) == 1 else f"{len(known):,} have their own limits"
    )
    if len(known) == len(own):
        return f"{who}, of {span} dB(A)."
    return f"{who}, of {span} dB(A); the others {rest}."


def _fixed(scenario: ScenarioParts) -> list[str]:
    noise = scenario.noise
    if noise is None or not len(scenario.fixed):
        return []
    theirs = noise.fixed_sound_power_db
    levels_db = _fixed_alone_db(scenario)
    power = "the same sound power" if theirs is None else f"{total_db(theirs):.1f} dB(A) each"
    return [
        f"The fixed turbines count too, with {power}. Alone they give {levels_db.max():.1f} dB(A) "
        f"at the loudest house ({noise.label(int(levels_db.argmax()))}).",
        hopeless_house(scenario),
    ]


def _fixed_alone_db(scenario: ScenarioParts) -> Floats:
    return scenario.acoustics.levels_db(np.empty((0, 2)))


def hopeless_house(scenario: ScenarioParts) -> str:
    """Return a sentence on a house whose limit the fixed turbines reach by themselves, if any."""
    if scenario.noise is None or not len(scenario.fixed):
        return ""
    levels_db = _fixed_alone_db(scenario)
    limits_db = scenario.acoustics.limits_db
    h = int((levels_db - limits_db).argmax())
    if levels_db[h] < limits_db[h]:
        return ""
    return (
        f"The fixed turbines alone give {scenario.noise.label(h)} {levels_db[h]:.1f} dB(A), where "
        f"its limit is {limits_db[h]:g}, so no layout can keep that limit."
    )
