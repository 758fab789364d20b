"""Turbines from the literature."""

from windopt.model.turbine import Turbine

# Mosetti, Poloni and Diviacco 1994: 0.3 u³ kW, with no cap.
MOSETTI = Turbine(
    name="mosetti",
    diameter_m=40,
    hub_height_m=60,
    speeds_ms=[0, 100],
    power_kw=[0, 0.3 * 100**3],
    cubic=True,
    ct=0.88,
)

# Kusiak and Song 2010: 140.86 v − 500 kW up to 14 m/s, then 1,500 kW with no cut-out.
KUSIAK = Turbine(
    name="kusiak",
    diameter_m=77,
    hub_height_m=80,
    speeds_ms=[500 / 140.86, 14, 14.001, 100],
    power_kw=[0, 140.86 * 14 - 500, 1500, 1500],
    ct=0.8,
)


def iea37_turbine(
    name: str,
    diameter_m: float,
    hub_height_m: float,
    rated_kw: float,
    speeds_ms: tuple[float, float, float],
) -> Turbine:
    """Return a turbine of the IEA Wind Task 37 cases, by its cut-in, rated and cut-out speeds."""
    return Turbine(
        name=name,
        diameter_m=diameter_m,
        hub_height_m=hub_height_m,
        speeds_ms=speeds_ms,
        power_kw=[0, rated_kw, rated_kw],
        cubic=True,
        ct=8 / 9,
    )


IEA37_3MW = iea37_turbine("iea37-3.35mw", 130, 110, 3350, (4, 9.8, 25))
