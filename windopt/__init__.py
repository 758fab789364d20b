"""Wind-farm layout optimisation on pymoo.

A turbine slows the wind behind it, and those that stand in this wake yield less. windopt searches
for layouts, the positions of a farm's turbines, that lose little to wakes. Where aims conflict,
as more power and fewer turbines do, it returns a front: the layouts that no other beats in every
aim at once.

Import it as `import windopt as wo`. `help()` on any of these names explains its arguments.

- To describe a farm, use `load_scenario`, or make a `Scenario` from a `Turbine`, a `WindRose`, a
  `Site` and a wake model such as `JensenWake`.
- To score one layout, call `Scenario.evaluate`, which gives an `Evaluation`.
- To search for layouts, call `optimize`, which gives a `Result`.
- To add aims and rules of your own, use `Objective` and `Constraint`.
- To read and write files, use `read_turbine`, `read_wind`, `read_layout` and `write_layout`.
- To work with pymoo directly, use `GridProblem`, `ContinuousProblem` or `VariableProblem`, and
  `default_operators`.
- To compare algorithms over many seeds, call `compare`, which gives a `Study`.
- `wo.algorithms`, `wo.operators` and `wo.plots` hold the search methods, their parts and the
  figures.

Positions are in metres east and north, power is in kW and annual energy is in GWh. A wind
direction is where the wind comes from, in degrees clockwise from north. Bad input raises
`InputError`. Names are imported when they are first used, which keeps the command line quick to
start.

Examples:
    >>> import windopt as wo
    >>> result = wo.optimize("mosetti-a", turbines=10, evaluations=2000, seed=1, progress=False)
    >>> result.best()
    Layout(10 turbines, 5,184.0 kW, 100.00% efficient)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from windopt.version import __version__ as __version__

if TYPE_CHECKING:
    from windopt._api import *  # noqa: F403

_SUBPACKAGES = ("algorithms", "operators", "plots")


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return import_module(f"windopt.{name}")
    if name == "__all__" or not name.startswith("_"):
        api = import_module("windopt._api")
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
    raise AttributeError(f"module 'windopt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*import_module("windopt._api").__all__, *_SUBPACKAGES])
