"""Wagner, Day and Neumann (2013): table 1, the neighbour study, and a coastal site."""

import numpy as np
from common import ROOT, Experiment, Rows, main, panels, run
from published import WAGNER, WAGNER_FACTOR

import windopt as wo
from windopt.algorithms import TDA


def row(n: int, method: str, algorithm: object, evaluations: int, seeds: int) -> dict:
    """Return our mean beside the paper's, both as the paper prints them."""
    results = [
        run(f"wagner-{n}", algorithm=algorithm, evaluations=evaluations, seed=s)
        for s in range(seeds)
    ]
    ours = WAGNER_FACTOR * np.mean([result.best().power_kw for result in results])
    paper = getattr(WAGNER[n], method)
    spent = np.mean([result.evaluations for result in results])
    values = {"ours": ours, "paper": paper, "percent": 100 * (ours / paper - 1)}
    return {"turbines": n, "method": method, "seeds": seeds, "evaluations": spent, **values}


def tda(experiment: Experiment) -> None:
    """The TDA columns, and the grid that they start from."""

    def rows() -> Rows:
        for n in experiment.size(WAGNER, [30]):
            yield row(n, "initial", "tda", 1, 1)
            yield row(n, "tda_10k", "tda", 10_000, experiment.size(5, 1))
            seeds = experiment.size(10 if n <= 100 else 1, 1)
            yield row(n, "tda_200k", "tda", experiment.size(200_000, 500), seeds)

    table = experiment.table("table1_tda", rows())
    figure, (ax,) = panels(1, 1)
    start = table[table["method"] == "initial"].set_index("turbines")
    for k, method in enumerate(("tda_10k", "tda_200k")):
        part = table[table["method"] == method].set_index("turbines")
        for column, style in ("ours", "o-"), ("paper", "x--"):
            ax.semilogx(
                100 * (part[column] / start["paper"] - 1),
                style,
                color=f"C{k}",
                label=f"{method}, {column}",
            )
    ax.set(xlabel="Turbines", ylabel="Gain over the paper's initial grid (%)")
    ax.legend()
    experiment.save("gain", figure)


def baselines(experiment: Experiment) -> Rows:
    """The other two columns, up to 100 turbines. CMA-ES gets a tenth of the paper's budget."""
    for n in experiment.size(range(10, 101, 10), [30]):
        yield row(n, "openwind", "openwind", experiment.size(200_000, 40), experiment.size(3, 1))
        yield row(n, "cmaes", "cmaes", experiment.size(20_000, 40), 1)


def neighbours(experiment: Experiment) -> None:
    """Figure 2: how many neighbours a turbine should step away from."""

    def rows() -> Rows:
        seeds, evaluations = experiment.size((5, 10_000), (1, 100))
        for n in experiment.size((40, 100, 400), [40]):
            for count in range(1, 9):
                mean = row(n, "initial", TDA(neighbours=count), evaluations, seeds)
                yield {
                    "turbines": n,
                    "neighbours": count,
                    "seeds": seeds,
                    "gain_percent": mean["percent"],
                }

    table = experiment.table("neighbours", rows())
    figure, (ax,) = panels(1, 1)
    table.pivot(index="neighbours", columns="turbines", values="gain_percent").plot(
        ax=ax, marker="o"
    )
    ax.set(xlabel="Nearest neighbours", ylabel="Gain over the paper's initial grid (%)")
    experiment.save("neighbours", figure)


def coast(experiment: Experiment) -> Rows:
    """Figure 4, with the paper's turbine and wind on our invented headland."""
    site = wo.load_scenario(ROOT / "problems" / "coastal").site.replace(min_spacing_m=308)
    scenario = wo.load_scenario("wagner-30").replace(name="coast", site=site, turbines=37)
    figure, axes = panels(1, 3)
    paper_by_evaluations = {1: 252.9e3, 5000: 264.91e3, 20_000: 265.8e3}
    for ax, (evaluations, paper) in zip(axes, paper_by_evaluations.items(), strict=True):
        layout = run(scenario, algorithm="tda", evaluations=evaluations, seed=1).best()
        layout.plot(ax)
        yield {
            "evaluations": evaluations,
            "seeds": 1,
            "ours": WAGNER_FACTOR * layout.power_kw,
            "paper_own_site": paper,
        }
    experiment.save("coast", figure)


if __name__ == "__main__":
    main("wagner", __doc__, [tda, baselines, neighbours, coast])
