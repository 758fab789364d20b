"""The names that `import windopt` offers."""

from windopt.engine.wakes.shapes import WakeShape
from windopt.errors import FunctionError, InfeasibleError, InputError, Note
from windopt.io.depth.read import read_depth
from windopt.io.export.write import write_cables, write_layout
from windopt.io.site.houses import read_houses
from windopt.io.site.layouts import read_layout
from windopt.io.turbines.read import read_turbine
from windopt.io.wind.read import read_wind
from windopt.model.cables.types import Cable
from windopt.model.economics.costs import GeccoCost, LCOECost, MosettiCost
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.constraints import Constraint
from windopt.model.metrics.objectives import Objective
from windopt.model.noise.noise import Noise
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import Circle
from windopt.model.site.depth import DepthGrid
from windopt.model.site.ellipse import EllipticalSpacing
from windopt.model.site.site import Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.custom import CustomWake
from windopt.model.wakes.dupont import DuPontWake
from windopt.model.wakes.formula import FormulaWake
from windopt.model.wakes.gaussian import GaussianWake
from windopt.model.wakes.iea37 import IEA37Wake
from windopt.model.wakes.jensen import JensenWake
from windopt.model.wakes.mosetti import MosettiWake
from windopt.model.wakes.niayifar import NiayifarWake
from windopt.model.wakes.park import ParkWake
from windopt.model.wakes.pywake import PyWakeModel
from windopt.model.wakes.turbopark import TurbOParkWake
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap
from windopt.operators.check import check_operator
from windopt.operators.defaults import default_operators
from windopt.problems.free import ContinuousProblem, VariableProblem
from windopt.problems.grid import GridProblem
from windopt.problems.lattice import LatticeProblem
from windopt.runs.optimize import optimize
from windopt.runs.result import Result, load_result
from windopt.runs.resume import resume
from windopt.scenarios import load_scenario, scenario_names
from windopt.studies.compare import compare
from windopt.studies.study import Study, load_study

__all__ = [
    "Cable",
    "Circle",
    "Constraint",
    "ContinuousProblem",
    "CustomWake",
    "DepthGrid",
    "DuPontWake",
    "EllipticalSpacing",
    "Evaluation",
    "FormulaWake",
    "FunctionError",
    "GaussianWake",
    "GeccoCost",
    "GridProblem",
    "IEA37Wake",
    "InfeasibleError",
    "InputError",
    "JensenWake",
    "LCOECost",
    "LatticeProblem",
    "MosettiCost",
    "MosettiWake",
    "NiayifarWake",
    "Noise",
    "Note",
    "Objective",
    "ParkWake",
    "PyWakeModel",
    "Result",
    "Scenario",
    "Site",
    "Study",
    "TurbOParkWake",
    "Turbine",
    "VariableProblem",
    "WakeShape",
    "WindMap",
    "WindRose",
    "check_operator",
    "compare",
    "default_operators",
    "load_result",
    "load_scenario",
    "load_study",
    "optimize",
    "read_depth",
    "read_houses",
    "read_layout",
    "read_turbine",
    "read_wind",
    "resume",
    "scenario_names",
    "write_cables",
    "write_layout",
]
