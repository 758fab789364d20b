"""A model of PyWake's as the wake."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from windopt.engine.jit import Floats
from windopt.errors import InputError, import_extra
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import PythonWake
from windopt.model.wind import WindRose


@dataclass(frozen=True)
class PyWakeModel(PythonWake):
    """Any PyWake wind farm model as the evaluator, on the scenario's wind.

    Power, thrust and turbulence come from the model's own turbine and site.
    """

    model: Any

    def __post_init__(self) -> None:
        if not (callable(self.model) and hasattr(self.model, "windTurbines")):
            raise InputError(f"PyWakeModel needs a PyWake wind farm model, not {self.model!r}.")

    def describe(self) -> str:
        """Return what a report calls the model."""
        return f"PyWake's {type(self.model).__name__}"

    def adds_linearly(self, turbine: Turbine) -> bool:
        """Return whether deficits add up, rather than their squares."""
        return "Squared" not in type(getattr(self.model, "superpositionModel", None)).__name__

    def deficit(self, turbine: Turbine, speed_ms: Floats | float, x: Floats, y: Floats) -> Floats:
        """Return the share of the speed that is lost x downwind of a turbine, and y to the left."""
        grids = import_extra("py_wake.flow_map", "pywake", "PyWakeModel")
        height = np.full(x.size, self.model.windTurbines.hub_height())
        lone = self.model([0.0], [0.0], wd=[270.0], ws=np.ravel(speed_ms))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            field = lone.flow_map(
                grids.Points(x.ravel(), y.ravel(), height), D_dst=turbine.diameter_m
            )
        left = field.WS_eff.to_numpy().reshape(x.shape) / lone.WS_eff.item()
        return np.nan_to_num(1 - left).clip(0, 1)

    def power(self, turbine: Turbine, wind: WindRose, xy: Floats) -> Floats:
        """Return expected power in kW, [turbine, direction]."""
        diameter = float(self.model.windTurbines.diameter())
        if abs(diameter - turbine.diameter_m) > 0.01 * diameter:
            raise InputError(
                f"The PyWake model has a {diameter:g} m rotor and the scenario a "
                f"{turbine.diameter_m:g} m one; give both the same turbine."
            )
        directions, speeds = wind.directions_deg, wind.speeds_ms
        if (speeds == speeds[0]).all():
            found = self.model(*xy.T, wd=directions, ws=speeds[0])
        else:
            found = self.model(
                *xy.T, wd=directions.repeat(speeds.shape[1]), ws=speeds.ravel(), time=True
            )
        watts = found.Power.to_numpy().reshape(len(xy), *speeds.shape)
        return (watts * wind.probability).sum(axis=2) / 1000
