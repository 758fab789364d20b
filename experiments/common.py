"""What the experiment scripts share: their options, and how they write tables and figures."""

import argparse
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

import windopt as wo

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "experiments" / "results"
Rows = Iterable[dict[str, Any]]


@dataclass
class Experiment:
    """Where results go, and whether this is only a quick trial."""

    out: Path
    quick: bool
    data: Path | None
    time_share: float

    def seconds(self, full: float) -> float:
        """Return a budget in seconds, as the command line scales it."""
        return 0.2 if self.quick else full * self.time_share

    def size(self, full: Any, quick: Any) -> Any:
        """Choose between the real setting and the one for a quick trial."""
        return quick if self.quick else full

    def table(self, name: str, rows: Rows) -> pd.DataFrame:
        """Write rows to a CSV file as they come, and print the table at the end."""
        done = []
        for row in rows:
            done.append(row)
            pd.DataFrame(done).to_csv(self.out / f"{name}.csv", index=False, float_format="%.8g")
        print(f"\n{name}\n{pd.DataFrame(done).to_string(index=False)}", flush=True)
        return pd.DataFrame(done)

    def keep(self, name: str, layout: wo.Evaluation) -> Path:
        """Write a layout to the folder layouts/, and return its file."""
        file = self.out / "layouts" / f"{name}.csv"
        file.parent.mkdir(exist_ok=True)
        wo.write_layout(layout, file, overwrite=True)
        return file

    def save(self, name: str, figure: Figure) -> None:
        """Write a figure."""
        figure.savefig(self.out / f"{name}.png", dpi=80)


def panels(rows: int, columns: int, height_inches: float = 4.2) -> tuple[Figure, list[Any]]:
    """Return a figure and a flat list of its axes."""
    figure = Figure(figsize=(5.2 * columns, height_inches * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def best_time(work: Callable[[], object], seconds: float = 1.0) -> float:
    """Return the shortest of at least three timings of `work`, after one call to warm up."""
    work()
    times: list[float] = []
    while len(times) < 3 or sum(times) < seconds:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def run(scenario: Any, **options: Any) -> wo.Result:
    """Optimise quietly, by default on one thread."""
    return wo.optimize(scenario, **{"progress": False, "workers": 1} | options)


def main(
    name: str, about: str | None, steps: Sequence[Callable[[Experiment], Rows | None]]
) -> None:
    """Run the parts that the command line asks for. Rows that a part yields go to its table."""
    parts = {step.__name__: step for step in steps}
    warnings.simplefilter("ignore", wo.Note)
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--quick", action="store_true", help="tiny budgets, to see that it runs")
    parser.add_argument("--out", type=Path, help=f"by default experiments/results/{name}")
    parser.add_argument("--data", type=Path, help="a folder with windflo/, iea37/ and layouts/")
    parser.add_argument("--time-share", type=float, default=1.0, help="scales budgets in seconds")
    options = parser.parse_args()
    strange = set(options.parts) - set(parts)
    if strange:
        parser.error(f"there is no part {', '.join(strange)}")
    out = options.out
    if out is None:
        out = Path(tempfile.mkdtemp()) if options.quick else RESULTS / name
    out.mkdir(parents=True, exist_ok=True)
    for part in options.parts or parts:
        experiment = Experiment(out, options.quick, options.data, options.time_share)
        rows = parts[part](experiment)
        if rows:
            experiment.table(part, rows)
    print(f"\nWritten to {out}")
