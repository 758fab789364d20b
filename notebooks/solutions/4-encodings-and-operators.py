"""Worked answers for notebook 4. Paste one into its exercise's cell to try it."""

# ruff: noqa: F821  (the notebook defines the names)

# 4.1 Each order of the ten turbines is another genome.
genomes = 10 * 9 * 8 * 7 * 6 * 5 * 4 * 3 * 2
check("4.1", genomes)


# 4.2 The factor is 1 for a turbine on the site, even at its very centre.
def pull_in(xy, radius):
    distance = np.linalg.norm(xy, axis=1, keepdims=True)
    return xy * radius / np.maximum(distance, radius)


check("4.2", pull_in)


# 4.3 Turning changes no distance between turbines, and moves none towards the rim. A GA's
# mutation should be able to reach any layout, so this one is useful only beside another.
class Turn(Mutation):
    def _do(self, problem, X, random_state=None, **kwargs):
        mutants = []
        for genome in X:
            angle = random_state.normal(0, 0.1)
            cos, sin = np.cos(angle), np.sin(angle)
            mutants.append(problem.encode(problem.decode(genome) @ [[cos, sin], [-sin, cos]]))
        return np.array(mutants)


check("4.3", Turn())
