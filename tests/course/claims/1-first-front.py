"""What the text of notebook 1 claims. This runs after its last cell."""

# ruff: noqa: F821

assert along.power_kw < across.power_kw / 2
assert 2**100 / 1e9 / (13.8e9 * 3.16e7) > 2000  # "thousands of times the age of the universe"
true_front = wo.algorithms.exact_front(scenario)
assert round(max(layout.power_kw / layout.cost for layout in true_front)) == 648
assert history[5] > best_guess and history[-1] > 0.97 * 648
assert 2.5 <= winner.sum() / 10 <= 3.5
assert np.median([np.diff(np.flatnonzero(c)).mean() for c in winner.reshape(10, 10).T]) >= 3

mean = {name: curves.mean(axis=0) for name, curves in runs.items()}
full = mean["All four parts"]
assert mean["No selection"][30] < full[30] - 25
assert mean["No crossover"][10:40].mean() < full[10:40].mean() and mean["No crossover"][-1] > 620
assert mean["No mutation"][8] > full[8] - 10 and mean["No mutation"][-1] < full[-1] - 5
assert np.ptp(runs["No mutation"][:, 40:], axis=1).max() == 0
assert (np.diff(runs["No elitism"]) < 0).mean() > 0.3 and mean["No elitism"][-1] < full[-1] - 3

assert abs(1 / found.F[0] / history[-1] - 1) < 0.03
lucky = [g.survives[g.is_offspring].mean() for g in recorder.generations.values()]
assert 0.35 < np.mean(lucky[1:8]) < 0.65 and np.mean(lucky[-20:]) < 0.7 * np.mean(lucky[1:8])

added_kw = np.diff(result.front["power_kw"], prepend=0)
assert (
    len(result) == 100 and (added_kw[:10].round() == 518).all() and added_kw[-10:].max() < 518 / 3
)
assert cheapest.n_turbines == 30 and len(set(cheapest.xy[:, 1])) == 3
