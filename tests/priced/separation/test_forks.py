import gzip
from collections import Counter

import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support
from cspbench.priced.scale import Scale
from cspbench.priced.separation.forks import Forks
from cspbench.proof.claim import Claim
from cspbench.proof.families import Families
from tests.priced.points import (
    all_edges,
    as_matrix,
    assert_no_tour_violates,
    left_side,
    random_point,
    required_of,
)
from tests.proof.forge import ample_allowance, equal_costs, members, with_homes


def search(instance, edges, x, seed=0, region=None):
    n, required = instance.stops, required_of(instance, region)
    point = build_support(n, np.array(edges, np.uint16), np.array(x))
    tempting = build_support(n, all_edges(n), np.ones(len(all_edges(n))))
    return Forks(required, point, tempting, 0.01, np.random.default_rng(seed)), as_matrix(point)


def test_three_sets_that_each_have_their_flow_need_a_fork():
    # Stop 3 is in all three sets, and each of 0, 1 and 2 is in two.
    homes = ([1, 2, 3], 1), ([0, 2, 3], 1), ([0, 1, 3], 1)
    instance = with_homes(equal_costs(5, 1), *homes, required=(4,))
    edges = [(0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4)]
    forks, matrix = search(instance, edges, [1 / 3] * 3 + [5 / 6] * 3)
    assert all(matrix[np.ix_(s, np.setdiff1d(range(5), s))].sum() > 1.999 for s, _ in homes)
    cut, *_ = (cut for _ in range(9) for cut in forks.forks([]))
    core, parts, _ = cut.arguments
    assert (core, sorted(part for part, _ in parts)) == ([3], [[0], [1], [2]])
    assert cut.rhs - left_side(cut, matrix) == pytest.approx(0.5)
    assert_no_tour_violates([cut], instance)


@pytest.mark.parametrize(
    ("size", "demand", "core", "waived"), [(6, 2, [0, 1, 2], []), (7, 3, [1, 2], [6])]
)
def test_a_ramp_cuts_off_several_visits_on_a_rare_path(size, demand, core, waived):
    instance = with_homes(equal_costs(8, 1), (range(size), demand), required=(7,))
    path = [(0, 7), (0, 1), (1, 2), (2, 6), (6, 7)]
    calls = [(v, end) for v in (3, 4, 5) for end in (6, 7)]
    x = [0.55] * 4 + [0.7] + [0.25] * 6
    cuts = [cut for seed in range(9) for cut in search(instance, path + calls, x, seed)[0].ramps()]
    assert (core, waived) in [(cut.arguments[0], cut.arguments[3]) for cut in cuts]
    assert_no_tour_violates(cuts, instance)


def test_going_to_and_fro_between_two_stops_earns_no_more_than_two_visits():
    instance = with_homes(equal_costs(8, 1), (range(6), 3), required=(7,))
    edges = [(0, 1), (2, 3), (4, 5), *((v, 6) for v in range(6)), (6, 7)]
    forks, matrix = search(instance, edges, [0.7] * 3 + [0.35] * 6 + [2])
    cuts = [cut for _ in range(9) for cut in forks.ramps()]
    paired = max(cuts, key=lambda cut: len(cut.arguments[-1]))
    assert sorted(paired.arguments[-1]) == [[v, v ^ 1] for v in range(6)]
    assert paired.rhs - left_side(paired, matrix) == pytest.approx(1.8)
    assert_no_tour_violates(cuts, instance)


def assert_the_checker_derives(cut, instance):
    core, _, _, waived, pairs = cut.arguments
    home, required_stop = 2 * instance.n - 1, 2 * instance.n
    families = Families(Claim(instance, 0), [list(instance.required)], ample_allowance())
    derived = families.derive(["ramp", core, home, required_stop, waived, pairs])
    assert derived.rhs == cut.rhs
    for u, v in all_edges(instance.stops).tolist():
        weight = sum(w for w, s in derived.terms if (u in members(s)) != (v in members(s)))
        matrix = np.zeros((instance.stops, instance.stops))
        matrix[u, v] = matrix[v, u] = 1
        assert left_side(cut, matrix) == weight


def test_ramps_hold_for_every_tour_and_are_those_that_the_checker_derives():
    kinds = set()
    for seed in range(150):
        instance = with_homes(equal_costs(7, 1), (range(5), 2 + seed % 3), required=(6,))
        edges, x = random_point(7, np.random.default_rng(seed))
        cuts = search(instance, edges, x, seed)[0].ramps()
        for cut in cuts:
            assert_no_tour_violates([cut], instance)
            assert_the_checker_derives(cut, instance)
            kinds.add((bool(cut.arguments[0]), bool(cut.arguments[-1])))
    assert kinds == {(True, True), (True, False), (False, True)}


def test_every_cut_is_violated_and_holds_for_every_tour():
    found = Counter()
    for seed in range(60):
        rng, region, cuts = np.random.default_rng(seed), (0, 4) if seed % 2 else None, []
        homes = [(rng.choice(6, 3, replace=False), 1) for _ in range(5)]
        homes += [(rng.choice(6, 5, replace=False), rng.integers(2, 5))] * (seed % 3 == 0)
        instance = with_homes(equal_costs(7, 1), *homes, required=(6,))
        for _ in range(6):
            edges, x = random_point(7, rng)
            forks, matrix = search(instance, edges, x * rng.uniform(0.4, 1), seed, region)
            new = forks.forks(cuts) + forks.ramps()
            assert all(left_side(cut, matrix) < cut.rhs for cut in new)
            cuts += new
        found.update((cut.family, bool(cut.needs)) for cut in cuts)
        assert_no_tour_violates(cuts, instance, region)
    assert {("fork", False), ("fork", True), ("ramp", False)} <= set(found)


@pytest.mark.parametrize(("demand", "family"), [(1, "fork"), (3, "ramp")])
def test_the_checker_accepts_them_and_the_optimum_stands(monkeypatch, demand, family):
    points = np.random.default_rng(1).integers(0, 1000, (70, 2))
    instance = cspbench.Instance.from_coordinates(
        points, k=4 + demand, decimals=0, demand=demand, skip_unreachable=True
    )
    with monkeypatch.context() as patch:
        patch.setattr(Forks, "ramps", lambda _: [])
        optimum = cspbench.solve(instance).ub
    monkeypatch.setattr(Scale, "has_forks", True)
    result = cspbench.solve(instance, certify=True)
    assert f'["{family}",'.encode() in gzip.decompress(result.certificate)
    assert cspbench.verify(instance, result.certificate).lb == optimum
