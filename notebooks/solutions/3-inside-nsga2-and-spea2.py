"""Worked answers for notebook 3. Paste one into its exercise's cell to try it."""

# ruff: noqa: F821  (the notebook defines the names)

# 3.1 All five of rank 0 survive. Of rank 1, the ends F and H have an infinite crowding distance.
survivors = "ABCDEFH"
check("3.1", survivors)

# 3.2 C, D and G dominate K. Their strengths were 2, 1 and 1, and K adds one to each.
raw_fitness = 3 + 2 + 2
check("3.2", raw_fitness)


# 3.3 Going from left to right, a row adds a strip only if it lies below all before it.
def hypervolume(F, reference):
    area, ceiling = 0.0, reference[1]
    for first, second in F[F[:, 0].argsort()]:
        if second < ceiling:
            area += (reference[0] - first) * (ceiling - second)
            ceiling = second
    return area


check("3.3", hypervolume)
