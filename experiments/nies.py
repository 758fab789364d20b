"""Nies and Zuidhof (2015): the comparison that their report announces. Give --data for GECCO."""

from common import Experiment, Rows, main, panels, run
from published import GECCO_BEST

from windopt.algorithms import Particles


def comparison(experiment: Experiment) -> Rows:
    """Cost of energy after 2,000 evaluations; lower is better."""
    fields = {"windflo": ("windflo", None)}
    if experiment.data and not experiment.quick:
        fields |= {
            f"gecco2015-{k}": (experiment.data / f"windflo/gecco2015-{k}.xml", best)
            for k, best in GECCO_BEST.items()
        }
    budget = {"evaluations": experiment.size(2000, 20), "turbines": experiment.size(None, (50, 90))}
    figure, axes = panels(1, 4)
    for name, (source, entrant) in fields.items():
        row = {"field": name, "seeds": 1}
        for ax, method in zip(axes, ("particles", "random", "packing", "grid-ga"), strict=True):
            best = run(source, algorithm=method, seed=1, **budget).best()
            row[method] = best.cost_of_energy
            if name == "windflo":
                best.plot(ax).set_title(f"{method}: {best.n_turbines} turbines")
        yield row | {"best_entrant": entrant}
    experiment.save("layouts", figure)


def memories(experiment: Experiment) -> Rows:
    """The kinds of memory, with 299 turbines on the report's own field."""
    for memory in "layout", "position", "none":
        result = run(
            "windflo",
            algorithm=Particles(memory=memory),
            turbines=299,
            evaluations=experiment.size(2000, 3),
            seed=1,
        )
        yield {"memory": memory, "seeds": 1, "cost_of_energy": result.best().cost_of_energy}


if __name__ == "__main__":
    main("nies", __doc__, [comparison, memories])
