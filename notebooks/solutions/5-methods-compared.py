"""Worked answers for notebook 5. Paste one into its exercise's cell to try it."""

# ruff: noqa: F821  (the notebook defines the names)

# 5.1 Of the 20 ways to choose three scores from six, one takes the top three and one the bottom.
p_value = 2 / 20
check("5.1", p_value)


# 5.2 A gain is always kept. Testing for that first also keeps exp from overflowing.
def accept(gain, temperature, rng):
    return gain >= 0 or rng.random() < np.exp(gain / temperature)


check("5.2", accept)

# 5.3 p is far below 0.05, and the effect is 1: the first method wins every pair of runs.
my_study = wo.compare(
    "iea37-16", ["tda", "random"], seeds=6, evaluations=500, workers=1, progress=False
)
verdict = "tda"
check("5.3", (my_study, verdict))
