import pytest
from click.testing import CliRunner
from pymoo.algorithms.soo.nonconvex.ga import GA

import windopt as wo
from tests.support import ROOT
from windopt.cli import main

SCENARIO = wo.load_scenario("mosetti-a")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wo.write_layout([(0, 0)], "a.csv"), r"scenario\.evaluate"),
        (lambda: wo.plots.plot_layout([(0, 0)]), r"scenario\.evaluate"),
        (lambda: wo.plots.plot_wakes(SCENARIO, 0), r"scenario\.evaluate"),
        (lambda: wo.plots.plot_power_curve(SCENARIO), r"scenario\.turbine"),
        (lambda: wo.plots.plot_wind_rose(SCENARIO), r"scenario\.wind"),
        (lambda: wo.check_operator(wo.operators.LayoutMutation(), "mosetti-a"), "GridProblem"),
        (lambda: wo.optimize(SCENARIO, algorithm=GA()), "GA.*one objective"),
        (lambda: wo.load_result(ROOT / "tests/runs/format-1").best(at_most=6e7), "cost"),
        (lambda: wo.load_result(ROOT / "tests/runs/format-1").with_count("ten"), "whole number"),
    ],
)
def test_an_argument_of_the_wrong_kind_names_the_right_one(call, message):
    with pytest.raises(wo.InputError, match=message):
        call()


def test_ctrl_c_before_the_first_front_says_how_to_go_on(tmp_path, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("pymoo.core.algorithm.Algorithm.next", stop)
    done = CliRunner().invoke(main, ["optimize", "mosetti-a", "--out", str(tmp_path)])
    assert done.exit_code == 130
    assert f"windopt resume {tmp_path}" in done.stderr
