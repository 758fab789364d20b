"""NSGA-II, SPEA2 and `auto` on the three Mosetti cases over 30 seeds, and a second worker."""

import shutil
import tempfile
import time
from pathlib import Path

from common import Experiment, Rows, main

import windopt as wo

CASES = ["mosetti-a", "mosetti-b", "mosetti-c"]


def mosetti(experiment: Experiment) -> None:
    """All get 2,000 evaluations. Only the tables and figures are kept, not the runs."""
    with tempfile.TemporaryDirectory() as folder:
        budget = experiment.size(
            {"seeds": 30, "evaluations": 2000}, {"seeds": 1, "evaluations": 100}
        )
        print(
            wo.compare(
                experiment.size(CASES, CASES[1]), "nsga2,spea2,auto", out=folder, **budget
            ).to_markdown()
        )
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
        one, two = seconds(1), seconds(2)
        yield {"turn": turn + 1, "one_worker_s": one, "two_workers_s": two, "speed_up": one / two}


if __name__ == "__main__":
    main("study", __doc__, [mosetti, workers])
