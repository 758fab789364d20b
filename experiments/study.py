"""NSGA-II, SPEA2 and `auto` on the three Mosetti cases over 30 seeds; a second worker; Ctrl-C."""

import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import ROOT, Experiment, Rows, main

import windopt as wo

CASES = ["mosetti-a", "mosetti-b", "mosetti-c"]


def mosetti(experiment: Experiment) -> None:
    """All get 2,000 evaluations. Only the tables and figures are kept, not the runs."""
    with tempfile.TemporaryDirectory() as folder:
        budget = experiment.size(
            {"seeds": 30, "evaluations": 2000}, {"seeds": 1, "evaluations": 100}
        )
        cases = experiment.size(CASES, CASES[1])
        print(wo.compare(cases, "nsga2,spea2,auto", out=folder, **budget).to_markdown())
        for path in Path(folder).glob("*.*"):
            if path.suffix != ".json":
                shutil.copy(path, experiment.out)


def workers(experiment: Experiment) -> Rows:
    """The same study with one local worker and with two, in turns, start-up included."""

    def seconds(count: int) -> float:
        began = time.perf_counter()
        wo.compare("mosetti-b", "auto", seeds=8, generations=3, workers=count, progress=False)
        return time.perf_counter() - began

    for turn in range(experiment.size(5, 0)):
        one = seconds(1)
        two = seconds(2)
        yield {"turn": turn + 1, "one_worker_s": one, "two_workers_s": two, "speed_up": one / two}


def ctrl_c(experiment: Experiment) -> Rows:
    """From the signal until the command has saved its front and ended."""
    cases = ["mosetti-b", "iea37-64", "wagner-1000", ROOT / "problems" / "horns-rev-1"]
    for source in experiment.size(cases, []):
        name = wo.optimize(source, seconds=1, progress=False).scenario.name  # compiles
        with tempfile.TemporaryDirectory() as folder:
            line = ["-m", "windopt", "optimize", source, "--seconds", "60", "--quiet", "--out"]
            with subprocess.Popen(
                [sys.executable, *line, folder],
                stdout=subprocess.DEVNULL,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            ) as process:
                time.sleep(10)
                began = time.perf_counter()
                process.send_signal(signal.SIGINT)
            seconds = time.perf_counter() - began
            yield {"scenario": name, "seconds": seconds, "layouts": len(wo.load_result(folder))}


if __name__ == "__main__":
    main("study", __doc__, [mosetti, workers, ctrl_c])
