"""Notes that wind of any format may need."""

from windopt.io.files.access import remark
from windopt.model.wind.rose import USUAL_SHEAR, WindRose
from windopt.model.wind.wind_map import WindMap

SAME_HEIGHT_M = 0.5  # the points of one map may differ in height by rounding
NOTED_MISS = 0.02  # of the time; probabilities that miss 1 by less were only rounded


def note_usual_shear(rose: WindRose | WindMap, hub_height_m: float | None) -> None:
    """Say so if the wind is taken to the hub by an exponent that nobody gave."""
    if hub_height_m and rose.height_m not in (None, hub_height_m) and rose.shear == USUAL_SHEAR:
        remark(
            f"the wind at {rose.height_m:g} m is taken to the {hub_height_m:g} m hub with a shear "
            "exponent of 1/7; give `shear` to use another."
        )
