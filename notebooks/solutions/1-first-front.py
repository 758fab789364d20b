"""Worked answers for notebook 1. Paste one into its exercise's cell to try it."""

# ruff: noqa: F821  (the notebook defines the names)

# 1.1 The fittest genome wins whenever it is drawn, and each draw misses it 29 times in 30.
probability = 1 - (29 / 30) ** 3
check("1.1", probability)


# 1.2 A cut from 1 to the length less one gives the child something from each parent.
def one_point(mother, father, rng):
    cut = rng.integers(1, len(mother))
    return np.concatenate([mother[:cut], father[cut:]])


check("1.2", one_point)

# 1.3 Of the layouts with enough power, take the one that is best in its count.
fewest = result.best("count", at_least={"power": 20_000}).n_turbines
check("1.3", fewest)
