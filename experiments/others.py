"""A windopt scenario as a PyWake model and as a FLORIS model."""

from typing import Any

import numpy as np
from common import ROOT, Experiment
from scipy.special import gamma

import windopt as wo

HORNS_REV = ROOT / "problems" / "horns-rev-1"
TURBULENCE = 0.075  # the other programs need one, even for wakes that do not use it


def real_sites(experiment: Experiment) -> dict[str, tuple[wo.Scenario, np.ndarray]]:
    """Return Horns Rev 1 and, given its files, IEA37 case 4, each with its baseline layout."""
    sites = {
        "horns-rev-1": (wo.load_scenario(HORNS_REV), wo.read_layout(HORNS_REV / "as-built.csv"))
    }
    if experiment.data:
        case = experiment.data / "iea37" / "iea37-ex-opt4.yaml"
        wind = wo.read_wind(case.with_name("iea37-windrose-cs4.yaml"))
        sites["iea37-case-4"] = wo.load_scenario(case).replace(wind=wind), wo.read_layout(case)
    return sites


def bins(scenario: wo.Scenario, every: int = 1) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the directions (`every` so many), speeds and probabilities that windopt works with."""
    wind = scenario.model.working_wind
    order = np.argsort(wind.directions_deg)[::every]
    return wind.directions_deg[order], wind.speeds_ms[0], every * wind.probability[order]


def pywake_model(scenario: wo.Scenario, every: int = 1) -> Any:
    """Return PyWake's form of the scenario's turbine, wake and wind."""
    import xarray as xr
    from py_wake.deficit_models.gaussian import IEA37SimpleBastankhahGaussianDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.literature import Bastankhah_PorteAgel_2014, Jensen_1983, Nygaard_2022
    from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
    from py_wake.rotor_avg_models import RotorCenter
    from py_wake.site import XRSite
    from py_wake.superposition_models import SquaredSum
    from py_wake.wind_farm_models import All2AllIterative
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import CubePowerSimpleCt, PowerCtTabular

    turbine = scenario.turbine
    wake = scenario.wake
    directions, speeds, probability = bins(scenario, every)
    data: dict[str, Any] = {"P": (("wd", "ws"), probability), "TI": TURBULENCE}
    if wake.needs_turbulence:
        wind = scenario.model.working_wind
        table = np.broadcast_to(wind.turbulence_intensity, wind.probability.shape)
        data["TI"] = ("wd", "ws"), table[np.argsort(wind.directions_deg)[::every]]
    coordinates = {"wd": directions, "ws": speeds}
    wind_map = scenario.wind
    if isinstance(wind_map, wo.WindMap):
        a = wind_map.weibull_a
        k = wind_map.weibull_k
        mean_ms = a * gamma(1 + 1 / k)
        tables = {"Sector_frequency": wind_map.frequency, "Weibull_A": a, "Weibull_k": k}
        tables["Speedup"] = mean_ms / mean_ms.max(axis=(0, 1))
        data = {name: (("x", "y", "wd"), t.transpose(1, 0, 2)) for name, t in tables.items()}
        data["TI"] = wind_map.turbulence_intensity or TURBULENCE
        coordinates = {"x": wind_map.x_m, "y": wind_map.y_m, "wd": wind_map.directions_deg}
    site = XRSite(xr.Dataset(data, coords=coordinates))
    site.use_WS_bins = "Speedup" in data  # as its WaspGridSite does: bins of the local speed
    if turbine.cubic:
        cut_in, rated, cut_out = turbine.speeds_ms
        curves = CubePowerSimpleCt(
            cut_in, cut_out, rated, turbine.power_kw[-1], "kW", turbine.ct, None
        )
    else:
        cuts = {"ws_cutin": turbine.speeds_ms[0], "ws_cutout": turbine.speeds_ms[-1]}
        curves = PowerCtTabular(turbine.speeds_ms, turbine.power_kw, "kW", turbine.ct, **cuts)
    rotor = WindTurbine(turbine.name, turbine.diameter_m, turbine.hub_height_m, curves)
    if isinstance(wake, wo.JensenWake):
        at_hub = {"rotorAvgModel": RotorCenter()} if wake.rotor == "hub" else {}
        return Jensen_1983(site, rotor, k=wake.k, ct2a=ct2a_mom1d, **at_hub)
    if isinstance(wake, wo.TurbOParkWake):
        return Nygaard_2022(site, rotor)
    if isinstance(wake, wo.NiayifarWake):
        return Niayifar_PorteAgel_2016(site, rotor)
    if isinstance(wake, wo.GaussianWake):
        return Bastankhah_PorteAgel_2014(site, rotor, k=wake.k)
    # As in PyWake's own IEA37CaseStudy1, a constant thrust lets it solve all turbines at once.
    deficit = IEA37SimpleBastankhahGaussianDeficit()
    return All2AllIterative(
        site, rotor, deficit, superpositionModel=SquaredSum(), convergence_tolerance=None
    )


def pywake_aep_gwh(scenario: wo.Scenario, xy: np.ndarray) -> float:
    """Score a layout with PyWake, on the scenario's own bins. Fixed turbines must be like ours."""
    directions, speeds, probability = bins(scenario)
    model = pywake_model(scenario)
    x, y = np.vstack([xy, scenario.fixed]).T
    if isinstance(scenario.wind, wo.WindMap):  # whose sectors must be interpolated, and at the hub
        flow = model(x, y, wd=directions, ws=range(1, 61))
        return float(flow.aep()[: len(xy)].sum())
    flow = model(x, y, wd=directions, ws=speeds, wd_chunks=min(12, len(directions)))
    watts = flow.Power.values[: len(xy)]
    return float((watts * probability).sum() * 8760e-9)


def pywake_noise_db(scenario: wo.Scenario, xy: np.ndarray) -> np.ndarray:
    """Return PyWake's level at each house. Fixed turbines must be like ours."""
    from py_wake.noise_models.iso import ISONoiseModel

    noise = scenario.noise
    everyone = np.vstack([xy, scenario.fixed])
    hubs_m = np.full(len(everyone), scenario.turbine.hub_height_m)
    power_db = np.tile(noise.sound_power_db, (len(everyone), 1, 1, 1))
    octaves_hz = np.array([63, 125, 250, 500, 1000, 2000, 4000, 8000])
    model = ISONoiseModel(*everyone.T, hubs_m, octaves_hz, power_db)
    air = {"patm": 101_325, "Temp": 10, "RHum": 70, "ground_type": noise.ground}
    return model(*noise.houses.T, np.full(len(noise.houses), noise.height_m), **air)[0].ravel()


def floris_model(
    scenario: wo.Scenario, xy: np.ndarray, every: int = 1, speed_ms: float | None = None
) -> Any:
    """Return FLORIS's nearest model, on the scenario's speeds or on a single one."""
    from floris import FlorisModel, WindRose

    turbine = scenario.turbine
    settings = FlorisModel.get_defaults()
    speeds = np.union1d(
        [0, turbine.speeds_ms[-1] + 0.01, 50], np.arange(1, turbine.speeds_ms[-1] + 0.1, 0.25)
    )
    table = {
        "ref_air_density": 1.225,
        "ref_tilt": 5.0,
        "cosine_loss_exponent_yaw": 1.88,
        "cosine_loss_exponent_tilt": 1.88,
    }
    curves = {
        "wind_speed": speeds,
        "power": turbine.power_at(speeds),
        "thrust_coefficient": turbine.ct_at(speeds),
    }
    size = {"hub_height": turbine.hub_height_m, "rotor_diameter": turbine.diameter_m, "TSR": 8.0}
    table |= {name: values.tolist() for name, values in curves.items()}
    settings["farm"]["turbine_type"] = [
        {"turbine_type": "ours", "power_thrust_table": table, **size}
    ]
    settings["flow_field"] |= {"reference_wind_height": turbine.hub_height_m, "wind_shear": 0.0}
    wake = settings["wake"]
    wake |= {name: False for name in wake if name.startswith("enable")}
    wake["model_strings"] |= {"deflection_model": "none", "turbulence_model": "none"}
    settings["solver"]["turbine_grid_points"] = 1
    if isinstance(scenario.wake, wo.JensenWake):
        wake["model_strings"]["velocity_model"] = "jensen"
        wake["wake_velocity_parameters"]["jensen"] = {"we": scenario.wake.k}
    directions, speeds, probability = bins(scenario, every)
    if speed_ms:
        speeds = np.array([speed_ms])
        probability = probability.sum(axis=1, keepdims=True)
    model = FlorisModel(settings)
    model.set(
        layout_x=xy[:, 0],
        layout_y=xy[:, 1],
        wind_data=WindRose(directions, speeds, TURBULENCE, probability),
    )
    return model
