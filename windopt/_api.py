"""The names that `import windopt` offers."""

from windopt.errors import InputError
from windopt.io.layouts import read_layout
from windopt.model.costs import GeccoCost, MosettiCost
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import Objective
from windopt.model.scenario import Scenario
from windopt.model.site import Circle, Site
from windopt.model.turbine import Turbine
from windopt.model.wakes import IEA37Wake, MosettiWake, ParkWake
from windopt.model.wind import WindRose
from windopt.operators.defaults import default_operators
from windopt.problems.free import ContinuousProblem, VariableProblem
from windopt.problems.grid import GridProblem
from windopt.runs.folder import load_result
from windopt.runs.optimize import optimize
from windopt.runs.result import Result
from windopt.scenarios import load_scenario, scenario_names

__all__ = [
    "Circle",
    "ContinuousProblem",
    "Evaluation",
    "GeccoCost",
    "GridProblem",
    "IEA37Wake",
    "InputError",
    "MosettiCost",
    "MosettiWake",
    "Objective",
    "ParkWake",
    "Result",
    "Scenario",
    "Site",
    "Turbine",
    "VariableProblem",
    "WindRose",
    "default_operators",
    "load_result",
    "load_scenario",
    "optimize",
    "read_layout",
    "scenario_names",
]
