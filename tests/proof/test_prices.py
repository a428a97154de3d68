import numpy as np
import pytest

from cspbench.problem.model import NO_ROAD
from cspbench.proof import claim
from cspbench.proof.claim import Claim
from cspbench.proof.families import DerivedCut, shore_of
from cspbench.proof.prices import ReducedCosts
from cspbench.proof.units import LARGEST_LOAD, SCALE
from tests.proof.forge import ample_allowance, equal_costs, members, refusal, with_homes

N = 11


def random_prices(rng, cuts, largest, is_one_way):
    """Return prices, the edges, and their reduced costs by definition in unbounded integers."""
    costs = np.triu(rng.integers(0, 100, (N, N)), 1)
    costs += np.tril(rng.integers(NO_ROAD, 3, (N, N)), -1) if is_one_way else costs.T
    instance = with_homes(costs, visit_costs=rng.integers(0, 9, N))
    edges = np.argwhere(costs - np.eye(N) >= 0 if is_one_way else ~np.tri(N, dtype=bool))
    weighted = []
    for _ in range(cuts):
        shores = [rng.permutation(N)[: rng.integers(N)].tolist() for _ in range(3)]
        terms = [(int(rng.integers(-2, 3)), shore_of(shore)) for shore in shores]
        flow = int(rng.integers(N)) if is_one_way else None
        cut = DerivedCut(terms, int(rng.integers(-4, 5)), flow=flow)
        weighted.append((cut, int(rng.integers(largest))))
    fees = instance.visit_costs.tolist()
    charges = [(m * w, {*members(shore)}) for cut, m in weighted for w, shore in cut.terms]
    expected = [
        SCALE * int(costs[u, v])
        + SCALE * (fees[u] + fees[v]) // 2
        - sum(weight for weight, shore in charges if (u in shore) != (v in shore))
        - sum(m * ((cut.flow == u) - (cut.flow == v)) for cut, m in weighted)
        for u, v in edges.tolist()
    ]
    found = ReducedCosts(Claim(instance, 0), weighted, ample_allowance())
    assert found.constant == sum(multiplier * cut.rhs for cut, multiplier in weighted)
    return found, edges.T.astype(np.int16), expected


@pytest.mark.parametrize("is_one_way", [False, True])
@pytest.mark.parametrize("block", [20, 1 << 20])
def test_reduced_costs_are_exact(monkeypatch, block, is_one_way):
    monkeypatch.setattr(claim, "_BLOCK", block)
    rng = np.random.default_rng(0)
    for cuts, largest in [(0, 1), (4, 3), (90, LARGEST_LOAD >> 7)]:
        found, edges, expected = random_prices(rng, cuts, largest, is_one_way)
        assert found.reduced(edges).tolist() == expected
        assert found.reduced(edges[:, :0]).tolist() == []


@pytest.mark.parametrize("is_one_way", [False, True])
@pytest.mark.parametrize("block", [1, 25, 1 << 20])
def test_no_edge_below_a_limit_is_missed_or_listed_twice(monkeypatch, block, is_one_way):
    monkeypatch.setattr(claim, "_BLOCK", block)
    rng = np.random.default_rng(1)
    for cuts in (1, 2, 5):
        found, edges, expected = random_prices(rng, cuts, 30 * SCALE, is_one_way)
        everything = edges.T.tolist()
        for edge, reduced in list(zip(everything, expected, strict=True))[cuts::7]:
            listed = found.edges_below(reduced + 1).T.tolist()
            assert listed.count(edge) == 1
            assert all(pair in everything for pair in listed)


def of_terms(*terms):
    cut = DerivedCut([(weight, shore_of(shore)) for weight, shore in terms], 0)
    return ReducedCosts(Claim(with_homes(equal_costs(4, 1)), 0), [(cut, 1)], ample_allowance())


def test_an_edge_is_listed_only_if_the_shores_at_its_ends_can_bring_it_below():
    found = of_terms((5, [0]), (1, [0, 1]), (-9, [2, 3]))
    assert found.edges_below(SCALE - 7).T.tolist() == []
    assert found.edges_below(SCALE - 6).T.tolist() == [[0, 1]]
    assert len(found.edges_below(SCALE).T) == 5


def test_the_load_at_a_stop_is_limited():
    fault, half = "the multipliers are too large for exact 64-bit arithmetic", LARGEST_LOAD // 2
    assert refusal(of_terms, (LARGEST_LOAD, [0]), (-LARGEST_LOAD, [1])) is None
    assert refusal(of_terms, (half, [0]), (-half, [0, 1])) is None
    assert refusal(of_terms, (half, [0]), (-half - 1, [0, 1])) == fault
    assert refusal(of_terms, (-(1 << 70), [0])) == fault


def test_a_flow_counts_in_the_load():
    def with_flow(multiplier):
        weighted = [
            (DerivedCut([(-1, shore_of([0]))], 0), 1),
            (DerivedCut([], 0, flow=0), multiplier),
        ]
        return refusal(
            ReducedCosts, Claim(with_homes([[0, 1], [2, 0]]), 0), weighted, ample_allowance()
        )

    assert with_flow(LARGEST_LOAD - SCALE) is None
    assert with_flow(LARGEST_LOAD - SCALE + 1) == with_flow(1 << 70)
    assert with_flow(1 << 70) == "the multipliers are too large for exact 64-bit arithmetic"


def test_the_load_counts_each_of_many_shores_once():
    shores = [(LARGEST_LOAD // 128, shore_of([0, v])) for v in range(1, 129)]
    claim = Claim(with_homes(equal_costs(129, 1)), 0)
    assert refusal(ReducedCosts, claim, [(DerivedCut(shores, 0), 1)], ample_allowance()) is None


def test_a_stops_own_weight_is_exact_past_the_precision_of_floats():
    weight = (1 << 56) + 1
    assert of_terms((weight, [0])).reduced(np.array([[0], [1]])).tolist() == [SCALE - weight]
