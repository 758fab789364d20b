"""What the text of notebook 4 claims. This runs after its last cell."""

# ruff: noqa: F821

assert 200 < encodings[0].n_var < 1000 and problem.n_var == 72
assert problem.scenario.site.min_spacing_m == 260 and len(problem.scenario.directions_deg) == 16
assert not (G <= 0).all(axis=1).any() and (G[0, :2] > 0).all()


def inherited(child, parent):
    """Return which of a child's turbines stand where one of a parent's does."""
    xy, others = problem.decode(child), problem.decode(parent)
    return np.linalg.norm(xy[:, None] - others, axis=2).min(axis=1) < 1


assert inherited(mended, guesses[0]).mean() > 0.5
assert problem.scenario.evaluate(problem.decode(mended)).feasible
assert inherited(children["UniformCrossover"], mother).mean() < 0.7
assert inherited(children["SpatialCrossover"], mother).all()
assert min(inherited(child, parent.X).sum() for parent in parents) >= 10

median = {name: np.median([e.aep_gwh for e in layouts]) for name, layouts in trials.items()}
assert not any(layout.feasible for layout in trials["Light penalty"])
assert median["Light penalty"] > median["Repair"]
assert abs(median["Heavy penalty"] - median["Feasibility first"]) < 20
assert median["Repair"] > 10 + max(median["Heavy penalty"], median["Feasibility first"])
assert min(median["Layout operators"], median["With Rim"]) > median["Repair"] + 10
assert abs(median["With Rim"] - median["Layout operators"]) < 8
assert all(e.feasible for name in ("Repair", "Layout operators", "With Rim") for e in trials[name])
first, second, *_ = wo.check_operator(HastyRim(), problem)
assert "changes its parents" in first and "ignores the seed" in second
