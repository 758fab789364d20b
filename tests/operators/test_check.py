import runpy

import numpy as np
import pytest
from pymoo.core.mutation import Mutation

import windopt as wo
from tests.support import KINDS, ROOT, small_problem


class Written(Mutation):
    def __init__(self, rule):
        super().__init__()
        self.rule = rule

    def _do(self, problem, X, **kwargs):
        return self.rule(X)


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        (lambda X: np.negative(X, out=X), "changes its parents"),
        (lambda X: X + np.random.default_rng().normal(0, 1e-9, X.shape), "ignores the seed"),
        (lambda X: X[1:], "wrong shape: (11, 24)"),
        (lambda X: None, "wrong shape: NoneType"),
        (lambda X: X * 5, "outside the boundary"),
        (lambda X: X * np.nan, "NaN"),
        (lambda X: 1 / 0, "raised ZeroDivisionError"),
    ],
)
def test_each_fault_is_named_alone(rule, fault):
    (found,) = wo.check_operator(Written(rule), small_problem("continuous"))
    assert fault in found


@pytest.mark.parametrize("encoding", KINDS)
@pytest.mark.parametrize("role", ["sampling", "crossover", "mutation", "repair"])
def test_our_own_operators_pass(role, encoding):
    problem = small_problem(encoding)
    assert wo.check_operator(wo.default_operators(problem)[role], problem) == []


@pytest.mark.parametrize("name", ["sampling", "crossover", "mutation", "repair"])
def test_the_examples_run_alone_and_pass(name, capsys):
    runpy.run_path(ROOT / "operators" / f"{name}.py", run_name="__main__")
    printed = capsys.readouterr().out
    assert "Faults: []" in printed
    assert "n_turbines" in printed
