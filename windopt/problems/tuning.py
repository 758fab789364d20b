"""The tuning constants of the searches in Python. Those of kernels are in `engine/search/tuning`.

A pair is usually a range, from which a value is drawn with a uniform logarithm. "Work" is time,
counted in moves of one turbine. A change to any of these can change the result of a seeded run.
"""

# ---- Times, in seconds on a typical core ----
# They were fitted to the benchmark machine, and only their ratios matter. Jobs are sized by these
# estimates and not by a clock, so that a seed repeats a run.

PROFILE_MOVES = 48  # are tried to learn what a move gains and how many wakes it meets
PROFILE_TURBINES = 1000  # at most, since a larger farm would take long and tell no more
LEAST_TYPICAL_CHANGE = 1e-5  # of a turbine's power, so that a farm without wakes has a temperature
MOVE_S = 6e-7  # a move with no other turbines
MOVE_DIRECTION_S = 3e-9  # and for each wind direction
MAP_MOVE_DIRECTION_S = 7e-9  # likewise on a wind map, where the wind must be interpolated
PAIR_S = 7e-9  # for each other turbine
WAKE_S = 6e-9  # and for each wake between the two
SAMPLED_WAKE_S = 1.2e-8  # likewise, if the wake is read from a table
WAKELESS_MOVE_S = 2e-7  # a move that skips the wakes
SPACING_CHECK_S = 1e-9  # and for each turbine that it must keep clear of
EXACT_S = 1e-4  # Python's part in an exact evaluation
PAIRWISE_BIN_S = 6e-9  # for each turbine, direction and speed, if wakes are summed by pairs
PROPAGATED_BIN_S = 3e-9  # likewise, if they are solved from upwind to downwind
PROPAGATED_DIRECTION_S = 5e-10  # then also for each pair of turbines and direction
PROPAGATED_WAKE_S = 2e-8  # for each wake between them
PROPAGATED_SPEED_S = 1e-9  # and for each speed of that wake
TURBULENT_SPEED_S = 2e-8  # likewise, if the wake depends on the turbulence
PYTHON_WAKE_BIN_S = 2e-8  # for each pair, direction and speed of a wake that is written in Python
MAP_SPEEDS = 2  # times as many speeds are needed on a wind map, whose bins are narrower
ROUTING_S = 2.5e-4  # for each turbine, to route the cables
MERIT_S = 1e-4  # to score a layout by built-in metrics in Python
USER_FUNCTIONS_S = 2e-4  # the further time that is assumed for the user's functions
LATTICE_S = 4e-5  # to lay a lattice
LATTICE_POINT_S = 8e-7  # and for each of its points
ROWS_S = 2e-4  # to lay and measure a lattice of the lattice encoding, apart from its wakes
WINDOW_S = 3e-4  # to clip the site to a window
WINDOW_CORNER_S = 1e-6  # and for each of the site's corners

# ---- Work, in moves ----

GRID_MOVE_WORK = 1.6  # a move on a grid removes a turbine for each place that it tries
NEW_FARM_WORK = 40  # to set up a farm, apart from its wakes
REMOVAL_WORK = 30  # to find the weakest turbines
INSERTION_WORK = 100  # to draw spots for a further turbine
DESCENT_WORK = 150  # to set up a gradient descent
RESHAPE_WORK = 3  # for each turbine, to move many at once and part them again
SCREENING_WORK = 1 / 20  # of an exact evaluation: Python's part in a move that it screens

# ---- Legal layouts ----

NEAR_CELLS = 12  # a cell's neighbours: two rings of a square grid, less the far corners
SPOTS_PER_TURBINE = 20  # random spots are drawn, since on a crowded site most are taken
SPARE_SPOTS = 100  # and so many more, so that even one turbine finds a free one
JOSTLE_SWEEPS = 150  # enough to part the turbines of a layout that is nearly too dense
COUNT_REACH = 1 / 4  # of the range of counts: the furthest that a nearby count may be

# ---- Blind mutation and crossover ----

MUTATE_COUNT_SHARE = 0.5  # of the mutations change the count, if that is free
MUTATE_JUMP_SHARE = 0.3  # of the others move a turbine to a random spot, to leave a local optimum
MUTATE_STEP = (0.02, 3)  # in least spacings: from a slight shift to beyond the next turbine
MUTATE_LEAST_GRID_STEP = 0.5  # on a grid, where a shorter step would end in the same cell
CUT_ALONG_WIND_SHARE = 0.5  # of the crossovers cut along a wind, and so sever fewer wakes
TDA_FIRST_STEP = (-1.5, 0.5)  # in least spacings, as powers of ten; each step then adapts itself

# ---- Annealing for power ----
# Temperatures are shares of the change that a move typically makes.

HEAT = (0.02, 0.4)  # starting temperatures: from keeping the arrangement to melting it
MAP_HEAT = (0.12, 0.9)  # on a wind map, where no lattice helps and turbines must cross slow ground
COOLING = (1.0, 1 / 12)  # shares of that, between which the first stage finds the arrangement
COOLING_STEP_RADII = 0.15  # its least step; a shorter one would not change the arrangement
QUENCH = (1 / 20, 1 / 1000)  # the second stage then settles each turbine into its place
QUENCH_STEP_RADII = 0.02  # its least step; a shorter one would gain next to nothing
QUENCH_SHARE = 1 / 7  # of the moves, since settling is the easier task
PATCH_SWEEPS = (60, 3000)  # moves for each turbine that takes part, which sets a patch's size
SMALLEST_PATCH = 3  # fewer turbines cannot make room for each other
FULL_COOLING_SWEEPS = 300  # with fewer moves a turbine there is no time to cool, so start cooler

# ---- The gradient polish ----
# Each stage has the stiffness of the springs that stand in for the rules, and the gain at which it
# stops. Both are in typical changes, the first for each squared rotor diameter.

ROUGH_DESCENT = (40, 3e-3)  # soft springs let turbines slide along each other
FINE_DESCENT = (2000, 1e-4)  # stiff ones then leave little to repair
DESCENT_STEPS = 200  # at most, for each stage; it has usually converged long before
DESCENT_PUSH_SWEEPS = 100  # to part the pairs that the springs let come too close

# ---- Removing and inserting turbines ----

RESIZE_SHARE = 0.2  # of a search's budget may go to changing the count; the rest settles the layout
RESIZE_MOST_CHANGES = 60  # a count that changes by more is reached blindly
REMOVAL_SUSPECTS = 12  # the turbine that is missed least is nearly always among so many weakest
INSERTION_TRIALS = 400  # spots at most; later moves refine the place anyway
INSERTION_TRIALS_PER_DRAW = 8  # `random_spots` gives 20 for each draw, of which many are not free
INSERTION_THROWN_EVERY = 4  # every such spot is thrown aside, so that some land on the outline
INSERTION_THROW = 2  # by about so many least spacings
REINSERT_ONLY_ONE = 0.4  # the chance that a round takes out one turbine; more are ever less likely
REINSERT_WEAK_SHARE = 0.3  # of those taken out are the weakest; the rest are random, for variety
REINSERT_SPOTS = (8, 300)  # spots tried: with many, a turbine would go back where it was
REINSERT_SETTLING_SWEEPS = 60  # moves for each turbine after a round, if there are no gradients
REINSERT_LEAST_ROUND = 10  # with fewer evaluations left, no round can gain
REINSERT_REMOVE_SHARE = 0.1  # at most, of the remaining budget, so that a round can be finished
REINSERT_INSERT_SHARE = 0.3  # likewise
REINSERT_SETTLE_SHARE = 0.9  # likewise
LIMITED_RESIZE_POWER_SHARE = 0.3  # of a step's budget goes to its first try, which heeds no limits
LIMITED_RESIZE_LEAST_TRIES = 8  # for a step under limits, however short the job
LIMITED_RESIZE_MOST_TRIES = 60  # if so many break a limit, the next would too

# ---- Lattices as starts ----

LATTICE_NUDGE = (0.003, 0.2)  # from a slight shift to nearly another lattice
LATTICE_GENE_SCALES = (0.3, 1, 1, 2, 2, 2)  # of a nudge: the angle matters most, the offsets least
LATTICE_NUDGING_SHARE = 0.5  # of the budget refines the best of the random lattices
LATTICE_MOST_MISSES = 200  # lattices in a row that do not hold the count, before giving up
WINDOW_CORNERS = (3, 4, 4, 16)  # wedges, strips and discs; a large one off centre is a half-plane
WINDOW_STRETCHED_SHARE = 0.5  # of the windows are drawn out, for limits that favour long farms
WINDOW_LONGEST = 12  # the most times that one is as long as wide
WINDOW_LEAST_AREA = 0.5  # in squared spacings for each turbine: those on the outline need no more
WINDOW_MOST_AREA = 2.0  # times the site's, so that some cut off only a corner
WINDOW_CENTRE_POINTS = 3  # at most are averaged for its centre, which favours the site's middle
WINDOW_NONE_SHARE = 0.2  # of the random starts have no window, as the whole site is often best
WINDOW_RANDOM_SHARE = 0.4  # of the budget goes to random starts, and the rest to nudging the best
WINDOW_NUDGE = (0.005, 0.3)  # of a window's size: from a slight change to nearly another window
FEWEST_WINDOWS = 3  # a job that has no time for so many does without them

# ---- The merit function ----

SCALE_MOVES = 12  # of each length; the scales need only be right within a factor of a few
UNKNOWN_SCALE = 100  # a metric that no move changed is taken to change by one part in so many
LINEARISATION_SCORINGS = 7  # finding the sensitivities takes about as long as so many scorings
TIE_BREAK = 1e-3  # the weight of power beside the objectives, so that a tie goes to more of it
FIRST_PENALTY = 3.0  # passing a limit by a typical move costs this many typical moves' gains
# With the next two, a search spends about a quarter of its time just beyond a limit, where it can
# slide along it.
PENALTY_RISE = 1.1  # the factor for each round in which a limit is passed
PENALTY_FALL = 1.03  # the divisor for each round in which it is kept
PENALTY_RANGE = (0.03, 1e6)  # multiples of the first penalty, from which it can recover in time
IMPATIENCE = 1e-3  # as a share of the penalty; so small that the violation itself never grows

# ---- Annealing on the merit function ----

BATCH_GROWTH = 1.3  # the factor on the number of moves in a batch after one is kept
BATCH_SHRINK = 0.8  # and after one is undone; the two settle where about half are kept
LEAST_ROUNDS = 100  # a search is scored at least this often, so that penalties can adapt
LEAST_ROUND_SCORINGS = 3  # but a round may move for this many times as long as scoring takes
SLACK_SHARE = 0.5  # of the rounds let through moves that might gain by the user's metrics
ERROR_MEMORY = 0.9  # how slowly a move that the compiled search got wrong is forgotten
HOLD_CABLES_SHARE = 0.5  # of the searches that refine a layout keep its routed links from the start
RESHAPE_SHARE = 0.15  # of the rounds move many turbines at once, which a hull or a maximum needs
RESHAPE_SIZE = (3e-4, 0.1)  # of the layout's size; a larger move is hardly ever kept
RESHAPE_PART_SHARE = 0.5  # of those moves take only the turbines on one side of a line
RESHAPE_PUSH_SWEEPS = 20  # enough to part the few pairs that a small move brings too close
EXACT_REPAIR_SHARE = 0.25  # of a job's work may be added to repair what the surrogate got wrong
START_REPAIR_S = 1.0  # the time that a method may put into a start that keeps the limits
START_REPAIR_SHARE = 0.5  # at most, of its evaluations, so that it has some left for itself

# ---- The feasibility search ----
# Temperatures are in what a move typically does to a limit.

FEASIBILITY_HEAT = (0.3, 3.0)  # starting temperatures, at which turbines can pass each other
FEASIBILITY_COLD = 0.02  # at which the arrangement no longer changes
FEASIBILITY_SWEEPS = 10_000  # moves for each turbine; several such coolings beat one longer one
FEASIBILITY_MARGIN = 0.2  # it aims so far within the limits, which leaves the objectives some room
FEASIBILITY_SHARE = 0.8  # of the jobs for a count that has failed the limits heed nothing else
FEASIBILITY_PATIENCE = 40  # a count that has failed so often gets only half of its turns

# ---- The map of the feasible region ----

REGION_FIRST_PROBES = 250  # on a square grid, which finds a barred strip a fifteenth of a site wide
REGION_REFINEMENTS = 4  # each halves the doubt about where the region ends
REGION_MOST_PROBES = 1500  # each calls the user's functions
REGION_USEFUL_SHARE = (0.1, 0.98)  # of the site; with less there is no room, with more no lesson
REGION_MAPPING_SHARE = 0.1  # of the rest of the run's budget may go into the map
REGION_START_SHARE = 0.6  # of the fresh starts keep to the region; the others allow for its errors
REGION_SEARCH_SHARE = 0.75  # of such a job runs at full speed; the rest repairs the map's errors

# ---- The exact polish ----

POLISH_STEP_RADII = 0.12  # a shorter move gains too little to be worth an exact evaluation
POLISH_MOST_SCREENED = 200  # moves for each exact evaluation; after that another turbine is tried
POLISH_TEMPERATURE = 1e-9  # next to none, since only gains are wanted
POLISH_LEAST_TRIES = 4  # exact evaluations for each turbine; fewer gain next to nothing
POLISH_MOST_TRIES = 90  # these serve several families in full
POLISH_MOST_SHARE = 0.2  # of a run, since the arrangement matters more
POLISH_FAMILIES = 8  # the polish often changes the order of the first few
POLISH_STRETCH = 5.0  # times a job's length: it must gain more than the noise in its cables' cost

# ---- Auto: the size of generations and jobs ----

MEMBER_S = 0.02  # the time of a generation, for each member of the population
USUAL_GENERATIONS = 30  # assumed if the termination does not say
LEAST_GENERATIONS = 12  # in a timed run; each lets the next build on its layouts
NOMINAL_THREADS = 2  # assumed unless the run is timed, so that its result is the same on any cores
JOBS = 60  # in a run; fewer explore too little, and more are each too short to settle
JOBS_PER_COUNT = 14  # further ones for a front that the count spreads
JOBS_FOR_GAPS = 400  # or for a front that it does not
QUICK_SHARE = 0.25  # of a job's budget is given to a quick one
JOB_S = (0.004, 0.8)  # a shorter job is mostly Python; a longer one delays Ctrl-C
JOB_LEAST_SCORINGS = 3  # a job works at least this many times as long as scoring its layout takes
JOB_LEAST_ROUNDS = 40  # and long enough to call the merit function this often
JOB_LEAST_EVALUATIONS = 6  # on a budget of evaluations; it can still place a turbine or two
JOB_MOST_LAYOUTS = 200  # on such a budget, it is given the time to score this many whole layouts
SCARCE_SWEEPS = 30  # with fewer evaluations than this for each turbine, moves achieve little

# ---- Auto: the stages of one job ----
# Shares are of what is left of the job's budget.

LATTICE_SHARE = 0.4  # to choose a lattice, which decides the basin that annealing refines
LEAST_LATTICES = 300  # a fresh start tries this many, even if little is then left for annealing
MOST_LATTICE_SHARE = 0.97  # which still leaves a few moves for the next stage
GRID_LATTICE_SHARE = 0.1  # snapped to a grid, one lattice is about as good as another
POLISHED_LATTICE_SHARE = 0.7  # with gradients, trying more lattices gains more than annealing
SCREENED_LATTICES = (20, 200)  # are tried for each one that is polished
SCREENING_SHARE = 0.5  # at most, so that there is room to polish the one that is chosen
LEAST_DESCENT_STEPS = 50  # another lattice is tried only if there is room for so many
ANNEAL_SHARE = 0.7  # before a gradient polish, which needs the rest
WINDOW_SHARE = 0.3  # to choose the shape of a start
WITHIN_OUTLINE_SHARE = 0.4  # to raise the power within that shape, before the slower scored moves
EVEN_ODDS = 0.5  # between two ways, of which neither is the better on every site

# ---- Auto: which job comes next ----
# The shares here and in the next group were tuned on the benchmarks, and none is sensitive.

FAMILIES = 24  # enough to hold the best basin of the benchmarks, though it may start out behind
FAVOUR_BEST = 1.5  # above 1, the better families are chosen more often
LEAST_SPAN = 1e-3  # of an objective's size: its range on the front is taken to be at least this
EXPLORE = 0.3  # the share of a run in which most jobs start afresh
EXPLORE_COUNTS = 0.5  # if the best count has to be found too
EXPLORE_SCARCE = 0.85  # if there are too few evaluations to move each turbine often
OPENING = 0.2  # the first part of that share, in which all counts take turns
FRESH_ON_FRONT = 0.7  # of the jobs start afresh while a front is explored
FRESH_LATE = 0.3  # still do so after exploring; this falls to 0 by the end
KNOWN_LATTICE = 0.45  # of the fresh starts vary the lattice of a good layout
STRAY = 0.7  # of the fresh starts with one objective try a count near the good one
STRAY_SPREAD = 0.1  # how far they stray from that count, as a share of it
OTHER_COUNT = 0.25  # of the jobs that continue with one objective change the count
FROM_NEIGHBOUR = 0.55  # of those that continue on a front take the layout of a count near by
NEIGHBOUR_REACH = 0.1  # a layout stays good if it is resized by this share of its count
NEIGHBOUR_LEAST_REACH = 2  # plus so many turbines
LEAVE_DOMINATED = 0.7  # of the turns of a count that is off the front go to one that is on it
UNSOLVED = 0.3  # of the jobs, at most, work towards a count at which no layout keeps the limits
COST_STEP_REACH = 16  # counts to look ahead and back for a step in the cost
COST_STEP_PARTS = 8  # but at most one such part of the range of counts
IGNORE_COST_STEPS = 0.2  # the share of jobs that do not look, as wakes may outweigh the step

# ---- Auto: the gaps and the ends of a front ----

GAPS = 0.4  # of the jobs aim at a gap in the front, where counts would otherwise take turns
GAP_POWER = 3  # a gap twice as wide is chosen eight times as often
GAP_MIDDLE = (0.3, 0.7)  # the part of a gap to aim at, drawn uniformly
GAP_NARROWEST_SHARE = 0.25  # of the aims minimise the objective in which the gap is narrowest
ENDS = 0.2  # of those jobs aim at an end instead, to extend the front
ENDS_UNTIL = 0.7  # of the run; later there would be no time to fill the gap behind a new end
END_WEIGHT = (0.02, 0.3)  # of the other objectives; with less, a job leaves a cliff in the front
FILL_COUNTS_SHARE = 0.5  # of a generation may be quick resizing, which stops when all are served
FILL_COUNTS_FROM = 0.75  # of the run; after that, all of a generation may be
FILL_GAPS_SHARE = 0.2  # likewise for quick jobs that fill gaps, which never run out
FILL_GAPS_FROM = 0.87  # and which therefore take over later
FILL_CLOSING_BATCH = 0.2  # of a generation; filling a gap often opens the next, so keep them short
FILL_REACH = 8  # the most turbines that a quick job takes away

# ---- The search on the lattice encoding ----

ROWS_EXPLORE = 0.3  # of the run tries only random lattices, since there are many local optima
ROWS_FRESH_LATE = 0.15  # of the later ones are random too
ROWS_NUDGE = (0.001, 0.15)  # of a gene's range: from a fifth of a degree to another local optimum
ROWS_NUDGED_SHARE = 0.6  # of the genes change at once
ROWS_FAMILIES = 40  # of the best random lattices are refined at first, and ever fewer later
ROWS_TO_THE_ENDS = 0.3  # below 1, random weights often favour one objective, and extend the front
ROWS_GENERATION_S = 0.8  # the time of a generation, about twice as long as Ctrl-C may have to wait
ROWS_SCREENING_TIME = 2  # times that of an exact evaluation is spent on choosing its lattice
ROWS_LEAST_SCREENED = 4  # if there is time for fewer lattices, screening does not pay
ROWS_MOST_SCREENED = 30  # more would only find the surrogate's errors
