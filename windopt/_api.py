"""The names that `import windopt` offers."""

from windopt.errors import InputError, Note
from windopt.io.export import write_layout
from windopt.io.layouts import read_layout
from windopt.io.turbines import read_turbine
from windopt.io.winds import read_wind
from windopt.model.costs import GeccoCost, LCOECost, MosettiCost
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import Objective
from windopt.model.plugins import CustomWake, PyWakeModel
from windopt.model.scenario import Scenario
from windopt.model.site import Circle, Site
from windopt.model.turbine import Turbine
from windopt.model.wakes import (
    DuPontWake,
    GaussianWake,
    IEA37Wake,
    JensenWake,
    MosettiWake,
    ParkWake,
)
from windopt.model.wind import WindRose
from windopt.operators.check import check_operator
from windopt.operators.defaults import default_operators
from windopt.problems.free import ContinuousProblem, VariableProblem
from windopt.problems.grid import GridProblem
from windopt.runs.folder import load_result
from windopt.runs.optimize import optimize, resume
from windopt.runs.result import Result
from windopt.scenarios import load_scenario, scenario_names
from windopt.studies.compare import compare
from windopt.studies.study import Study, load_study

__all__ = [
    "Circle",
    "ContinuousProblem",
    "CustomWake",
    "DuPontWake",
    "Evaluation",
    "GaussianWake",
    "GeccoCost",
    "GridProblem",
    "IEA37Wake",
    "InputError",
    "JensenWake",
    "LCOECost",
    "MosettiCost",
    "MosettiWake",
    "Note",
    "Objective",
    "ParkWake",
    "PyWakeModel",
    "Result",
    "Scenario",
    "Site",
    "Study",
    "Turbine",
    "VariableProblem",
    "WindRose",
    "check_operator",
    "compare",
    "default_operators",
    "load_result",
    "load_scenario",
    "load_study",
    "optimize",
    "read_layout",
    "read_turbine",
    "read_wind",
    "resume",
    "scenario_names",
    "write_layout",
]
