import numpy as np
import pytest

from cspbench.graphs.support import edge_keys
from cspbench.priced import network as networks
from cspbench.priced.cuts import inequalities, levels
from cspbench.priced.cuts.rows import pack
from cspbench.priced.lp import pricing
from cspbench.priced.lp.pricing import Prices, round_multipliers
from cspbench.priced.network import edges_among
from cspbench.priced.objectives.choice import objective_of
from cspbench.proof.units import SCALE
from tests.oracle import general_instance, road_instance
from tests.priced.points import sure

N = 40


@pytest.fixture(autouse=True)
def always_along_a_chain(monkeypatch):
    monkeypatch.setattr(networks, "_NEIGHBOURS", 6)
    monkeypatch.setattr(pricing, "_STEPS_FOR_A_WORD", 10**6)
    for name in ("_near_edges", "_near_arcs"):
        monkeypatch.delattr(pricing, name)


def by_chain_and_one_by_one(seed, limit):
    """Three words of shores, with weights of either sign."""
    instance = (road_instance if seed % 2 else general_instance)(seed, stops=N)
    objective, rng = objective_of(instance), np.random.default_rng(seed)
    network, shores = objective.network, [rng.permutation(N)[:size] for size in range(1, N - 1)] * 2
    cuts = [inequalities.connect(shore, sure(0), sure(1)) for shore in shores]
    cuts += [inequalities.few_crossings(sure(0), shore[::2].tolist(), 1) for shore in shores]
    if network.is_directed:
        cuts += [inequalities.flow(v, levels.first_outflow(network) + v) for v in range(N)]
    rows, pairs = pack(cuts), np.argwhere(np.ones((N, N)))
    multipliers = round_multipliers(rows, rng.random(len(cuts)) * instance.costs.mean() / 8)
    return (
        Prices(objective, np.arange(N), live, rows, multipliers, limit)
        for live in (None, edges_among(network, pairs))
    )


def listed(edges, reduced):
    return dict(zip(edge_keys(edges).tolist(), reduced.tolist(), strict=True))


@pytest.mark.parametrize("seed", range(6))
def test_each_pair_below_the_limit_gets_its_exact_price(seed):
    chained, whole = by_chain_and_one_by_one(seed, limit=2)
    is_below = whole.reduced <= 2 * SCALE
    expected = listed(whole.edges[is_below], whole.reduced[is_below])
    assert listed(chained.edges, chained.reduced) == expected != {}
    assert chained.bound <= whole.bound
    assert listed(*chained.below(2 * SCALE + 1, len(expected) + 1)) == expected
    assert chained.below(2 * SCALE + 1, len(expected)) is None


@pytest.mark.parametrize("seed", range(4))
def test_too_many_pairs_leave_the_cheapest_of_each_vertex_and_the_same_bound(seed, monkeypatch):
    monkeypatch.setattr(pricing, "_LISTED", 1)
    chained, whole = by_chain_and_one_by_one(seed, limit=10**7)
    found = listed(chained.edges, chained.reduced)
    assert found.items() < listed(whole.edges, whole.reduced).items()
    assert chained.bound == whole.bound
    for v in np.unique(whole.edges):
        least, exact = (p.reduced[(p.edges == v).any(axis=1)].min() for p in (chained, whole))
        assert least == exact
