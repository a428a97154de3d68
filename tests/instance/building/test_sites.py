import pickle
import re
import tracemalloc

import networkx as nx
import numpy as np
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

pytestmark = pytest.mark.filterwarnings("error")

LINE = [(0, 0), (3, 0), (7, 0), (12, 0), (20, 0)]
COSTS = [[abs(a - b) for b, _ in LINE] for a, _ in LINE]
NEVER = {"visit": "never"}
SITES = {"a": NEVER, "b": {"visit_cost": 2.5}, "c": {**NEVER, "demand": 2}, "e": {"demand": 0}}
CLUSTERS = (
    "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 5 0\n4 9 0\n"
    "GTSP_SET_SECTION\n1 1 2 -1\n2 3 4 -1\n"
)


def line(**options):
    return Instance.from_coordinates(LINE, labels="abcde", **options)


def test_stops_come_first_and_every_way_in_agrees(save):
    options = {"radius": 5, "depot": ["d", "b"], "visit_cost": 1}
    table = save(
        "town.csv",
        "id,x,y,visit,demand,visit_cost\n"
        "a,0,0,never,,\nb,3,0,,,2.5\nc,7,0,Home,2,\nd,12,0,optional,,\ne,20,0,,0,\n",
    )
    network = nx.relabel_nodes(nx.from_numpy_array(np.array(COSTS)), dict(enumerate("abcde")))
    instances = [
        line(sites=SITES, **options),
        Instance.from_matrix(COSTS, labels="abcde", sites=SITES, **options),
        Instance.from_graph(network, sites=SITES, **options),
        load(table, sites=table, **options),
    ]
    assert len({instance.fingerprint for instance in instances}) == 1
    for instance in map(pickle.loads, map(pickle.dumps, instances)):
        assert instance.labels == tuple("bdeac")
        assert (instance.stops, instance.required, instance.depot) == (3, (0, 1), 1)
        assert instance.demands.tolist() == [1, 1, 0, 1, 2]
        assert (instance.decimals, instance.visit_costs.tolist()) == (1, [25, 10, 10])
        assert instance.costs[0].tolist() == [0, 90, 170]
        assert instance.covers[0].tolist() == [True, False, False, True, True]
        assert instance.distances([1, 0], [3, 4]).tolist() == [[12, 5], [3, 4]]
        assert [instance.labels[v] for v in instance.file_order] == list("abcde")


def test_sites_at_their_defaults_are_the_plain_instance():
    sites = {"a": {"visit": "optional", "demand": 1, "visit_cost": 0}, "b": {"demand": None}}
    instance = line(k=1, sites=sites, demand=1, visit_cost=0)
    assert instance.is_plain
    assert instance.fingerprint == line(k=1).fingerprint


@pytest.mark.parametrize("seed", range(10))
def test_homes_do_not_change_who_is_nearest(seed):
    rng = np.random.default_rng(seed)
    points, labels = rng.integers(0, 4, (20, 2)), [f"v{i}" for i in range(20)]
    sites = {label: {**NEVER, "demand": 0} for label in labels[1:] if rng.random() < 0.5}
    plain = Instance.from_coordinates(points, 4, labels=labels)
    general = Instance.from_coordinates(points, 4, labels=labels, sites=sites)
    places = [labels.index(label) for label in general.labels]
    assert (general.covers == plain.covers[np.ix_(places[: general.stops], places)]).all()


def test_costs_among_homes_are_never_looked_at():
    costs = np.array(COSTS, dtype=float)
    costs[0, 2] = costs[2, 0] = np.nan
    instance = Instance.from_matrix(costs, labels="abcde", radius=5, sites=SITES)
    assert instance.fingerprint == line(radius=5, sites=SITES).fingerprint


def test_many_homes_take_no_matrix_among_them():
    points = np.random.default_rng(0).random((12_000, 2))
    sites = dict.fromkeys(range(50, len(points)), NEVER)
    tracemalloc.start()
    instance = Instance.from_coordinates(points, radius=0.5, sites=sites)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert instance.covers.shape == (50, 12_000)
    assert peak < 20 * 2**20


def test_a_visit_cost_leaves_tsplibs_distances_as_they_are():
    plain, charged = load("eil51", 7), load("eil51", 7, visit_cost=0.25)
    assert (charged.decimals, charged.visit_costs[0]) == (2, 25)
    assert (charged.costs == 100 * plain.costs).all()


def test_visit_costs_and_the_precision(refusal):
    points = [(0, 0), (1, 1), (2, 1)]
    instance = Instance.from_coordinates(points, 0, visit_cost=10**6)
    assert (instance.decimals, instance.visit_costs[0]) == (3, 10**9)
    assert not line(k=0, visit_cost=0.4, decimals=0).visit_costs.any()
    assert "largest visit cost, 2000000000, is past" in refusal(line, k=0, visit_cost=2e9)


def test_the_radius_that_is_named_serves_all_and_a_smaller_one_does_not(refusal):
    points = np.random.default_rng(1).random((40, 2))
    sites = {vertex: {**NEVER, "demand": 1 + vertex % 2} for vertex in range(8, 40)}
    message = refusal(Instance.from_coordinates, points, radius=0.1, sites=sites)
    radius = float(re.search(r"more; a radius of (\S+) would serve all", message)[1])
    assert Instance.from_coordinates(points, radius=radius, sites=sites).stops == 8
    assert refusal(Instance.from_coordinates, points, radius=radius - 2e-6, sites=sites)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sites": {"e": NEVER}}, "'e' (no stop covers it, and the nearest, 'd', is 8 away); a r"),
        ({"sites": {"e": {"demand": 2}}}, "is 2, but only 1 stop covers it); a radius of 8 would"),
        ({"demand": 6}, "no radius would serve all"),
        ({"demand": 0}, "nothing to solve"),
        ({"sites": dict.fromkeys("abcde", NEVER)}, "every vertex is never to be visited"),
        ({"depot": "f"}, "unknown depot 'f'"),
        ({"depot": "a", "sites": {"a": NEVER}}, "the depot 'a' is never to be visited"),
        ({"sites": {"f": NEVER}}, "'f' is no vertex"),
        ({"sites": {"a": "never"}}, "'a' must have a mapping"),
        ({"sites": {"a": {"vist": "never"}}}, "did you mean 'visit'"),
        ({"sites": {"a": {"visit": "soon"}}}, "must be required, optional or never, not 'soon'"),
        ({"sites": {"a": {"demand": 1.5}}}, "the demand of 'a' must be the number of stops"),
        ({"sites": {"a": {"visit_cost": -1}}}, "the visit cost of 'a' must be a finite number"),
        ({"visit_cost": -1}, "the visit cost must be a finite number"),
        ({"demand": -1}, "demand must be a whole number"),
        ({"sites": 5}, "sites must map labels"),
        ({"exactly_once": True}, "needs clusters"),
    ],
)
def test_refusals(refusal, options, message):
    assert message in refusal(line, radius=5, **options)


def test_exactly_once(save, refusal):
    path = save("a.gtsp", CLUSTERS)
    instance = load(path, exactly_once=True, sites={1: NEVER}, depot=3)
    assert instance.exactly_once
    assert instance.labels == (2, 3, 4, 1)
    assert instance.covers.astype(int).tolist() == [[1, 0, 0, 1], [0, 1, 1, 0], [0, 1, 1, 0]]
    for options, message in [
        ({"depot": [1, 2]}, "1 and 2 are both required"),
        ({"demand": 2}, "every demand must be 1"),
        ({"sites": {3: NEVER, 4: NEVER}}, "the cluster of 3 has no vertex to visit"),
        ({"k": 1}, "no k or radius"),
    ]:
        assert message in refusal(load, path, exactly_once=True, **options)
    assert "disjoint clusters" in refusal(line, cover={"a": ["b"]}, exactly_once=True)
