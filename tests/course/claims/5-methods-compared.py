"""What the text of notebook 5 claims. This runs after its last cell."""

# ruff: noqa: F821

assert min(scores["nsga2"].min(), scores["spea2"].min()) > scores["random"].max()
assert max(scores["nsga2"].max(), scores["spea2"].max()) < 1
assert 0 < effect(scores["nsga2"], scores["spea2"]) < 1  # the runs overlap
assert p_values["random"] < 0.01 and p_values["spea2"] > 0.05
assert (study.tests("hypervolume")["p_holm"] < 0.05).tolist() == [False, True, True]
(row,) = larger.tests("hypervolume").itertuples()
assert row.p_holm < 0.05 and row.effect < 0.5 and row.second == "spea2"
assert abs(np.median(scores["nsga2"]) - np.median(scores["spea2"])) < 0.03

assert climbs[150][-1] > max(climbs[3][-1], climbs[3000][-1])
assert (np.diff(climbs[3]) > 0).mean() > 0.2 > (np.diff(climbs[3000]) > 0).mean()
assert new.aep_gwh > old.aep_gwh
gaps = [np.sort(np.linalg.norm(e.xy[:, None] - e.xy, axis=2))[:, 1].mean() for e in (old, new)]
assert gaps[1] > gaps[0]

lines = {line.get_label(): line.get_data() for line in contest.plot_convergence().lines}
tda_at, ga_at = (np.interp([0, 300, 1500, 3000], *lines[name]) for name in ("tda", "ga"))
assert tda_at[0] < ga_at[0] and tda_at[1] > ga_at[1] + 5
assert tda_at[3] - tda_at[2] < ga_at[3] - ga_at[2] and ga_at[3] > tda_at[3] - 2
