"""`help()` explains every public name, prints compact signatures, and has examples that run."""

import doctest
import inspect
import pydoc
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import windopt as wo
from windopt.runs.layout import ResultLayout

PROBLEMS = Path(__file__).parents[1] / "problems"
PACKAGES = {
    "wo": wo,
    "wo.algorithms": wo.algorithms,
    "wo.operators": wo.operators,
    "wo.plots": wo.plots,
}
NAMES = {
    f"{prefix}.{name}": getattr(package, name)
    for prefix, package in PACKAGES.items()
    for name in package.__all__
}

_PROBLEM = "scenario turbines objectives constraints decode encode"
_MEMBERS = {
    "wo.Scenario": "evaluate evaluate_many replace directions_deg at_most at_least crs user_crs "
    "turbine wind site wake cost",
    "wo.Evaluation": "xy n_turbines power_kw aep_gwh aep_fine_gwh efficiency turbine_power_kw "
    "direction_power_kw free_power_kw feasible violations cables cable_length area_km2 costs "
    "cost cost_per_power cost_of_energy lcoe to_dict turbine_efficiency noise_db house_noise_db "
    "noise_margin_db",
    "wo.Turbine": "power_at ct_at in_air replace",
    "wo.WindRose": "from_weibull from_series at_height frequency replace",
    "wo.WindMap": "mean_speed_at rose at_height replace",
    "wo.Site": "rectangle circle contains too_close distance_outside area_km2 replace",
    "wo.FormulaWake": "shape",
    "wo.WakeShape": "top_hat overlap gaussian",
    "wo.GridProblem": f"{_PROBLEM} candidates",
    "wo.ContinuousProblem": _PROBLEM,
    "wo.VariableProblem": _PROBLEM,
    "wo.Result": "front layouts constraints history settings evaluations seconds direction_check "
    "best with_count knee plot_front save from_pymoo",
    "wo.Study": "runs layouts summary tests to_markdown to_latex plot_convergence plot_attainment",
    "wo.FunctionError": "layout result",
    "wo.InfeasibleError": "layout figures",
    "wo.algorithms.LayoutAlgorithm": "setup opt start random_state",
    "wo.algorithms.EPS": "sweep fit",
    "wo.operators.SearchBudget": "rng left spend part",
}
MEMBERS = [(owner, name) for owner, names in _MEMBERS.items() for name in names.split()]
METHODS = {
    f"{owner}.{name}": member
    for owner, name in MEMBERS
    if callable(member := getattr(NAMES[owner], name, None))
}
CALLABLES = NAMES | METHODS | {"ResultLayout.plot": ResultLayout.plot}

NEED_AN_EXAMPLE = """
    wo wo.Scenario wo.Scenario.evaluate wo.load_scenario wo.Turbine wo.read_turbine wo.WindRose
    wo.Site wo.JensenWake wo.CustomWake wo.LCOECost wo.Objective wo.Constraint wo.GridProblem
    wo.ContinuousProblem wo.VariableProblem wo.default_operators wo.check_operator wo.optimize
    wo.compare wo.read_wind wo.read_layout wo.write_layout wo.algorithms.LayoutAlgorithm
"""
# What an annotation looks like once Python has evaluated it.
EXPANDED = re.compile(r"numpy\._typing|numpy\.dtype|collections\.abc\.|\bwindopt\.\w+\.|Union\[")


def own_docstring(thing):
    """Return a docstring, but not one that a class inherits or that `dataclass` makes up."""
    text = vars(thing).get("__doc__") if inspect.isclass(thing) else thing.__doc__
    made_up = inspect.isclass(thing) and (text or "").startswith(f"{thing.__name__}(")
    return "" if made_up else inspect.cleandoc(text or "")


def explained(thing, *sections):
    """Return the names that have an entry with some text in a docstring's sections."""
    pattern = rf"^(?:{'|'.join(sections)}):\n((?:(?: {{4}}.*)?\n)+)"
    entries = "".join(re.findall(pattern, own_docstring(thing) + "\n", re.MULTILINE))
    return set(re.findall(r"^ {4}\*{0,2}(\w+)(?: \(.*\))?: \S", entries, re.MULTILINE))


def parameters(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return set()  # it takes a message, like any other
    return set(inspect.signature(thing).parameters) - {"self"}


def find_examples():
    """Return the doctests of the packages, of the public names and of all their members."""
    things = PACKAGES | CALLABLES
    for owner, kind in NAMES.items():
        for name in dir(kind) if inspect.isclass(kind) else ():
            homes = (base for base in kind.__mro__ if name in vars(base))
            if not name.startswith("_") and next(homes).__module__.startswith("windopt."):
                things.setdefault(f"{owner}.{name}", getattr(kind, name))
    found = {}
    for name, thing in things.items():
        if ">>>" in (text := own_docstring(thing)) and text not in found.values():
            found[name] = text
    return found


EXAMPLES = find_examples()


@pytest.mark.parametrize("name", CALLABLES)
def test_each_argument_is_explained(name):
    thing = CALLABLES[name]
    assert own_docstring(thing)
    assert parameters(thing) - explained(thing, "Args", "Attributes") == set()
    assert explained(thing, "Args") - parameters(thing) == set()


@pytest.mark.parametrize("owner", _MEMBERS)
def test_each_attribute_is_explained(owner):
    kind = NAMES[owner]
    for name in set(_MEMBERS[owner].split()) - explained(kind, "Args", "Attributes"):
        member = getattr(kind, name, None)
        assert hasattr(member, "__get__") or callable(member), name
        assert member.__doc__, name


@pytest.mark.parametrize("name", NAMES)
def test_no_signature_is_expanded(name):
    page = pydoc.render_doc(NAMES[name], renderer=pydoc.plaintext)
    signatures = re.findall(r"^[ |]*\w+\(.*\)(?: -> .*)?$", page, re.MULTILINE)
    assert [line for line in signatures if EXPANDED.search(line) and not _is_a_base(line)] == []


def _is_a_base(line):
    """Tell a class and its bases, as in `Site(windopt.Base)`, from a signature."""
    return re.fullmatch(r"[ |]*\w+\([\w., ]*\)", line)


@pytest.mark.parametrize("name", ["wo.algorithms", "wo.operators"])
def test_a_subpackage_introduces_each_of_its_names(name):
    package = PACKAGES[name]
    assert [one for one in package.__all__ if f"`{one}`" not in package.__doc__] == []


def test_the_main_names_have_examples():
    assert set(NEED_AN_EXAMPLE.split()) - set(EXAMPLES) == set()


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_prints_what_it_shows(name, tmp_path, monkeypatch):
    shutil.copytree(PROBLEMS, tmp_path / "problems")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__", "wo": wo, "np": np}
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], names, name, None, None)
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    report = []
    assert not runner.run(example, out=report.append).failed, "".join(report)


def test_importing_windopt_loads_no_library():
    code = "import sys, windopt; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=PROBLEMS.parent).returncode == 0


def test_the_public_names_load_no_part_of_scipy_that_few_runs_need():
    slow = {"scipy.interpolate", "scipy.ndimage", "scipy.stats"}
    code = f"import sys, windopt; windopt.optimize; print({slow} & set(sys.modules))"
    found = subprocess.run([sys.executable, "-c", code], cwd=PROBLEMS.parent, capture_output=True)
    assert found.stdout.strip() == b"set()"
