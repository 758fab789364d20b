"""The tuning constants of the compiled searches.

Kernels bake their constants in, and are compiled again only after an edit under `engine/`. So these
are kept apart from those of the searches in Python, which are in `windopt/problems/tuning.py`.
"""

# All searches that move one turbine at a time.
REBUILD_MOVES = 20_000  # rounding errors build up in the sums, so they are rebuilt this often

# Annealing.
OFFERS = 8  # places tried each time that a turbine is removed, which shares out that cost
JUMP_SHARE = 0.08  # of the moves go anywhere on the site
GRID_JUMP_SHARE = 0.4  # on a grid, where the few cells near by are soon all tried
LONGEST_STEP_RADII = 16  # about the distance to the next turbine
LEGAL_TRIES = 4  # draws of a place before a move is given up; on a crowded site most are illegal

# What the terms add to the time of a move, in seconds on a typical core.
TREE_PAIR_S = 8e-10  # for each pair of points of a spanning tree
HULL_POINT_S = 1.5e-8  # for each point within a convex hull
NOISE_S = 1e-7  # for the two logarithms
RECEPTOR_S = 4e-10  # and for each receptor

# The search on a grid. Each range is drawn from anew for each patch.
LEAST_PATCH_CELLS = 12.0  # in a smaller patch, turbines have nowhere to go
MOST_PATCH_GRIDS = 4.0  # times the grid's cells, so that a patch about a corner can cover it all
MOST_PATCH_STRETCH = 6.0  # along the wind, since wakes are long and narrow
PATCH_MOVES_PER_CELL = (3.0, 60.0)  # from a quick descent to a full cooling
PATCH_HEAT = (3e-4, 5e-2)  # in turbines' powers: from a faint wake's loss to a strong one's
CELL_TRIES = 12  # draws to find a cell that is taken, or free, where most are the other
MOST_EVICTED = 3  # a turbine that displaces more than this hardly ever pays
NEAR_HOP_SHARE = 0.3  # of the moves take a turbine to a cell near by
HOP_SHARE = 0.5  # take one to any cell, those included; the others may change the count
FILL_SHARE = 0.9  # fill a cell, all those included; the rest only empty one

# Lattices.
MOST_LATTICE_POINTS = 200_000  # a finer lattice over the site's bounds takes too long to lay
WIDEST_PITCH = 1.3  # in sides of the square that each turbine has; wider rows are found as columns
TIGHT_PITCH_GENE = 0.15  # the gene is stretched by this, so that many rows have the least spacing
MOST_PULL = 0.6  # in those sides: how far outside the site a point is still moved onto its outline
CROWDED_TRIES = 8  # steps towards the hexagonal lattice, after which it is all but reached
CROWDED_KEPT = 0.55  # the share of the way there that each step leaves
CROWDED_SHEAR = 0.225  # (1 − CROWDED_KEPT) / 2, since the hexagonal lattice has a shear of a half
WIDEST_ROWS = 3  # times the distance between rows that would just fill the site
ROW_BISECTIONS = 9  # which leave the distance between rows open by a fraction of a percent

# The Turbine Distribution Algorithm, where its paper leaves a choice.
TDA_SHORTEN = 0.7  # an illegal step is multiplied by this until it is legal
TDA_SHORTENINGS = 16  # by then less than a hundredth of it is left
TDA_LEAST_STEP_M = 0.5  # a shorter step changes nothing that matters
TDA_LEAST_GAIN_KW = 1e-6  # a smaller gain is rounding error

# The gradient polish, by L-BFGS.
LBFGS_MEMORY = 8  # the steps that shape the estimate of the Hessian; the usual range is 3 to 20
SUFFICIENT_DECREASE = 1e-4  # Armijo's constant, at its usual value
BACKTRACK = 0.3  # a step that fails is multiplied by this
SHORTEST_STEP = 1e-4  # of the full step; if even that fails, the optimum is reached
PROGRESS_STEPS = 5  # the gain is measured over this many steps, since single ones vary widely
LONGEST_SLIDE_RADII = 2  # for any turbine in one step; the slope says little beyond a wake's width
