"""Wake models from outside the engine: a Python function, or a PyWake model.

They give every reported figure. Searches steer by samples of their wake.
"""

import warnings
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NoReturn

import numpy as np

from windopt.engine.jit import Floats
from windopt.engine.shapes import ABREAST_M
from windopt.errors import InputError, import_extra
from windopt.model.turbine import Turbine
from windopt.model.wakes import Wake, is_linear
from windopt.model.wind import WindRose


class PluginWake(Wake):
    """A wake that is computed in Python."""

    @property
    @abstractmethod
    def _label(self) -> str:
        """What a run folder calls it."""

    @property
    def _linear(self) -> bool:
        return False

    @abstractmethod
    def _probe(self, turbine: Turbine, speed_ms: float, x: Floats, y: Floats) -> Floats:
        """Return a lone turbine's deficit at points x downwind and y to the left."""

    @abstractmethod
    def _power(self, turbine: Turbine, wind: WindRose, xy: Floats) -> Floats:
        """Return expected power in kW, [turbine, direction]."""


@dataclass(frozen=True)
class CustomWake(PluginWake):
    """Your own wake: `function(downwind_m, crosswind_m, ct, diameter_m)`.

    It returns the share of the free wind speed that a hub loses. `downwind_m` is positive, and
    `ct` is the source's at the speed that it meets. Written with NumPy it is called with arrays;
    otherwise it is called point by point, which is slow. `superposition` is "squared" or "linear".
    """

    function: Callable[..., Any]
    _: KW_ONLY
    superposition: str = "squared"

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"CustomWake needs a function, not {self.function!r}.")
        is_linear(self.superposition)

    @property
    def _label(self) -> str:
        return f"the function {getattr(self.function, '__name__', 'of your own')}"

    @property
    def _linear(self) -> bool:
        return is_linear(self.superposition)

    def _deficit(self, turbine: Turbine, x: Floats, y: Floats, ct: Floats) -> Floats:
        behind = x > ABREAST_M
        arguments = (np.where(behind, x, 1.0), y, ct, turbine.diameter_m)
        try:
            found = self.function(*arguments)
        except (TypeError, ValueError):  # it uses `if` or `math`
            found = np.vectorize(self.function, otypes=[float])(*arguments)
        deficit = np.where(behind, found, 0.0)
        if not ((deficit >= 0) & (deficit < np.inf)).all():
            raise InputError(
                f"The wake of {self._label} is NaN, infinite or negative somewhere. It must give "
                "a share of the wind speed at any distance; clip what goes under a square root."
            )
        return deficit

    def _probe(self, turbine: Turbine, speed_ms: float, x: Floats, y: Floats) -> Floats:
        return self._deficit(turbine, x, y, turbine.ct_at(speed_ms))

    def _power(self, turbine: Turbine, wind: WindRose, xy: Floats) -> Floats:
        angle = np.radians(wind.directions_deg)
        east, north, (x, y) = -np.sin(angle), -np.cos(angle), (xy - xy[0]).T[..., None]
        along, across = x * east + y * north, y * east - x * north  # [i, d]
        order = along.argsort(axis=0, kind="stable")
        along, across = (np.take_along_axis(v, order, 0)[..., None] for v in (along, across))
        sums, power = np.zeros((len(xy), *wind.probability.shape)), np.empty(order.shape)
        for i in range(len(xy)):
            speed = wind.speeds_ms * (1 - (sums[i] if self._linear else np.sqrt(sums[i])))
            power[i] = (wind.probability * turbine.power_at(speed)).sum(axis=1)
            ct = turbine.ct_at(speed if np.ndim(turbine.ct) else speed[:, :1])
            lost = self._deficit(
                turbine, along[i + 1 :] - along[i], across[i + 1 :] - across[i], ct
            )
            sums[i + 1 :] += lost if self._linear else lost**2
        return np.take_along_axis(power, order.argsort(axis=0), 0)


@dataclass(frozen=True)
class PyWakeModel(PluginWake):
    """Any PyWake wind farm model as the evaluator, on the scenario's wind.

    Power, thrust and turbulence come from the model's own turbine and site.
    """

    model: Any

    def __post_init__(self) -> None:
        if not (callable(self.model) and hasattr(self.model, "windTurbines")):
            raise InputError(f"PyWakeModel needs a PyWake wind farm model, not {self.model!r}.")

    @property
    def _label(self) -> str:
        return f"PyWake's {type(self.model).__name__}"

    @property
    def _linear(self) -> bool:
        return "Squared" not in type(getattr(self.model, "superpositionModel", None)).__name__

    def _probe(self, turbine: Turbine, speed_ms: float, x: Floats, y: Floats) -> Floats:
        grids = import_extra("py_wake.flow_map", "pywake", "PyWakeModel")
        height = np.full(x.size, self.model.windTurbines.hub_height())
        lone = self.model([0.0], [0.0], wd=[270.0], ws=[speed_ms])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            field = lone.flow_map(
                grids.Points(x.ravel(), y.ravel(), height), D_dst=turbine.diameter_m
            )
        left = field.WS_eff.to_numpy().reshape(x.shape) / lone.WS_eff.item()
        return np.nan_to_num(1 - left).clip(0, 1)

    def _power(self, turbine: Turbine, wind: WindRose, xy: Floats) -> Floats:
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


@dataclass(frozen=True)
class AbsentWake(PluginWake):
    """Stands in for a plug-in in an opened run folder, which holds no code."""

    label: str

    @property
    def _label(self) -> str:
        return self.label

    def _power(self, *_: Any) -> NoReturn:
        raise InputError(
            f"This run used {self.label}, which a run folder cannot hold. To evaluate new "
            "layouts, put it back with scenario.replace(wake=...)."
        )

    def _probe(self, *_: Any) -> NoReturn:
        self._power()
