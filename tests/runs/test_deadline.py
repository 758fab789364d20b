"""A run ends within a generation. The clock here moves only when a layout is scored."""

import pkgutil
from types import SimpleNamespace

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import windopt as wo
from tests.support import assert_feasible, scenario_on
from windopt.algorithms.registry import NAMES
from windopt.engine.runtime import waiting

SCENARIO = scenario_on("circle")
QUIET = {"seed": 1, "progress": False}
SEVERAL = ("nsga3", "moead", "sms-emoa")
POPULATIONS = ("nsga2", "spea2", "ga", *SEVERAL, "random", "grid-ga", "browning-nsga2")


class Slow:
    """A limit that all layouts keep. Each takes a second, and one may meet a Ctrl-C."""

    def __init__(self):
        self.powers_kw = []
        self.stop_at = None
        self.rule = wo.Constraint("slow", self.score, at_most=1)

    def score(self, layout):
        if len(self.powers_kw) == self.stop_at:
            self.stop_at = None
            raise KeyboardInterrupt
        self.powers_kw.append(layout.power_kw)
        return 0.0

    def seconds(self):
        return float(len(self.powers_kw))


@pytest.fixture
def slow(monkeypatch):
    slow = Slow()
    monkeypatch.setattr(waiting, "time", SimpleNamespace(perf_counter=slow.seconds))
    monkeypatch.setattr(waiting.WAIT, "_earlier_s", 0.0)
    monkeypatch.setattr(waiting.WAIT, "seconds", lambda now: 0.0)
    monkeypatch.setattr("windopt.plots.style.save_figure", lambda ax, path: None)
    return slow


def own_de(problem):
    return DE(60, sampling=wo.operators.LayoutSampling(), repair=wo.operators.LayoutRepair())


@pytest.mark.parametrize("name", [*(name for name in NAMES if name != "auto"), own_de])
def test_every_algorithm_ends_on_time_with_the_best_that_it_scored(name, slow):
    objectives = "power,cable_length" if name in SEVERAL else "power"
    options = {"turbines": 12, "objectives": objectives, "constraints": slow.rule}
    result = wo.optimize(SCENARIO, algorithm=name, seconds=10, **options, **QUIET)
    assert slow.seconds() <= 13
    assert result.history["evaluations"].iloc[-1] == result.evaluations
    assert_feasible(SCENARIO, result.best("power").xy)
    if name in (*POPULATIONS, own_de):
        assert result.evaluations == len(slow.powers_kw)
        assert result.best("power").power_kw == max(slow.powers_kw)


def test_a_later_generation_is_cut_short_too(slow):
    def wide(problem):
        return NSGA2(4, n_offsprings=100, **wo.default_operators(problem))

    result = wo.optimize(SCENARIO, algorithm=wide, constraints=slow.rule, seconds=20, **QUIET)
    assert result.history["evaluations"].tolist() == [4, len(slow.powers_kw)]
    assert 20 <= result.evaluations <= 21
    assert result.best().power_kw == max(slow.powers_kw)


@pytest.mark.parametrize("step", ["sampling.random_layout", "repair.legalise"])
def test_a_first_population_that_is_slow_to_make_is_cut_short(step, slow, monkeypatch):
    make = pkgutil.resolve_name(f"windopt.operators.{step}")

    def slowly(*arguments):
        slow.powers_kw.append(0.0)
        return make(*arguments)

    monkeypatch.setattr(f"windopt.operators.{step}", slowly)
    method = "moead" if "sampling" in step else NSGA2(repair=wo.operators.LayoutRepair())
    options = {"algorithm": method, "objectives": "power,cable_length", "seconds": 10}
    result = wo.optimize(SCENARIO, **options, **QUIET)
    assert (result.evaluations, slow.seconds()) == (1, 11)
    assert_feasible(SCENARIO, result.layouts[0].xy)


def test_a_problem_that_scores_in_its_own_way_is_cut_short(slow):
    class Own(wo.ContinuousProblem):
        def _evaluate(self, X, out, *args, **kwargs):
            super()._evaluate(X, out, *args, **kwargs)
            out["first"] = list(X[:, 0])
            slow.powers_kw += [0.0] * len(X)

    def check(algorithm):
        assert (algorithm.pop.get("first") == algorithm.pop.get("X")[:, 0]).all()

    for population in 6, 100:
        options = {"algorithm": "ga", "population": population, "callback": check}
        assert wo.optimize(Own(SCENARIO), seconds=10, **options, **QUIET).evaluations <= 11


def test_a_users_local_search_is_cut_short(slow):
    class Climb(wo.operators.LocalSearch):
        def _improve(self, problem, xy, budget):
            while budget.left():
                slow.powers_kw.append(0.0)
                budget.spend(1)
            return xy[::-1] * 0.999

    def memetic(problem):
        return NSGA2(4, **wo.default_operators(problem) | {"mutation": Climb()})

    result = wo.optimize(SCENARIO, algorithm=memetic, seconds=10, workers=1, **QUIET)
    assert result.evaluations == 4 + slow.seconds() <= 4 + 11


@pytest.mark.parametrize("name", ["random", "grid-ga", "ga"])
def test_a_run_that_is_cut_short_does_not_end_below_its_start(name, slow):
    good = wo.optimize(SCENARIO, algorithm="tda", evaluations=2000, **QUIET).best()
    options = {"constraints": slow.rule, "start": good, "seconds": 3}
    assert wo.optimize(SCENARIO, algorithm=name, **options, **QUIET).best().power_kw >= (
        good.power_kw - 1e-6
    )


@pytest.mark.parametrize("stop_at", [7, 27])
@pytest.mark.parametrize("name", ["nsga2", "random"])
def test_ctrl_c_keeps_what_was_scored_and_the_run_resumes_exactly(name, stop_at, slow, tmp_path):
    options = {"algorithm": name, "population": 20, "generations": 2, "workers": 1} | QUIET
    slow.stop_at = stop_at
    rule = wo.Constraint("slow", Shared(slow), at_most=1)
    stopped = wo.optimize(SCENARIO, constraints=rule, out=tmp_path, **options)
    assert stopped.settings["interrupted"]
    assert wo.load_result(tmp_path).evaluations == stop_at
    assert stopped.best().power_kw == max(slow.powers_kw)
    unbroken = wo.optimize(SCENARIO, constraints=rule, **options)
    assert wo.resume(tmp_path, progress=False).front.equals(unbroken.front)


class Shared:
    """Calls the test's `Slow`, even after a checkpoint has copied it."""

    def __init__(self, slow):
        Shared.slow = slow

    def __call__(self, layout):
        return Shared.slow.score(layout)


def test_ctrl_c_in_autos_first_generation_keeps_the_finished_jobs(monkeypatch):
    carry_out = vars(wo.algorithms.Auto)["_carry_out"]
    done = []

    def once(*arguments):
        if done:
            raise KeyboardInterrupt
        done.append(carry_out(*arguments))
        return done[0]

    monkeypatch.setattr(wo.algorithms.Auto, "_carry_out", once)
    result = wo.optimize("mosetti-a", turbines=(5, 9), population=10, workers=1, **QUIET)
    assert result.best("power").power_kw == done[0].get("power_kw")


def test_batches_do_not_change_a_seeded_run(slow):
    problem = wo.VariableProblem(SCENARIO, turbines=(3, 14), constraints=slow.rule)
    method = NSGA2(12, **wo.default_operators(problem))
    plain = wo.Result.from_pymoo(minimize(problem, method, ("n_gen", 4), seed=1))
    batched = wo.optimize(problem, algorithm=method, generations=4, **QUIET)
    assert batched.evaluations == 48
    assert np.array_equal(batched.front["aep_gwh"], plain.front["aep_gwh"])
