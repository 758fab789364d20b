"""What the text of notebook 3 claims. This runs after its last cell."""

# ruff: noqa: F821

from pymoo.core.population import Population
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

assert list(names[beats[3]]) == ["H"] and table["dominated by"]["I"] == "A B F"
assert table["rank"].tolist() == [0] * 5 + [1] * 3 + [2] * 2
assert (ranks(last) == NonDominatedSorting().do(last, return_rank=True)[1]).all()
assert table.power[["A", "C", "E"]].tolist() == [5184, 7528, 13620]
assert table.crowding["B"] == table.crowding.min() == 0.53
assert table.strength[["A", "B", "F"]].tolist() == [2, 1, 1]
assert (table.raw["I"], table.raw["J"]) == (4, 3)
scored = Population.new(F=F)
wo.operators.ScaledSPEA2Survival(filter_infeasible=False).do(problem, scored, n_survive=10)
assert (scored.get("SPEA_R") == raw).all()

assert len(reached) < 50 and not set(reached + 1) & set(range(2, 30))
assert set(range(30, 61)) <= set(reached + 1) and {70, 80, 90, 100} <= set(reached + 1)
assert (np.interp(cost[1:29], cost[[0, 29]], power[[0, 29]]) > power[1:29]).all()


def shortfall(F):
    F = F[F[:, 1] > 0]
    return np.mean(1 + F[:, 0] / np.interp(F[:, 1], true_F[:, 1], power))


assert shortfall(last) < 0.8 * shortfall(first)
assert np.ptp(last[:, 1]) > 85 and np.diff(np.sort(last[:, 1])).max() < 20
late = [recorder.generations[k] for k in range(40, 61)]
assert all(((ranks(g.F) == 0) & ~g.survives).any() for g in late)
assert np.diff(np.sort(by_crowding[:, 1])).max() > np.diff(np.sort(by_truncation[:, 1])).max()
assert all(0.87 < share < 0.93 for share in shares.values())
assert 0 < shortfall(nsga2.F) < 0.12 and 0 < shortfall(spea2.F) < 0.12
