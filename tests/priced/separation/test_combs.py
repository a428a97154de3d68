import gzip
from collections import Counter

import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support
from cspbench.priced.cuts import inequalities
from cspbench.priced.scale import Scale
from cspbench.priced.separation import separator
from cspbench.priced.separation.combs.search import Combs
from tests.oracle import general_instance, random_instance
from tests.priced.points import (
    PRISM,
    all_edges,
    as_matrix,
    assert_no_tour_violates,
    left_side,
    required_of,
)
from tests.proof.forge import equal_costs, with_homes


def search(instance, edges, x, known=(), seed=0, tempting=None):
    """Return the combs with their violations."""
    n, rng = instance.stops, np.random.default_rng(seed)
    point = build_support(n, np.array(edges, np.uint16), np.array(x, float))
    columns = all_edges(n) if tempting is None else np.array(tempting, np.uint16)
    tempting = build_support(n, columns, np.ones(len(columns)))
    combs = Combs(required_of(instance), point, tempting, np.arange(n), rng)
    cuts = combs.cuts(known, np.arange(n), 0.05)
    return [(cut, cut.rhs - left_side(cut, as_matrix(point))) for cut in cuts]


def first_found(*arguments, **options):
    return next(found for seed in range(50) for found in search(*arguments, seed=seed, **options))


def blurred_prism():
    """Each corner is a cover set of two stops, which share its edges. No edge has over 1/4."""
    instance = with_homes(equal_costs(12, 1), *(([v, v + 6], 1) for v in range(6)))
    edges = [(u + a, v + b) for u, v in PRISM[0].tolist() for a in (0, 6) for b in (0, 6)]
    required = required_of(instance)
    known = [required.entry_cut(index) for index in range(6)]
    return instance, edges, PRISM[1].repeat(4) / 4, known


def test_a_prism_of_cover_sets_violates_a_comb_though_it_has_no_whole_edge():
    cut, violation = first_found(*blurred_prism())
    handle, teeth = cut.arguments
    assert handle in ([0, 1, 2, 6, 7, 8], [3, 4, 5, 9, 10, 11])
    assert sorted(tooth for tooth, _, _ in teeth) == [[v, v + 3, v + 6, v + 9] for v in range(3)]
    assert violation == pytest.approx(1)


def test_without_shores_around_the_sets_it_has_no_teeth():
    assert search(*blurred_prism()[:3]) == []


def test_an_unvisited_stop_goes_where_its_tempting_edges_lead():
    cut, _ = first_found(random_instance(0, n=7, k=2), *PRISM, tempting=[(0, 6), (3, 6)])
    assert [0, 3, 6] in [tooth for tooth, _, _ in cut.arguments[1]]


def test_a_comb_of_the_lp_follows_the_point(monkeypatch):
    instance = random_instance(0, n=7, k=2)
    anchors = required_of(instance).anchors
    teeth = [([v, v + 3], anchors[v], anchors[v + 3]) for v in range(3)]
    old = inequalities.comb([0, 1, 2], teeth)
    edges = [*(edge for edge in PRISM[0].tolist() if edge != [0, 3]), (0, 6), (3, 6)]
    monkeypatch.setattr(Combs, "_new", lambda *_: [])
    [(cut, violation)] = search(instance, edges, [0.5] * 6 + [1] * 4, [old])
    assert cut.arguments[1][0][0] == [0, 3, 6]
    assert violation == pytest.approx(1)


def test_every_comb_is_violated_and_holds_for_every_tour():
    kinds = Counter()
    for seed in range(120):
        rng, cuts = np.random.default_rng(seed), []
        instance = general_instance(seed, stops=7) if seed % 2 else random_instance(seed, n=7, k=0)
        required = required_of(instance)
        known = [required.entry_cut(index) for index in range(len(required.demands))]
        for _ in range(4):
            edges = np.vstack((rng.permutation(7)[PRISM[0]], rng.permutation(7)[:2]))
            x = np.append(PRISM[1] * rng.uniform(0.95, 1, 9), 0.05)
            for cut, violation in search(instance, edges, x, known + cuts, seed):
                assert violation > 0.05
                kinds.update(anchor.kind for _, *pair in cut.arguments[1] for anchor in pair)
                cuts.append(cut)
        assert_no_tour_violates(cuts, instance)
    assert len(kinds) == 2


@pytest.mark.parametrize(
    "options",
    [{}, {"demand": 2, "skip_unreachable": True}, {"depot": 1, "open": True}],
    ids=["plain", "demands", "path"],
)
def test_the_checker_accepts_them_and_the_optimum_stands(monkeypatch, options):
    instance = cspbench.load("st70", k=1, **options)
    optimum = cspbench.solve(instance).ub
    monkeypatch.setattr(Scale, "has_combs", True)
    monkeypatch.setattr(separator, "_FOR_COMBS", 1)
    monkeypatch.setattr(separator, "_GAP_FOR_COMBS", 0)
    result = cspbench.solve(instance, certify=True)
    assert b'["comb",' in gzip.decompress(result.certificate)
    assert cspbench.verify(instance, result.certificate).lb == optimum
