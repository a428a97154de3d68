from itertools import compress

import numpy as np
import pytest

from cspbench.graphs.support import sorted_edges
from cspbench.jit.lanes import aligned_zeros
from cspbench.priced.cuts.rows import pack
from cspbench.priced.lp.first_order.matrix import build_matrix
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.first_order.steps import Scratch, products
from cspbench.priced.lp.relaxation import LpVariant
from cspbench.priced.lp.simplex.relaxation import SimplexRelaxation
from tests.oracle import random_instance
from tests.priced.points import all_edges, dense, frame_of, valid_cuts


def solved(relaxation, cuts, times=1):
    relaxation.add_edges(relaxation.live)
    relaxation.add_cuts(cuts)
    for _ in range(times):
        while relaxation.solve(1e9) is None:
            pass
    return relaxation


def values(relaxation, trials):
    return [probe.value for probe in relaxation.probe(trials, 1e9, False)]


def test_products_equal_those_of_the_matrix():
    rng, edges = np.random.default_rng(0), all_edges(9)
    instance = random_instance(0, n=9)
    cuts, frame = valid_cuts(instance, rng, shores=200), frame_of(instance)
    matrix, expected = build_matrix(frame, pack(cuts), edges), dense(cuts, 9)
    x, y = rng.random(len(edges), np.float32), rng.random(len(cuts), np.float32)
    scratch = Scratch(aligned_zeros(matrix.slots), aligned_zeros(matrix.slots))
    by_row, by_column = products(matrix, x, y, scratch)
    assert by_row == pytest.approx(expected @ x, abs=1e-3)
    assert by_column == pytest.approx(y @ expected, abs=1e-3)


@pytest.mark.parametrize("seed", [0, 3, 4, 5])
def test_its_bound_and_its_probes_near_those_of_the_simplex_method(seed):
    instance, edges = random_instance(seed, n=25, k=2), sorted_edges(all_edges(25))
    cuts = valid_cuts(instance, np.random.default_rng(seed), 80)
    exact = solved(SimplexRelaxation(frame_of(instance), edges), cuts)
    near = solved(FirstOrderRelaxation(frame_of(instance), edges), cuts, times=8)
    assert near.lp_value == pytest.approx(exact.lp_value, rel=0.005)
    assert near.price(0)[0].value >= 0.995 * exact.lp_value
    assert near.snapshot()().x.tolist() == near.x.tolist()
    trial = LpVariant(1.0 * (exact.x < exact.x.max()), np.ones(len(exact.cuts), bool))
    expected = values(exact, [trial])
    assert values(near, [trial]) == pytest.approx(expected, rel=0.1, abs=0.5)


def test_a_probe_is_the_same_in_any_lane_and_beside_any_others():
    rng, instance = np.random.default_rng(0), random_instance(0, n=25, k=2)
    frame, edges = frame_of(instance), sorted_edges(all_edges(25))
    near = solved(FirstOrderRelaxation(frame, edges), valid_cuts(instance, rng, 80), times=8)
    trials = [
        LpVariant(1.0 * (rng.random(len(edges)) < 0.9), rng.random(len(near.cuts)) < 0.8)
        for _ in range(20)
    ]
    together = values(near, trials)
    alone = [values(near, [trial])[0] for trial in trials]
    assert together == pytest.approx(alone, rel=0.005)
    assert max(alone) > 1.1 * min(alone)


def test_a_full_probe_ends_in_a_solution_of_its_own_variant():
    rng, instance = np.random.default_rng(0), random_instance(0, n=25, k=2)
    frame, edges = frame_of(instance), sorted_edges(all_edges(25))
    near = solved(FirstOrderRelaxation(frame, edges), valid_cuts(instance, rng, 80), times=8)
    trials = [
        LpVariant(1.0 * (rng.random(len(edges)) < 0.7), rng.random(len(near.cuts)) < 0.8)
        for _ in range(20)
    ]
    for (upper, holds), probe in zip(trials, list(near.probe(trials, 1e9, False)), strict=True):
        end = probe.end()
        assert end.cuts == list(compress(near.cuts, holds))
        assert not end.x[upper == 0].any()
        end.start_from(end.x, end._y)
        assert end.lp_value == pytest.approx(probe.value, rel=0.002)


def test_margins_leave_the_bound_once_the_errors_are_gone():
    instance, edges = random_instance(0, n=25, k=2), sorted_edges(all_edges(25))
    cuts = valid_cuts(instance, np.random.default_rng(0), 80)
    near = solved(FirstOrderRelaxation(frame_of(instance), edges), cuts)
    x = near.x.astype(np.float32)
    whole = near._scaling.margins(x, np.inf) @ x
    assert 0 < near._scaling.margins(x, whole) @ x < whole / 2
    assert not near._scaling.margins(x, 0).any()
