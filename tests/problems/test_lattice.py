"""The lattice encoding."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import windopt as wo
from tests.support import assert_feasible, scenario_on

PROBLEMS = [
    wo.LatticeProblem(scenario_on(site, fixed=[(0, 700)]), turbines=(6, 12))
    for site in ("circle", "concave-utm", "islands", "holes")
]


def assert_on_its_rows(xy, figures):
    """Every turbine is a whole number of steps along the rows and the columns from the first."""
    steps = [
        figures[f"{name}_spacing_m"] * np.array([np.sin(angle), np.cos(angle)])
        for name in ("row", "column")
        for angle in [np.radians(figures[f"{name}_bearing_deg"])]
    ]
    counts = np.linalg.solve(np.transpose(steps), (xy - xy[0]).T)
    assert counts == pytest.approx(counts.round(), abs=1e-6)


@given(st.sampled_from(PROBLEMS), st.lists(st.floats(0, 1), min_size=9, max_size=9))
def test_any_genome_is_a_legal_lattice_or_says_that_it_lacks_turbines(problem, genes):
    xy, G = problem.decode(genes), problem.evaluate(np.array(genes), return_values_of=["G"])
    assert G.tolist() == [0, 0, max(6 - len(xy), 0)] and len(xy) <= 12
    if len(xy):
        assert_feasible(problem.scenario, xy)
        assert_on_its_rows(xy, problem.genome_metrics(genes))


@pytest.mark.parametrize("algorithm", ["auto", "ga", "nsga2"])
def test_a_result_gives_the_rows_and_repeats(algorithm, tmp_path):
    options = {
        "encoding": "lattice",
        "algorithm": algorithm,
        "population": 12,
        "generations": 5,
        "seed": 3,
    }
    result = wo.optimize("iea37-16", workers=1, out=tmp_path, **options)
    assert_on_its_rows(result.best().xy, wo.load_result(tmp_path).front.iloc[0])
    assert wo.optimize("iea37-16", workers=2, **options).front.equals(result.front)
    assert "Bearing of the rows" in (tmp_path / "report.html").read_text("utf-8")


def test_stock_pymoo_beats_the_baseline_with_regular_rows():
    res = minimize(wo.LatticeProblem("iea37-16"), DE(pop_size=20), ("n_gen", 20), seed=1)
    assert wo.Result.from_pymoo(res).best().aep_gwh > 366.94  # the case study's three rings


def test_a_study_can_compare_on_lattices():
    study = wo.compare(
        "iea37-16", ["auto", "ga"], encoding="lattice", seeds=1, evaluations=100, workers=1
    )
    assert (study.runs["best"] > 330).all()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"algorithm": "tda"}, "needs the continuous encoding, not lattice"),
        ({"algorithm": "random"}, "not lattice"),
        ({"start": [(0, 0), (500, 0)]}, "cannot start from a layout"),
    ],
)
def test_what_does_not_suit_a_lattice_is_refused_by_name(options, words):
    with pytest.raises(wo.InputError, match=words):
        wo.optimize("iea37-16", encoding="lattice", **options)
