"""Tells you whether your answer to an exercise is right. Reading on will spoil the exercises."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import moocore
import numpy as np

import windopt as wo

TEMPLATE = Path(__file__).parents[1] / "problems/template"
_CHECKS: dict[str, Callable[[Any], str]] = {}


class Wrong(Exception):
    """The answer is wrong. The message gives a hint."""


class Unanswered(Exception):
    """The exercise still has its three dots."""


def check(exercise: str, answer: Any) -> None:
    """Print whether an answer is right, with a hint if it is not."""
    if exercise not in _CHECKS:
        raise ValueError(f"There is no exercise {exercise!r}; choose from {', '.join(_CHECKS)}.")
    try:
        print("Right.", _CHECKS[exercise](_given(answer)))
    except Unanswered:
        returns = ", or the function returns nothing" * callable(answer)
        print(f"Exercise {exercise} is not answered yet{returns}.")
    except Wrong as hint:
        print("Not yet.", hint)


def _exercise(name: str) -> Callable[[Callable[[Any], str]], None]:
    """Register a function that raises `Wrong`, or else returns a remark on the right answer."""
    return lambda function: _CHECKS.update({name: function})


def _given(answer: Any) -> Any:
    """Return an answer, or what the student's function returned, unless there is none."""
    if answer is None or answer is ...:
        raise Unanswered
    return answer


def _need(holds: Any, hint: str) -> None:
    if not holds:
        raise Wrong(hint)


def _function(answer: Any) -> Callable[..., Any]:
    _need(callable(answer), "Give the function itself, without calling it.")
    return lambda *arguments: _given(answer(*arguments))


def _number(
    answer: Any, right: float, within: float, hint: str, slips: dict[float, str] | None = None
) -> None:
    """Compare a number with the right one. `slips` has a hint for each usual mistake."""
    _need(isinstance(answer, int | float | np.number), "The answer should be one number.")
    for value, special in (slips or {}).items():
        _need(abs(answer - value) > within, special)
    _need(abs(answer - right) <= within, hint)


def _layout(answer: Any, scenario: wo.Scenario | None = None) -> wo.Evaluation:
    _need(isinstance(answer, wo.Evaluation), "Give a layout, as `evaluate` or `best` returns it.")
    layout = scenario.evaluate(answer.xy) if scenario else answer
    _need(layout.feasible, f"The layout is not feasible: {'; '.join(layout.violations[:2])}.")
    return layout


@_exercise("1.1")
def _tournament(answer: Any) -> str:
    slips = {
        3 / 30: "That would be right if no genome could be drawn twice. Give three decimals.",
        100 * (1 - (29 / 30) ** 3): "Give a probability between 0 and 1, not a percentage.",
    }
    hint = "It wins whenever it is drawn. How likely is it that all three draws miss it?"
    _number(answer, 1 - (29 / 30) ** 3, 0.001, hint, slips)
    return "The fittest genome is chosen almost three times as often as an average one."


@_exercise("1.2")
def _one_point(answer: Any) -> str:
    rng, cuts = np.random.default_rng(0), set()
    for _ in range(50):
        mother, father = np.ones(20, bool), np.zeros(20, bool)
        child = np.asarray(_function(answer)(mother, father, rng))
        _need(mother.all() and not father.any(), "It changes a parent. Build a new array.")
        _need(child.shape == (20,), "Return one child that is as long as its parents.")
        is_cut = (child == (np.arange(20) < child.sum())).all()
        _need(is_cut, "The child should have the mother's genes first, and then the father's.")
        cuts.add(child.sum())
    _need(len(cuts) > 5, "Draw the place of the cut anew each time, with rng.integers.")
    again = {sum(answer(mother, father, np.random.default_rng(1))) for _ in range(5)}
    _need(len(again) == 1, "Draw from the rng that it is given, so that a seed repeats a run.")
    return "Genes that are neighbours in the genome now tend to be inherited together."


@_exercise("1.3")
def _fewest(answer: Any) -> str:
    front = wo.algorithms.exact_front("mosetti-a")
    right = min(layout.n_turbines for layout in front if layout.power_kw >= 20_000)
    slips = {math.ceil(20_000 / 518.4): "That many would do only if there were no wakes."}
    _number(answer, right, 0, "Try result.best with at_least, and take its n_turbines.", slips)
    return "Without wakes, 39 would have been enough."


@_exercise("2.1")
def _slower_wind(answer: Any) -> str:
    before, after = wo.read_turbine("v80").power_at(np.array([9, 8.1]))
    right = 100 * (1 - after / before)
    slips = {right / 100: "Give it in percent.", 100 - right: "That is what is left."}
    slips[-right] = "Give the fall as a positive number."
    _number(answer, right, 0.5, "Compare the power at 9 m/s with that at 8.1 m/s.", slips)
    return "That is what the cube of the speed predicts: 0.9³ = 0.73."


@_exercise("2.2")
def _sidestep(answer: Any) -> str:
    slips = {65: "That clears the hub, but half of the rotor is still within the cone."}
    _number(answer, 105, 0.5, "The cone's radius is R + kx, and R is 40 m.", slips)
    return "The cone's radius is 65 m there, and the rotor reaches 40 m towards it."


@_exercise("2.3")
def _five_turbines(answer: Any) -> str:
    layout = _layout(answer)
    _need(len(layout.scenario.directions_deg) > 1, "Score it over the year, with year.evaluate.")
    _need(layout.n_turbines == 5, f"It has {layout.n_turbines} turbines, and needs five.")
    hint = f"It is {layout.efficiency:.2%} efficient. Use the corners and edges of the field."
    _need(layout.efficiency >= 0.985, hint)
    return f"It is {layout.efficiency:.2%} efficient."


@_exercise("3.1")
def _survivors(answer: Any) -> str:
    letters = (
        set(filter(str.isalpha, "".join(map(str, answer)).upper())) if np.iterable(answer) else ()
    )
    _need(len(letters) == 7, 'Give seven different letters, as in "ABCDEFG".')
    _need(set("ABCDE") <= letters, "A whole rank survives before any layout of the next does.")
    _need(not set("IJ") & letters, "Rank 1 comes before rank 2, whatever the crowding distance.")
    _need("G" not in letters, "Only two of rank 1 fit. Compare their crowding distances.")
    return "Rank 0 fits whole, and the two ends of rank 1 take the last places."


@_exercise("3.2")
def _raw_fitness(answer: Any) -> str:
    slips = {
        3: "That is how many layouts dominate K. Add up their strengths.",
        7.4: "The raw fitness leaves out the density.",
        4: "Each layout that dominates K has become stronger by one.",
    }
    _number(
        answer, 7, 0.15, "First list the layouts with at most 35 turbines and more power.", slips
    )
    return "C, D and G dominate K, and their strengths are now 3, 2 and 2."


@_exercise("3.3")
def _hypervolume(answer: Any) -> str:
    rng = np.random.default_rng(0)
    simple = [[(1, 3)], [(1, 3), (2, 1)], [(2, 1), (1, 3)], [(1, 3), (3, 2), (2, 1)]]
    for F in [
        *(np.array(rows, float) for rows in simple),
        *rng.uniform(-3, 3, (20, 6, 2)).round(1),
    ]:
        found, right = _function(answer)(F.copy(), (4, 5)), moocore.hypervolume(F, ref=(4, 5))
        hint = f"For F = {F.tolist()} and the reference (4, 5), it gives {found}, not {right:.6g}."
        _number(found, right, 1e-6, hint)
    return "With two objectives it takes only a sort. With many, it is far harder."


@_exercise("4.1")
def _orders(answer: Any) -> str:
    hint = "Any of the 10 turbines can come first, any of the other 9 second, and so on."
    _number(answer, math.factorial(10), 0, hint)
    return "For 36 turbines it is a number of 42 digits, so two parents hardly ever agree."


@_exercise("4.2")
def _pull_in(answer: Any) -> str:
    given = [[3.0, 4.0], [0.0, 0.0], [-6.0, 8.0], [0.0, -20.0], [1.0, 1.0]]
    found = np.asarray(_function(answer)(xy := np.array(given), 5.0), float)
    _need(xy.tolist() == given, "It changes the array that it was given. Build a new one.")
    _need(found.shape == xy.shape, "Return an array of the same shape.")
    _need(np.allclose(found[[0, 4]], xy[[0, 4]]), "Turbines on the site should not move.")
    _need(np.allclose(found[1], 0), "A turbine at the very centre makes it divide by zero.")
    _need(np.allclose(found[2:4], [[-3, 4], [0, -5]], atol=0.01), "Move strays towards the centre.")
    return "Two strays may now stand too close, so a full repair must see to the spacing too."


@_exercise("4.3")
def _turn(answer: Any) -> str:
    problem = wo.ContinuousProblem("iea37-36")
    _need(hasattr(answer, "_do") and not isinstance(answer, type), "Give an instance: Turn().")
    X = wo.operators.LayoutSampling().do(problem, 4, seed=0).get("X")
    mutants = _given(answer._do(problem, X.copy(), random_state=np.random.default_rng(0)))  # noqa: SLF001
    _need(np.shape(mutants) == X.shape, "Return an array with a genome in each row, like X.")
    mutants = np.asarray(mutants)
    turns = (mutants[:, ::2] + 1j * mutants[:, 1::2]) / (X[:, ::2] + 1j * X[:, 1::2])
    is_rigid = np.allclose(turns, turns[:, :1]) and np.allclose(abs(turns), 1)
    _need(is_rigid, "All turbines of a genome should turn about (0, 0) by the same angle.")
    _need(np.ptp(np.angle(turns[:, 0])) > 1e-9, "Draw a new angle for each genome.")
    _need(np.abs(np.angle(turns)).max() < 0.8, "It turns too far. NumPy's angles are in radians.")
    faults = wo.check_operator(answer, problem)
    _need(not faults, " ".join(faults))
    return "Turning changes no distance between turbines, so it can reach very few layouts."


@_exercise("5.1")
def _three_runs(answer: Any) -> str:
    slips = {1 / 20: "The opposite result, with the second method ahead, counts too."}
    _number(answer, 2 / 20, 0.001, "There are 20 ways to choose three scores from six.", slips)
    return "So three runs each can never show a significant difference."


@_exercise("5.2")
def _annealing(answer: Any) -> str:
    rng = np.random.default_rng(0)
    for gain, temperature in (0.5, 1), (-1, 1), (-1, 4), (-6, 2):
        kept = [_function(answer)(gain, temperature, rng) for _ in range(2000)]
        _need(set(kept) <= {True, False}, "Return True or False, by comparing with rng.random().")
        right = min(math.exp(gain / temperature), 1)
        hint = (
            f"With a gain of {gain} at a temperature of {temperature}, it keeps "
            f"{np.mean(kept):.0%} of the moves, and should keep {right:.0%}."
        )
        _need(abs(np.mean(kept) - right) < (0.04 if gain < 0 else 1e-9), hint)
    return "As the temperature falls to 0, this becomes the hill climber."


@_exercise("5.3")
def _own_study(answer: Any) -> str:
    _need(isinstance(answer, tuple), "Give the pair of what wo.compare returns and your verdict.")
    study, verdict = map(_given, answer)
    _need(isinstance(study, wo.Study), "my_study should be what wo.compare returns.")
    _need(study.runs["algorithm"].nunique() == 2, "Compare exactly two methods.")
    _need(study.runs["seed"].nunique() >= 6, "Use at least six seeds.")
    (test,) = study.tests("best").itertuples()
    right = "undecided" if test.p_holm >= 0.05 else test.first if test.effect > 0.5 else test.second
    _need(verdict == right, 'In my_study.tests("best"), read p_holm first, and then the effect.')
    return f"p is {test.p_holm:.3f}, and the effect is {test.effect:.2f}."


@_exercise("6.1")
def _neighbour(answer: Any) -> str:
    scenario = wo.load_scenario(TEMPLATE)
    for xy in np.array([[(100, 600), (100, 1100)], [(500, 300), (2000, 1500)]], float):
        right = scenario.replace(fixed=[]).evaluate(xy).aep_gwh - scenario.evaluate(xy).aep_gwh
        hint = "Score the same positions with and without the neighbour, and subtract."
        _number(_function(answer)(xy), right, 0.002, hint, {-right: "Give the loss as positive."})
    return "Such losses are a common cause of disputes between wind farms."


@_exercise("6.2")
def _nest(answer: Any) -> str:
    _need(isinstance(answer, wo.Constraint), "Give wo.Constraint(name, function, at_least=...).")
    scenario, values = wo.load_scenario(TEMPLATE), {}
    for metres in 100, 490, 510, 900:
        layout = scenario.evaluate([(2000, 1500), (600 + 0.6 * metres, 1200 - 0.8 * metres)])
        values[metres] = answer.function(layout)
        _need(np.ndim(values[metres]) == 0, "The function must return one number for a layout.")
        verdict = "allows" if metres < 500 else "forbids"
        is_right = bool(answer.violations(values[metres])) == (metres < 500)
        _need(is_right, f"It {verdict} a turbine {metres} m from the nest.")
    _need(values[100] != values[490], "It works, but does not say how far a turbine is too close.")
    return "The search can now tell which of two infeasible layouts is nearer."


@_exercise("6.3")
def _proposal(answer: Any) -> str:
    limits = {"at_most": {"count": 15, "cable_length": 8000}, "at_least": {"efficiency": 0.95}}
    layout = _layout(answer, wo.load_scenario(TEMPLATE).replace(**limits))
    _need(layout.aep_gwh >= 83, f"It yields {layout.aep_gwh:.1f} GWh. Make energy the objective.")
    return f"It yields {layout.aep_gwh:.1f} GWh with {layout.cable_length:,.0f} m of cable."
