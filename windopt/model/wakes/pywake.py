"""A model of PyWake's as the wake."""

from __future__ import annotations

import copy
import warnings
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, import_extra, note
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import PythonWake
from windopt.model.wind.rose import WindRose


@dataclass(frozen=True)
class PyWakeModel(PythonWake):
    """Lets any wind farm model of DTU's PyWake library score the layouts, on the scenario's wind.

    Give it to a `Scenario` as its `wake`, to use a model that windopt lacks. It needs windopt's
    `pywake` extra.

    Power, thrust and turbulence come from the model's own turbine and site, and so do speed-ups
    and turning from place to place. Its site's frequencies are not used. Shear is applied once: by
    the scenario if its wind has a height, and otherwise by the model's site.

    Args:
        model: A PyWake wind farm model, such as `Jensen_1983(site, turbines)`. Its rotor's diameter
            must be within 1% of that of the scenario's turbine.
    """

    model: Any
    has_own_site: ClassVar[bool] = True
    centre: ClassVar[tuple[float, float]] = (0.0, 0.0)  # a place on the site; see `at_site`

    def __post_init__(self) -> None:
        if not (callable(self.model) and hasattr(self.model, "windTurbines")):
            raise InputError(f"PyWakeModel needs a PyWake wind farm model, not {self.model!r}.")

    def describe(self) -> str:
        """Return what a report calls the model."""
        return f"PyWake's {type(self.model).__name__}"

    def at_site(self, centre: Floats, *, is_sheared: bool) -> Self:
        """Return the model for a site. `is_sheared` says whether its wind has a height."""
        model = self.model
        site = self.model.site
        if getattr(site, "shear", None) and is_sheared:
            note(
                "The scenario's wind is sheared to the hub, so the PyWake site's shear is left out."
            )
            model = self._on(copy.copy(site))
            model.site.shear = None
        elif getattr(site, "shear", None):
            note(
                "The PyWake site shears the scenario's wind from its own reference height. If "
                "that wind is already at the hub, give it the hub's height."
            )
        if self.varies_by_place:
            note(
                "The PyWake site varies from place to place. Its speed-ups count in every score, "
                "though local searches do not steer by them; its own frequencies are not used."
            )
        return self.replace(model=model).annotated(centre=tuple(centre))

    @property
    def varies_by_place(self) -> bool:
        """Whether the free wind differs across the site."""
        data = getattr(self.model.site, "ds", None)
        return data is None or bool({"x", "y", "i"} & set(data.dims))

    def _on(self, site: Any) -> Any:
        """Return the PyWake model on another site, and leave the user's as it is."""
        model = copy.copy(self.model)
        model.site = site
        return model

    def adds_linearly(self, turbine: Turbine) -> bool:
        """Return whether deficits add up, rather than their squares."""
        return "Squared" not in type(getattr(self.model, "superpositionModel", None)).__name__

    def deficit(self, turbine: Turbine, speed_ms: Floats | float, x: Floats, y: Floats) -> Floats:
        """Return the share of the speed that is lost x downwind of a turbine, and y to the left."""
        grids = import_extra("py_wake.flow_map", "pywake", "PyWakeModel")
        sites = import_extra("py_wake.site", "pywake", "PyWakeModel")
        height = np.full(x.size, self.model.windTurbines.hub_height())
        wind = {"wd": [270.0], "ws": np.ravel(speed_ms)}
        # The wake alone is wanted, so it is probed on even ground with the site's turbulence.
        turbulence = self.model(*np.transpose([self.centre]), **wind).get("TI")
        even = sites.UniformSite(ti=None if turbulence is None else float(turbulence.mean()))
        lone = self._on(even)([0.0], [0.0], **wind)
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
        watts = self._simulate(wind, xy).Power.to_numpy().reshape(len(xy), *wind.speeds_ms.shape)
        return (watts * wind.probability).sum(axis=2) / 1000

    def free_power(self, turbine: Turbine, wind: WindRose, xy: Floats | None) -> float:
        """Return the mean power in kW at some places in no wakes; by default at the centre."""
        if xy is None:
            return float(self.power(turbine, wind, np.array([self.centre])).sum())
        engineering = import_extra("py_wake.wind_farm_models", "pywake", "PyWakeModel")
        none = import_extra("py_wake.deficit_models", "pywake", "PyWakeModel").NoWakeDeficit()
        alone = engineering.PropagateDownwind(self.model.site, self.model.windTurbines, none)
        return float(PyWakeModel(alone).power(turbine, wind, xy).sum()) / len(xy)

    def _simulate(self, wind: WindRose, xy: Floats) -> Any:
        directions = wind.directions_deg
        speeds = wind.speeds_ms
        if (speeds == speeds[0]).all():
            return self.model(*xy.T, wd=directions, ws=speeds[0])
        return self.model(
            *xy.T, wd=directions.repeat(speeds.shape[1]), ws=speeds.ravel(), time=True
        )
