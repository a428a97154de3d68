import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.priced import certify
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.proof.checker import Proved, check_certificate
from tests.oracle import optimum, random_instance

pytestmark = pytest.mark.filterwarnings("error")


def solve_and_verify(instance, **options):
    result = cspbench.solve(instance, certify=True, **options)
    assert check_certificate(instance, result.certificate) == Proved(result.lb, result.ub)
    return result


@pytest.fixture
def poor_heuristic(monkeypatch):
    """Leave one bad tour to start from. A good one would hide a bound that is too high."""

    def visit_all(heuristic, steps):
        costs = heuristic._network.costs
        tour = np.arange(len(costs))
        heuristic._offer(tour, int(costs[tour, np.roll(tour, 1)].sum()))

    monkeypatch.setattr(Heuristic, "from_scratch", visit_all)
    monkeypatch.setattr(Heuristic, "_anneal", lambda *arguments: None)


@pytest.fixture(scope="module")
def branching():
    return cspbench.load("berlin52", k=2)


def test_equals_brute_force():
    for seed in range(150):
        instance = random_instance(seed)
        result = solve_and_verify(instance)
        assert (result.status, result.ub) == ("optimal", optimum(instance)), instance.name


def test_equals_brute_force_without_the_heuristic(poor_heuristic):
    for seed in range(150, 300):
        instance = random_instance(seed)
        assert solve_and_verify(instance).lb == optimum(instance), instance.name


@pytest.mark.parametrize(("n", "k"), [(n, k) for n in (1, 2, 3, 4) for k in range(n)])
def test_the_smallest_instances(n, k):
    instance = random_instance(0, n=n, k=k)
    assert solve_and_verify(instance).lb == optimum(instance)


def test_the_tree_alone_agrees_with_scip(poor_heuristic):
    nodes = 0
    for seed in range(15):
        instance = random_instance(seed, n=32, k=1 + seed % 4)
        result = solve_and_verify(instance)
        assert result.lb == cspbench.solve(instance, "fvp", solver="scip", time_limit=60).lb, (
            instance.name
        )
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
    assert solve_and_verify(large, time_limit=60).lb == 10**6 * cspbench.solve(small).lb


@pytest.mark.parametrize(
    ("name", "k", "length"),
    [("kroA200", 7, 13285), ("kroB200", 7, 13051), ("berlin52", 0, 7542), ("eil76", 0, 538)],
)
def test_proves_published_optima(name, k, length):
    result = solve_and_verify(cspbench.load(name, k=k))
    assert (result.status, result.lb) == ("optimal", length)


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
    assert max(bounds) <= whole.ub


def test_a_tree_past_the_limits_certifies_a_lower_bound(branching, monkeypatch):
    monkeypatch.setattr(certify, "DEEPEST_TREE", 0)
    result = cspbench.solve(branching, certify=True)
    assert check_certificate(branching, result.certificate).lb == result.root_lb < result.lb


def test_nothing_is_compiled_after_the_warm_up():
    script = """if True:
        import cspbench, numba.core.event
        from cspbench.priced.method import PRICED
        PRICED.warm_up("cspbench", 200)
        with numba.core.event.install_recorder("numba:compiler_lock") as recorder:
            for name, k in [("berlin52", 2), ("st70", 0), ("kroA150", 9), ("eil51", 35)]:
                cspbench.solve(cspbench.load(name, k=k), certify=True)
        print(len(recorder.buffer))
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "0\n"
