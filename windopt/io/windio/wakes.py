"""Wake models in a windIO system's `analysis`, in which a wake grows by k_a + k_b × turbulence."""

import math
from typing import Any

import numpy as np

from windopt.engine.wakes import niayifar, turbopark
from windopt.engine.wakes.momentum import expansion
from windopt.errors import InputError
from windopt.io.files.access import remark
from windopt.io.windio.resource import turbulence
from windopt.model.common.checks import number
from windopt.model.parts import ScenarioParts
from windopt.model.wakes.base import Wake
from windopt.model.wakes.gaussian import GaussianWake
from windopt.model.wakes.iea37 import IEA37Wake
from windopt.model.wakes.jensen import JensenWake
from windopt.model.wakes.niayifar import NiayifarWake
from windopt.model.wakes.turbopark import TurbOParkWake

WAKES = {"Jensen": JensenWake, "Bastankhah2014": GaussianWake, "TurbOPark": TurbOParkWake}
USUAL_GROWTH = 0.04  # windIO's default for k_a
LIKELY_GROWTH = (0.01, 0.15)  # published values of k lie within these
ROUNDING = 0.01  # by which a file's constants may differ from the published ones, as a share
# windIO has no name for Niayifar and Porté-Agel's model, but it has one for each of its parts.
_NIAYIFAR: dict[str, Any] = {
    "wind_deficit_model": {
        "name": "Bastankhah2014",
        "wake_expansion_coefficient": {
            "k_a": niayifar.LEAST_GROWTH,
            "k_b": niayifar.GROWTH_PER_TURBULENCE,
            "free_stream_ti": False,
        },
        "ceps": niayifar.FIRST_WIDTH,
        "use_effective_ws": True,
    },
    "axial_induction_model": "1D",
    "turbulence_model": {"name": "CrespoHernandez"},
    "superposition_model": {"ws_superposition": "Linear", "ti_superposition": "Max"},
    "rotor_averaging": {"wake_averaging": "grid"},
}


def read_wake(attributes: Any, resource: Any) -> Wake:
    """Return the wake model that a system's attributes describe."""
    analysis: Any = attributes.get("analysis") or attributes.get("analyses") or {}
    model = analysis.get("wind_deficit_model") or analysis.get("wake_model") or {}
    if not model.get("name"):
        remark("it names no wind_deficit_model, so Jensen's is used.")
    name = model.get("name") or "Jensen"
    combine = (analysis.get("superposition_model") or {}).get("ws_superposition")
    for key, value, known in (
        ("wind_deficit_model", name, WAKES),
        ("ws_superposition", combine or "Linear", ("Linear", "Squared")),
        ("axial_induction_model", analysis.get("axial_induction_model", "1D"), ("1D",)),
    ):
        if value not in known:
            raise InputError(
                f"The {key} {value} is not modelled. Use {' or '.join(known)}, or in Python give "
                "the scenario a PyWakeModel."
            )
    growth = model.get("wake_expansion_coefficient") or {}
    if name == "TurbOPark":
        return _turbopark(model, growth, combine)
    has_constants = "k_a" in growth and "k_b" in growth
    if has_constants and "turbulence_model" in analysis and _agrees(analysis.given, _NIAYIFAR):
        _mark_read(analysis, _NIAYIFAR)
        return NiayifarWake()
    options = {
        "k": _growth(growth, resource),
        "superposition": combine.lower() if combine else combine,
        "local_inflow": model.get("use_effective_ws"),
    }
    if (
        name == "Jensen"
        and (analysis.get("rotor_averaging") or {}).get("wake_averaging") == "center"
    ):
        options["rotor"] = "hub"
    options["ceps"] = model.get("ceps") if name == "Bastankhah2014" else None
    return WAKES[name](**{key: value for key, value in options.items() if value is not None})


def _growth(growth: Any, resource: Any) -> float:
    """Return one k for all winds."""
    if "k_a" not in growth:
        remark(f"it gives no wake_expansion_coefficient k_a, so windIO's {USUAL_GROWTH} is used.")
    k = number("k_a", growth.get("k_a", USUAL_GROWTH), zero=True)
    if growth.get("k_b"):
        k += number("k_b", growth["k_b"]) * turbulence(resource)
        remark(f"the wake's growth is fixed at k = {k:.4g}, from the mean ambient turbulence.")
        if not LIKELY_GROWTH[0] <= k <= LIKELY_GROWTH[1]:
            remark(
                "that growth is unusual. In windIO's schema, k_a is the constant and k_b "
                "multiplies the turbulence, but some programs swap them; check which is meant."
            )
    else:
        growth.get("free_stream_ti")  # marks it as read: without k_b it has no effect
    return k


def _agrees(given: Any, published: Any) -> bool:
    """Return whether all the settings that a file gives are the published ones."""
    if isinstance(published, dict):
        if not isinstance(given, dict) or ("name" in published and "name" not in given):
            return False
        return all(_agrees(given[key], published[key]) for key in published if key in given)
    if isinstance(published, float) and isinstance(given, float):
        return math.isclose(given, published, rel_tol=ROUNDING)
    return bool(given == published)


def _mark_read(given: Any, published: dict[str, Any]) -> None:
    for key, value in published.items():
        entry = given.get(key)
        if entry and isinstance(value, dict):
            _mark_read(entry, value)


def _turbopark(model: Any, growth: Any, combine: str | None) -> Wake:
    """Return TurbOPark, which windopt has only with its published constants."""
    for key, given, published in (
        ("k_a", growth.get("k_a"), turbopark.GROWTH),
        ("ceps", model.get("ceps"), turbopark.LEAST_WIDTH),
        ("use_effective_ws", model.get("use_effective_ws"), False),
        ("ws_superposition", combine, "Squared"),
    ):
        if given not in (None, published):
            raise InputError(f"TurbOPark is modelled only with {key}: {published}, not {given}.")
    return TurbOParkWake()


def wake_analysis(scenario: ScenarioParts) -> dict[str, Any]:
    """Return the `analysis` that describes a scenario's wake model."""
    wake = scenario.wake
    ct = scenario.turbine.ct
    if isinstance(wake, IEA37Wake) and np.ndim(ct) == 0:
        ceps = 1 / (math.sqrt(8) * expansion(float(ct)))
        wake = GaussianWake(k=wake.k, ceps=ceps, superposition="squared", local_inflow=False)
    if isinstance(wake, TurbOParkWake):
        return {"wind_deficit_model": {"name": "TurbOPark"}}
    if isinstance(wake, NiayifarWake):
        return _NIAYIFAR
    if not isinstance(wake, JensenWake | GaussianWake):
        raise InputError(
            f"windIO has no name for {type(wake).__name__}; write the layout as CSV or GeoJSON."
        )
    model = (
        {"name": "Bastankhah2014", "ceps": wake.ceps}
        if isinstance(wake, GaussianWake)
        else {"name": "Jensen"}
    )
    growth = {"wake_expansion_coefficient": {"k_a": wake.k, "k_b": 0.0}}
    return {
        "wind_deficit_model": {**model, **growth, "use_effective_ws": bool(wake.local_inflow)},
        "axial_induction_model": "1D",
        "superposition_model": {"ws_superposition": wake.superposition.title()},
    } | (
        {"rotor_averaging": {"wake_averaging": "center"}}
        if getattr(wake, "rotor", "") == "hub"
        else {}
    )
