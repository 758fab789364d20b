"""The course runs, its claims hold, and its solutions pass its checks.

COURSE_SEEDS="1 2 3" runs each notebook with those seeds in turn, as `make course-seeds` does.
"""

import os
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest

import windopt as wo
from notebooks.checks import check
from notebooks.refresh import COMPILING, LIVE_WIDGET, NOTEBOOKS, executed

SEEDS = [int(seed) for seed in os.environ.get("COURSE_SEEDS", "1").split()]
SLOW = {path.stem: pytest.mark.slow for path in NOTEBOOKS if not path.stem.startswith("1-")}


@pytest.fixture
def _on_one_core():
    """Beside other tests, a study would start a process for each core and gain nothing by it."""
    worker = os.environ.get("PYTEST_XDIST_WORKER")
    if not (worker and hasattr(os, "sched_setaffinity")):
        yield
        return
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, [cores[int(worker.removeprefix("gw")) % len(cores)]])
    yield
    os.sched_setaffinity(0, cores)


def printed(cells, stream):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return [output.text for output in outputs if output.get("name") == stream]


def is_only_compiling(output):
    lines = output.get("text", "").splitlines()
    return lines and all(line.startswith(COMPILING) for line in lines)


def kinds(cells):
    return [
        sorted(set(output.get("data", [output.get("name")])) - {LIVE_WIDGET})
        for cell in cells
        for output in cell.get("outputs", [])
    ]


@pytest.mark.parametrize(
    "path", [pytest.param(path, id=path.stem, marks=SLOW.get(path.stem, ())) for path in NOTEBOOKS]
)
@pytest.mark.usefixtures("_on_one_core")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_notebook_with_its_claims_and_solutions(path, seed, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    more = [Path(__file__).parent / "claims", path.parent / "solutions"]
    sources = [(folder / f"{path.stem}.py").read_text("utf-8") for folder in more]
    *cells, _, solutions = executed(path, seed, sources).cells
    for cell in cells:
        cell.outputs = [o for o in cell.get("outputs", []) if not is_only_compiling(o)]
    stored = nbformat.read(path, as_version=4).cells

    verdicts = "".join(printed([solutions], "stdout")).splitlines()
    assert [line[:6] for line in verdicts] == ["Right."] * 3, verdicts
    assert "".join(printed(cells, "stdout")).count("is not answered yet") == 3
    # A student sees what is stored: no more warnings, and no fewer pictures.
    assert sorted(kinds(cells)) == sorted(kinds(stored))
    warnings = "".join(printed(cells, "stderr")).splitlines()
    assert all(line.startswith(("windopt:0: Note:", COMPILING)) for line in warnings)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_stored_notebook_can_be_read_without_running_it(path):
    text = path.read_text("utf-8")
    assert "you will learn" in text and text.count('"image/png"') >= 5
    assert LIVE_WIDGET not in text and not re.search(r"/(tmp|home|root|work|Users)/", text)
    assert path.stat().st_size < 400_000


@pytest.mark.parametrize(
    ("exercise", "answer", "hint"),
    [
        ("1.1", 0.1, "drawn twice"),
        ("1.1", "0.097", "one number"),
        (
            "1.2",
            lambda mother, father, rng: np.where(rng.random(20) < 0.5, mother, father),
            "first",
        ),
        ("1.2", lambda mother, father, rng: np.append(mother[:9], father[9:]), "anew"),
        ("1.3", 39, "no wakes"),
        ("2.1", 10, "8.1 m/s"),
        ("2.2", 65, "half of the rotor"),
        ("2.3", [(0, 0)], "Give a layout"),
        ("3.1", "a, b, c, d, e, f, g", "crowding"),
        ("3.1", 7, "seven different"),
        ("3.2", 4, "stronger"),
        ("3.3", lambda F, reference: np.prod(reference - F, axis=1).sum(), "gives 14.0, not 10"),
        ("4.1", 100, "first"),
        ("4.2", lambda xy, radius: xy.clip(-radius, radius), "towards the centre"),
        ("4.3", wo.operators.LayoutMutation(), "same angle"),
        ("5.1", 0.05, "opposite"),
        ("5.2", lambda gain, temperature, rng: gain > 0, "should keep 37%"),
        ("5.3", 0.01, "wo.compare"),
        ("6.1", lambda xy: 0.0, "subtract"),
        ("6.2", wo.Constraint("n", lambda layout: layout.n_turbines, at_most=5), "allows"),
        ("6.3", wo.load_scenario("iea37-16").evaluate([(600, 600)]), "yields"),
    ],
)
def test_a_wrong_answer_gets_a_hint(exercise, answer, hint, capsys):
    check(exercise, answer)
    verdict = capsys.readouterr().out
    assert verdict.startswith("Not yet.") and hint in verdict
