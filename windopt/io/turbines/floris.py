"""FLORIS's turbine files. Version 4 gives the power in kW, and version 3 its coefficient."""

from typing import Any

from windopt.errors import InputError
from windopt.io.common.curves import clean_curve, require_plausible
from windopt.io.files.access import remark, understood
from windopt.io.files.documents import dig
from windopt.io.windio.document import Tracked, note_unread
from windopt.model.common.checks import array, number
from windopt.model.turbines.turbine import STANDARD_AIR, Turbine, as_air_density, wind_power_kw

# These matter only to a rotor that is yawed, tilted or steered, as ours never are.
_OF_CONTROL = (
    r"pP|pT|ref_tilt\w*|cosine_loss_\w+|helix_\w+|peak_shaving_\w+|controller_dependent_\w+"
    r"|(?:floating_)?correct_cp_ct_for_tilt|multi_dimensional_cp_ct"
)
_PLAIN_MODELS = ("simple", "cosine-loss", "simple-derating", "mixed", "awc")  # follow the table


def is_floris_turbine(document: Tracked) -> bool:
    """Return whether a YAML file has the keys of a FLORIS turbine."""
    return "power_thrust_table" in document or "power_thrust_data_file" in document


def read_floris_turbine(document: Tracked, given: dict[str, Any]) -> tuple[Turbine, float]:
    """Return a turbine with the `given` changes, and the air density of its curves."""
    table = document.get("power_thrust_table")
    if not isinstance(table, Tracked) or "power_thrust_data_file" in table:
        raise InputError(
            "This FLORIS turbine has no curves of its own, as when they vary with the sea state. "
            "Give one set of curves under power_thrust_table, or as a table."
        )
    is_version_3 = "thrust" in table and "thrust_coefficient" not in table
    names = ("wind_speed", "power", "thrust" if is_version_3 else "thrust_coefficient")
    speeds, power, ct = (array(name, dig(table, name), signed=name == "power") for name in names)
    if speeds.ndim != 1 or len(speeds) < 2 or not speeds.shape == power.shape == ct.shape:
        raise InputError(
            f"Under power_thrust_table, {', '.join(names)} have {speeds.size}, {power.size} and "
            f"{ct.size} values; give each a list with one for every speed."
        )
    diameter_m = number("rotor_diameter", document.get("rotor_diameter", given.get("diameter_m")))
    air_density = _air_density(document, table)
    if is_version_3:
        efficiency = number("generator_efficiency", dig(document, "generator_efficiency"), most=1)
        power = power * efficiency * wind_power_kw(diameter_m, speeds) * air_density / STANDARD_AIR
    speeds, rows, power_kw = clean_curve("power", speeds, power)
    own: dict[str, Any] = {
        "name": str(document.get("turbine_type", "turbine")),
        "diameter_m": diameter_m,
        "hub_height_m": document.get("hub_height"),
        "ct": ct[rows],
    }
    turbine = Turbine(speeds_ms=speeds, power_kw=power_kw, **own | given)
    unit = "a coefficient" if is_version_3 else "in kW"
    require_plausible(turbine, f"power, which must be {unit},")
    understood(f"a FLORIS turbine, whose power is {unit}.")
    model = document.get("operation_model", "simple")
    if model not in _PLAIN_MODELS:
        remark(f"its operation_model {model} is not applied; the curves are used as they are.")
    note_unread(document, harmless=_OF_CONTROL)
    return turbine, air_density


def _air_density(document: Tracked, table: Tracked) -> float:
    return as_air_density(
        table.get("ref_air_density") or document.get("ref_density_cp_ct") or STANDARD_AIR
    )
