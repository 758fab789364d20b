"""Turbines and other figures from the literature."""

from windopt.model.turbines.turbine import Turbine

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


IEA37_RADII_M = {16: 1300, 36: 2000, 64: 3000}  # the circle for each count in case study 1
IEA37_3MW = iea37_turbine("iea37-3.35mw", 130, 110, 3350, (4, 9.8, 25))
IEA37_10MW = iea37_turbine("iea37-10mw", 198, 119, 10_000, (4, 11, 25))

# fmt: off
# The Vestas V80 of Horns Rev 1, with the curves that DTU publishes in PyWake.
V80 = Turbine(
    name="v80",
    diameter_m=80,
    hub_height_m=70,
    speeds_ms=range(3, 26),
    power_kw=[0, 66.6, 154, 282, 460, 696, 996, 1341, 1661, 1866, 1958, 1988, 1997, 1999]
    + [2000] * 9,
    ct=[
        0, 0.818, 0.806, 0.804, 0.805, 0.806, 0.807, 0.793, 0.739, 0.709, 0.409, 0.314,
        0.249, 0.202, 0.167, 0.140, 0.119, 0.102, 0.088, 0.077, 0.067, 0.060, 0.053,
    ],
)

# Bak et al. 2013, table 3.5, as given in PyWake: mechanical power, less 6% for the drive train.
DTU_10MW = Turbine(
    name="dtu-10mw",
    diameter_m=178.3,
    hub_height_m=119,
    speeds_ms=range(4, 26),
    power_kw=[0.94 * mechanical for mechanical in (
        280.2, 799.1, 1532.7, 2506.1, 3730.7, 5311.8, 7286.5, 9698.3, 10639.1, 10648.5, 10639.3,
        10683.7, 10642, 10640, 10639.9, 10652.8, 10646.2, 10644, 10641.2, 10639.5, 10643.6, 10635.7,
    )],
    ct=[
        0.923, 0.919, 0.904, 0.858, 0.814, 0.814, 0.814, 0.814, 0.577, 0.419, 0.323,
        0.259, 0.211, 0.175, 0.148, 0.126, 0.109, 0.095, 0.084, 0.074, 0.066, 0.059,
    ],
)
# fmt: on

TURBINES = {t.name: t for t in (V80, DTU_10MW, IEA37_3MW, IEA37_10MW, MOSETTI, KUSIAK)}
