import itertools
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
import yaml
from hypothesis import given
from hypothesis import strategies as st

from experiments.networks import faults
from tests.support import DATA, ELL, UTM, needs_data
from windopt.errors import InputError
from windopt.model.cables.network import Network
from windopt.model.cables.optiwindnet import routed_by_optiwindnet
from windopt.model.cables.router import MAX_ROUTED, Router
from windopt.model.cables.types import Cable

CABLES = Cable(3, 370), Cable(5, 430), Cable(7, 740)
OPEN = shapely.box(-20_000, -20_000, 20_000, 20_000)
SQUARE = shapely.box(0, 0, 6000, 6000)
ISLANDS = shapely.box(0, 0, 2000, 2000) | shapely.box(3000, 0, 5000, 2000)
seeds = st.integers(0, 2**32)


def checked(ground, substations, cables, xy):
    network = Router(ground, substations, cables).route(xy)
    assert faults(network, xy, substations, cables, ground) == []
    return network


def scattered(ground, n, seed, on_rim=0):
    """Return n points at least 100 m apart, of which about `on_rim` are on the outline."""
    rng, xy = np.random.default_rng(seed), []
    while len(xy) < n:
        point = rng.uniform(ground.bounds[:2], ground.bounds[2:])
        if len(xy) >= n - on_rim:
            point = ground.boundary.interpolate(rng.random(), normalized=True).coords[0]
        elif not shapely.contains_xy(ground, *point):
            continue
        if all(math.dist(point, other) > 100 for other in xy):
            xy.append(point)
    return np.array(xy)


def holed(seed):
    """Return the largest piece of a square with round and oblong exclusions."""
    rng, ground = np.random.default_rng(seed), SQUARE
    for x, y, size in rng.uniform((0, 0, 100), (6000, 6000, 900), (rng.integers(1, 6), 3)):
        round_one = shapely.Point(x, y).buffer(size, quad_segs=32)
        ground -= round_one if rng.random() < 0.5 else shapely.box(x, y, x + 3 * size, y + size / 2)
    return max(shapely.get_parts(ground), key=lambda part: part.area)


def test_a_string_takes_the_cheapest_type_for_each_load():
    cables = Cable(3, 15), Cable(1, 10), Cable(2, 30)
    network = checked(OPEN, [(0, 0)], cables, [(1200, 0), (1000, 0), (1100, 0)])
    assert network.target.tolist() == [2, -1, 1]
    assert network.load.tolist() == [1, 3, 2]
    assert network.kind.tolist() == [1, 0, 0]
    assert network.cost == 1000 * 15 + 100 * 15 + 100 * 10


@pytest.mark.parametrize(("thick", "cost"), [(1.1, 400 * 1.1 + 300), (2, 400 + 500)])
def test_cost_decides_and_not_length(thick, cost):
    network = checked(OPEN, [(0, 0)], [Cable(1, 1), Cable(2, thick)], [(400, 0), (400, 300)])
    assert network.cost == pytest.approx(cost)


def test_each_turbine_goes_to_its_own_substation():
    network = checked(ISLANDS, [(3000, 0), (0, 0)], CABLES, [(300, 400), (3600, 800)])
    assert network.target.tolist() == [-2, -1]
    assert network.length_m.tolist() == [500, 1000]


def test_a_cable_bends_at_a_corner():
    substation, turbine = UTM + np.array([(2000, 300), (300, 2000)])
    network = checked(shapely.Polygon(ELL + UTM), [substation], CABLES, [turbine])
    assert 2 * 1300 <= network.length_m[0] < 2 * 1300 + 5


def test_a_cable_wraps_a_circle_of_many_corners():
    ground = OPEN - shapely.Point(0, 0).buffer(1000, quad_segs=5000)
    network = checked(ground, [(-2000, 0)], CABLES, [(2000, 0)])
    assert network.length_m[0] == pytest.approx(2000 * math.sqrt(3) + 1000 * math.pi / 3, rel=2e-3)


@pytest.mark.parametrize("width_m", [1, 3, 30])
def test_feeders_share_a_narrow_passage_with_a_bend(width_m):
    line = shapely.LineString([(1900, 1900), (2500, 1900), (2500, 100), (3100, 100)])
    ground = ISLANDS | line.buffer(width_m / 2, join_style="mitre")
    checked(ground, [(500, 500)], CABLES, scattered(shapely.box(3000, 0, 5000, 2000), 25, 1))


def test_feeders_get_past_a_turbine_on_their_corner():
    xy = [(800, 800), *itertools.product((100, 400, 700), (1700, 2000, 2300))]
    checked(shapely.Polygon(ELL), [(2300, 700)], [Cable(2, 1)], xy)


def test_feeders_keep_their_lanes_past_turbines_on_the_edge_of_an_exclusion():
    ground = SQUARE - shapely.box(3000, 2000, 6000, 4000)
    xy = [(3000, 2500), (3000, 3000), (3000, 3500), *((x, 4300) for x in range(3500, 6000, 300))]
    checked(ground, [(5000, 1500)], [Cable(1, 1)], xy)


def test_a_cable_steps_out_of_a_nook_in_a_jagged_outline():
    stairs = [(10 * (k // 2), 10 * ((k + 1) // 2)) for k in range(1201)]
    ground = shapely.Polygon([*stairs, (6000, 0)])
    network = checked(ground, [(5000, 4900)], CABLES, [(1002, 1010)])
    assert network.length_m[0] == pytest.approx(math.hypot(3998, 3890), abs=50)


@pytest.mark.parametrize("ground", [OPEN, shapely.box(0, 0, 11_000, 900)], ids=["open", "edge"])
def test_feeders_nest_along_a_row(ground):
    network = checked(ground, [(0, 0)], [Cable(5, 1)], [(500 * k, 0) for k in range(1, 21)])
    assert network.cost == pytest.approx(500 * (5 + 10 + 15 + 20), rel=1e-3)


def least_cost(xy, cables):
    """Try every tree of straight cables to a substation at the origin."""
    n, nodes, trees = len(xy), np.vstack([xy, (0, 0)]), []
    for target in itertools.product(range(-1, n), repeat=n):
        load = [0] * n
        for i in range(n):
            for _ in range(n + 1):
                if i >= 0:
                    load[i], i = load[i] + 1, target[i]
        if max(load) <= cables[-1].turbines and -1 in target:
            kind = [next(k for k, c in enumerate(cables) if c.turbines >= m) for m in load]
            length = [math.dist(nodes[i], nodes[j]) for i, j in enumerate(target)]
            cost = sum(m * cables[k].cost_per_m for m, k in zip(length, kind, strict=True))
            trees.append((cost, target, load, kind, length))
    for cost, *columns in sorted(trees):
        paths = tuple(nodes[[i, j]] for i, j in enumerate(columns[0]))
        network = Network(*map(np.array, columns), paths, cost, np.empty(0, int))
        if not faults(network, xy, [(0, 0)], cables, OPEN):
            return cost


@pytest.mark.parametrize("seed", range(8))
def test_tiny_farms_get_the_best_of_all_trees(seed):
    xy, cables = scattered(SQUARE, 5, seed) - (1000, 2000), [Cable(1, 10), Cable(2 + seed % 2, 13)]
    assert checked(OPEN, [(0, 0)], cables, xy).cost == pytest.approx(least_cost(xy, cables))


@given(seeds, st.integers(1, 40), st.integers(1, 3), st.integers(2, 8))
def test_networks_are_sound_among_exclusions(seed, n, substations, capacity):
    ground = holed(seed)
    xy = scattered(ground, n + substations, seed, on_rim=n // 3)
    checked(ground, xy[:substations], [Cable(1, 2), Cable(capacity, 3)], xy[substations:])


@given(st.integers(1, 7), st.integers(2, 7), st.floats(0, 3), st.integers(2, 8), st.data())
def test_networks_are_sound_on_lattices(rows, columns, turn, capacity, data):
    steps = 600 * np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    xy = np.array(list(itertools.product(range(rows), range(columns)))) @ steps + UTM
    k = data.draw(st.integers(0, len(xy) - 1))
    ground = shapely.MultiPoint(xy).convex_hull.buffer(50)
    checked(ground, xy[[k]], [Cable(capacity, 1)], np.delete(xy, k, axis=0))


@given(seeds)
def test_the_order_of_the_rows_does_not_matter(seed):
    router = Router(SQUARE, [(3000, 3000)], CABLES)
    xy = np.unique(scattered(SQUARE, 30, seed).round(-3), axis=0) * 0.9  # with many ties
    order = np.random.default_rng(seed).permutation(len(xy))
    first, second = router.route(xy), router.route(xy[order])
    assert first.cost == second.cost
    assert all(np.array_equal(first.paths[i], second.paths[k]) for k, i in enumerate(order))


def test_threads_and_pickles_give_the_same_costs():
    ground = holed(3)
    router = Router(ground, scattered(ground, 1, 99), CABLES)
    layouts = [scattered(ground, 25, seed) for seed in range(8)]
    costs = [router.route(xy).cost for xy in layouts]
    with ThreadPoolExecutor(4) as pool:
        networks = list(pool.map(pickle.loads(pickle.dumps(router)).route, layouts))
    assert [network.cost for network in networks] == costs
    for network in networks[0], pickle.loads(pickle.dumps(networks[0])):
        assert not (network.load.flags.writeable or network.paths[0].flags.writeable)


@pytest.mark.parametrize(
    ("xy", "length_m"),
    [([], 0), ([(0, 0)], 0), ([(300, 400)], 500), ([(300, 400)] * 3, 500), ([(500, -0.004)], 500)],
)
def test_few_and_coincident_turbines(xy, length_m):
    assert checked(SQUARE, [(0, 0)], [Cable(5, 1)], xy).cost == pytest.approx(length_m)


def test_more_coincident_turbines_than_a_cable_carries():
    checked(SQUARE, [(1000, 1000)], [Cable(3, 1)], [(3000, 3000)] * 10)


def test_a_turbine_off_the_ground_is_joined_at_the_nearest_point():
    network = Router(SQUARE, [(400, 300)], [Cable(5, 2)]).route([(800, -7000)])
    assert network.paths[0].tolist() == [[800, -7000], [800, 0], [400, 300]]
    assert network.cost == 2 * (7000 + 500)


@given(seeds)
def test_layouts_far_off_the_ground_get_a_cost(seed):
    xy = np.random.default_rng(seed).uniform(-20_000, 20_000, (20, 2))
    assert 0 < Router(ISLANDS, [(5, 5)], CABLES).route(xy).cost < math.inf


def test_a_turbine_on_an_island_without_a_substation_is_stranded():
    router = Router(ISLANDS, [(0, 0)], [Cable(5, 1)])
    assert router.unreachable.equals(shapely.box(3000, 0, 5000, 2000))
    assert Router(ISLANDS, [(0, 0), (3000, 0)], CABLES).unreachable.is_empty
    network = router.route([(4000, 0), (300, 400)])
    assert network.stranded.tolist() == [0]
    assert network.paths[0].tolist() == [[4000, 0], [0, 0]]
    assert 100 * 4500 < network.cost < math.inf
    assert router.route([(4000, 0)]).stranded.tolist() == [0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cable(0, 1), "too little capacity"),
        (lambda: Cable(0.5, 1), "too little capacity"),
        (lambda: Cable(2.5, 1), "whole number"),
        (lambda: Cable(3, -1), "cost_per_m must be a positive"),
        (lambda: Router(SQUARE, [(0, 0)], []), "at least one type"),
        (lambda: Router(SQUARE, [], CABLES), "at least one substation"),
        (lambda: Router(shapely.Polygon(), [(0, 0)], CABLES), "not empty"),
        (
            lambda: Router(SQUARE, [(0, 0), (-0.02, 9)], CABLES),
            "substation 2.*off the cables' land",
        ),
        (lambda: Router(OPEN - SQUARE, [(9, 9)], CABLES), "substation 1.*inside an exclusion"),
        (lambda: Router(OPEN, [(0, 0)], CABLES).route(np.ones((MAX_ROUTED + 1, 2))), "limit"),
        (lambda: Router(OPEN, [(0, 0)], CABLES).route([(1, 1)], effort=0), "effort"),
    ],
)
def test_bad_input_is_explained(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("paths", "fault"),
    [
        ([[(100, 0), (0, 0)], [(0, 100), (50, -50), (0, 0)]], "cross"),
        ([[(100, 0), (0, 0)], [(0, 100), (50, 0), (0, 0)]], "cross"),
        ([[(100, 0), (0, 0)], [(0, 100), (99, 2), (0, 0)]], "passes over"),
        ([[(100, 0), (0, 0)], [(0, 100), (-30_000, 0), (0, 0)]], "leaves the ground"),
        ([[(100, 0), (0, 0)], [(0, 100), (0, 0)]], "the cost is"),
    ],
)
def test_the_checker_finds_faults(paths, fault):
    columns = map(np.array, ([-1, -1], [1, 1], [0, 0], [100, 100]))
    network = Network(*columns, tuple(map(np.array, paths)), 1.0, np.empty(0, int))
    found = faults(network, [(100, 0), (0, 100)], [(0, 0)], CABLES, OPEN)
    assert any(fault in text for text in found)


@needs_data
@pytest.mark.parametrize(
    ("layout", "scenario", "published_meur"),
    [
        ("iea-740/regular", "scenario", 70.03),
        ("iea-740/irregular", "scenario", 75.28),
        ("iea-2200/north", "north", 31.502),
        ("iea-2200/mid", "mid", 29.670),
        ("iea-2200/south", "south", 39.876),
    ],
)
def test_published_layouts_cost_less_than_with_their_own_cables(layout, scenario, published_meur):
    path = DATA / "projects" / f"{layout}.csv"
    keys = yaml.safe_load(path.with_name(f"{scenario}.yaml").read_text())
    site, cables = keys["site"], [Cable(**cable) for cable in keys["cables"]]
    xy = np.loadtxt(path, delimiter=",", skiprows=1)
    network = checked(shapely.Polygon(site["boundary"]), [site["substation"]], cables, xy)
    assert network.cost < 1e6 * published_meur


def test_optiwindnet_is_no_cheaper():
    pytest.importorskip("optiwindnet")
    ground = SQUARE - shapely.box(2000, 1500, 2600, 4500)
    substations, xy = [(1500, 3000), (5500, 500)], scattered(ground, 30, 1)
    theirs = routed_by_optiwindnet(ground, substations, CABLES, xy, seconds=0.5)
    found = faults(theirs, xy, substations, CABLES, ground.buffer(0.2))  # it is given a margin
    assert [text for text in found if "cross" not in text and "passes over" not in text] == []
    assert checked(ground, substations, CABLES, xy).cost < 1.02 * theirs.cost
