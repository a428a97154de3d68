import gzip
import json
import subprocess
import sys
import threading
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.lp import engines
from cspbench.priced.network import tour_length
from cspbench.priced.objectives.choice import objective_of
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.scale import Scale
from cspbench.priced.tree.passes import Passes
from cspbench.priced.tree.search import TreeSearch
from cspbench.proof.checker import Proved, check_certificate
from tests.oracle import general_instance, optimum, random_instance

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*alone covers every vertex")


def solve_and_verify(instance, **options):
    result = cspbench.solve(instance, certify=True, **options)
    assert check_certificate(instance, result.certificate) == Proved(result.lb, result.ub)
    return result


@pytest.fixture
def poor_heuristic(monkeypatch):
    """Leave one bad tour to start from. A good one would hide a bound that is too high."""

    def start_badly(heuristic, steps):
        network = heuristic._network
        tour = np.arange(len(network.costs))
        if len(network.clusters.item):
            return start(heuristic, 0)
        return heuristic._incumbent.keep(tour, tour_length(network, tour))

    start = Heuristic.start
    monkeypatch.setattr(Heuristic, "start", start_badly)
    monkeypatch.setattr(Heuristic, "take_turn", lambda *arguments: None)
    monkeypatch.setattr(Heuristic, "keep_up", lambda *arguments: None)


@pytest.fixture(scope="module")
def branching():
    return cspbench.load("berlin52", k=2)


def assert_equals_brute_force(seeds):
    for seed in seeds:
        for instance in (random_instance(seed), general_instance(seed)):
            result, best = solve_and_verify(instance), optimum(instance)
            assert (result.status, result.ub) == ("optimal", best), instance.name
            content = json.loads(gzip.decompress(result.certificate))
            assert_proves_no_more(instance, content)


def assert_proves_no_more(instance, content):
    """Claim one unit more, without the tour, so that only the proof objects."""
    forged = {**content, "lb": content["lb"] + 1, "ub": None, "tour": None}
    with pytest.raises(cspbench.CheckError, match=r"below the claimed|one or two vertices"):
        check_certificate(instance, json.dumps(forged).encode())


def test_equals_brute_force():
    assert_equals_brute_force(range(120))


def test_equals_brute_force_without_the_heuristic(poor_heuristic):
    assert_equals_brute_force(range(120, 240))


def test_equals_brute_force_by_the_first_order_method(poor_heuristic, first_order):
    assert_equals_brute_force(range(240, 280))


def test_an_instance_is_refused_just_when_it_has_no_tour():
    answers = Counter()
    for seed in range(60):
        rng, costs = np.random.default_rng(seed), random_instance(seed, n=6).costs
        visits = rng.choice(["required", "optional", "never"], 6, p=[0.1, 0.6, 0.3])
        demands, radius = rng.choice([0, 1, 1, 2], 6), float(np.quantile(costs, 0.4))
        visits[0], demands[0] = "optional", 1
        sites = {v: {"visit": str(visits[v]), "demand": int(demands[v])} for v in range(6)}
        has_tour = ((costs <= radius)[visits != "never"].sum(axis=0) >= demands).all()
        answers[bool(has_tour)] += 1
        if has_tour:
            instance = cspbench.Instance.from_matrix(costs, radius=radius, sites=sites)
            assert solve_and_verify(instance).lb == optimum(instance)
        else:
            with pytest.raises(cspbench.InputError, match="no tour"):
                cspbench.Instance.from_matrix(costs, radius=radius, sites=sites)
    assert min(answers[True], answers[False]) >= 10


def test_general_instances_agree_with_compact(poor_heuristic):
    for seed in range(12):
        instance = general_instance(seed, stops=14)
        assert (
            solve_and_verify(instance).lb == cspbench.solve(instance, "Compact", solver="scip").lb
        )


def test_both_engines_prove_the_same_in_a_tree(branching, monkeypatch):
    exact = solve_and_verify(branching)
    monkeypatch.setattr(Scale, "starts_inexact", True)
    inexact = solve_and_verify(branching)
    assert exact.lb == inexact.lb == inexact.ub
    assert exact.statistics["first_order_steps"] == 0 < inexact.statistics["first_order_steps"]
    assert inexact.nodes > 1


def test_a_root_with_a_large_basis_is_handed_to_the_first_order_method(branching, monkeypatch):
    monkeypatch.setattr(Scale, "may_be_inexact", True)
    monkeypatch.setattr(engines, "_LARGEST_BASIS", 0)
    result = solve_and_verify(branching)
    assert result.lb == 5409
    assert min(result.statistics["pivots"], result.statistics["first_order_steps"]) > 0


@pytest.mark.parametrize(("k", "demand", "may"), [(7, 1, False), (7, 2, True), (0, 1, True)])
def test_a_medium_instance_needs_the_first_order_method_only_for_many_visits(k, demand, may):
    objective = objective_of(cspbench.load("kroA200", k=k, demand=demand))
    assert Scale.of(objective).may_be_inexact == may


def test_a_root_is_not_handed_to_a_method_that_was_not_compiled(branching, monkeypatch):
    monkeypatch.setattr(engines, "_LARGEST_BASIS", 0)
    result = cspbench.solve(branching)
    assert result.statistics["first_order_steps"] == 0 < result.nodes - 1


def test_towns_far_apart_are_split_on_how_often_they_are_entered():
    splits = Counter()
    for seed in range(30):
        rng = np.random.default_rng(seed)
        points = rng.integers(0, 2000, (7, 2)).repeat(12, axis=0) + rng.integers(
            0, [40, 500], (84, 2)
        )
        result = solve_and_verify(cspbench.Instance.from_coordinates(points, k=2, decimals=0))
        assert result.status == "optimal"
        nodes = json.loads(gzip.decompress(result.certificate))["nodes"]
        splits.update(split[0] for _, split in nodes if split)
    assert splits["crossings"] > 0


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_share_one_tree(branching, threads):
    result = solve_and_verify(branching, threads=threads)
    assert (result.status, result.lb, result.threads) == ("optimal", 5409, threads)


def test_a_fault_in_another_thread_ends_the_run(monkeypatch):
    follow = TreeSearch.follow

    def fail_elsewhere(search):
        if threading.current_thread() is not threading.main_thread():
            raise MemoryError
        follow(search)

    monkeypatch.setattr(TreeSearch, "follow", fail_elsewhere)
    with pytest.raises(MemoryError):
        cspbench.solve(cspbench.load("rat783", k=7), threads=2)


def test_a_short_tour_on_a_large_map_is_proved_in_few_passes():
    result = solve_and_verify(cspbench.load("att532", k=150))
    assert result.status == "optimal"
    assert result.statistics["passes"] < 20


def test_a_large_instance_that_is_stopped_certifies_a_bound(monkeypatch):
    def stop_when_close(incumbent, lb, nodes):
        report_bound(incumbent, lb, nodes)
        if lb > 0.9 * incumbent.length:
            incumbent.stop()

    report_bound = Incumbent.report_bound
    monkeypatch.setattr(Incumbent, "report_bound", stop_when_close)
    result = solve_and_verify(cspbench.load("rat783", k=11))
    assert 0.9 * result.ub < result.lb < result.ub


@pytest.mark.parametrize(("n", "k"), [(n, k) for n in (1, 2, 3, 4) for k in range(n)])
def test_the_smallest_instances(n, k):
    instance = random_instance(0, n=n, k=k)
    assert solve_and_verify(instance).lb == optimum(instance)


def test_the_tree_alone_agrees_with_scip(poor_heuristic):
    nodes = 0
    for seed in range(20):
        instance = random_instance(seed, n=32, k=1 + seed % 4)
        result = solve_and_verify(instance)
        assert result.lb == cspbench.solve(instance, "fvp", solver="scip").lb, instance.name
        nodes += result.nodes - 1
    assert nodes >= 6


@pytest.mark.parametrize("seed", range(10))
def test_tours_one_unit_apart_are_told_apart_at_the_largest_costs(seed, poor_heuristic):
    instance = random_instance(seed, n=7)
    noise = np.triu(np.random.default_rng(seed).integers(0, 3, (7, 7)), 1)
    costs = instance.costs * (999_999_990 // instance.costs.max()) + noise + noise.T
    instance = replace(instance, costs=costs)
    assert solve_and_verify(instance).lb == optimum(instance)


@pytest.mark.parametrize(("n", "k"), [(160, 0), (200, 1)])
def test_a_tour_of_many_edges_at_the_largest_costs_is_proved(n, k):
    costs = np.triu(np.random.default_rng(n).integers(900, 1000, (n, n)), 1)
    small, large = (cspbench.Instance.from_matrix((costs + costs.T) * f, k=k) for f in (1, 10**6))
    assert solve_and_verify(large).lb == 10**6 * cspbench.solve(small).lb


@pytest.mark.parametrize(
    ("name", "k", "best"),
    [("kroA200", 7, 13285), ("kroB200", 7, 13051), ("berlin52", 0, 7542), ("eil76", 0, 538)],
)
def test_proves_published_optima(name, k, best):
    result = solve_and_verify(cspbench.load(name, k=k))
    assert (result.status, result.lb) == ("optimal", best)


def test_the_seed_decides_the_search(branching):
    def trace(seed):
        result = cspbench.solve(branching, seed=seed, certify=True)
        return result.nodes, result.statistics["pivots"], result.tour, result.certificate

    assert trace(1) == trace(1) != trace(2)


def test_even_the_shortest_limit_gives_a_tour():
    result = solve_and_verify(cspbench.load("u574", k=7), time_limit=1e-6)
    assert result.status == "time_limit"
    assert result.tour


def test_a_search_that_is_stopped_anywhere_certifies_what_it_reached(branching, monkeypatch):
    whole, bounds = cspbench.solve(branching), set()
    assert whole.nodes > 1
    for allowed in range(0, 200, 7):
        ticks = iter(range(allowed, -1, -1))

        def tick(incumbent, ticks=ticks):
            if not next(ticks, 0):
                raise OutOfTimeError

        monkeypatch.setattr(Incumbent, "check_clock", tick)
        bounds.add(solve_and_verify(branching).lb)
    assert len(bounds) > 3
    assert min(bounds) < max(bounds) <= whole.ub == 5409


def test_a_tree_past_the_limits_certifies_a_lower_bound(branching, monkeypatch):
    monkeypatch.setattr("cspbench.proof.tree.DEEPEST_TREE", 0)
    result = cspbench.solve(branching, certify=True)
    assert check_certificate(branching, result.certificate).lb == result.root_lb < result.lb


def test_packed_steps_prove_the_same(branching, monkeypatch):
    monkeypatch.setattr("cspbench.priced.certify._LONGEST_PLAIN_STEP", 0)
    content = json.loads(gzip.decompress(solve_and_verify(branching).certificate))
    assert {type(step) for steps, _ in content["nodes"] for step in steps} == {str}
    assert_proves_no_more(branching, content)


def test_below_the_root_a_node_that_eliminates_nothing_has_a_step_only_as_a_leaf(
    branching, first_order, monkeypatch
):
    monkeypatch.setattr("cspbench.priced.tree.bounding._FEWER_AT_LAST", {True: 0, False: 0})
    monkeypatch.setattr("cspbench.priced.tree.bounding._FEWER", 0)
    monkeypatch.setattr(Passes, "_is_tailing_off", lambda passes: len(passes.values) > 8)
    _, *below = json.loads(gzip.decompress(solve_and_verify(branching).certificate))["nodes"]
    assert {(len(steps), split is None) for steps, split in below} == {(0, False), (1, True)}


def test_nothing_is_compiled_after_the_warm_up():
    script = """if True:
        import cspbench, numba.core.event, numpy
        from cspbench.priced.method import PRICED
        from cspbench.priced.incumbent import Incumbent, OutOfTimeError
        def solve_partly(instance, looks_at_the_clock):
            ticks = iter(range(looks_at_the_clock, 0, -1))
            def tick(incumbent):
                if not next(ticks, 0):
                    raise OutOfTimeError
            Incumbent.check_clock = tick
            cspbench.solve(instance)
        town = cspbench.load("eil51", k=5, demand=2, visit_cost=3, depot=1)
        PRICED.warm_up("cspbench", cspbench.load("kroA100", 7))
        PRICED.warm_up("cspbench", town)
        with numba.core.event.install_recorder("numba:compiler_lock") as recorder:
            for name, k in [("berlin52", 2), ("st70", 0), ("kroA100", 9), ("eil51", 35)]:
                cspbench.solve(cspbench.load(name, k=k), certify=True)
            cspbench.solve(town, certify=True)
        PRICED.warm_up("cspbench", cspbench.load("att532", 7))
        with numba.core.event.install_recorder("numba:compiler_lock") as later:
            solve_partly(cspbench.load("p654", k=9), 600)
            points = numpy.random.default_rng(0).random((1500, 2))
            solve_partly(cspbench.Instance.from_coordinates(points, k=3), 270)
        print(len(recorder.buffer) + len(later.buffer))
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "0\n"
