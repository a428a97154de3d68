import gzip
import json
from dataclasses import replace

import numpy as np
import pytest

from cspbench.proof import checker
from cspbench.proof.allowance import BATCH, TERM, Allowance
from cspbench.proof.anchors import CheckedAnchors
from cspbench.proof.checker import check_certificate, claim_of
from cspbench.proof.families import DerivedCut, shore_of
from cspbench.proof.prices import ReducedCosts
from tests.proof.forge import (
    LEAF,
    NO_CUTS,
    ample_allowance,
    certificate,
    check,
    equal_costs,
    refusal,
    step,
    with_homes,
)

FAULT = "it asks for more work than the limit for its size"
N = 100
INSTANCE = with_homes(equal_costs(N, 1), (range(N), 3))
EVERY_STOP = INSTANCE.n + N


def test_the_allowance_grows_with_the_file_and_the_instance():
    allowance = Allowance(3, with_homes(equal_costs(5, 1)))
    allowance.spend(3 * 10_000)
    allowance.spend(5 * 5 * 20)
    assert refusal(allowance.spend, 1) == FAULT


def splits(split, count):
    return [[[], split], LEAF] * count + [LEAF]


@pytest.mark.parametrize(
    ("lb", "nodes", "cuts"),
    [
        pytest.param(N, [[[NO_CUTS] * 200, None]], [], id="steps over many edges"),
        pytest.param(0, splits(["edge", 0, 1], 190), [], id="splits of every edge"),
        pytest.param(0, [LEAF], [["connect", [0], 0, EVERY_STOP]] * 1000, id="large anchors"),
        pytest.param(0, [LEAF], [["few", 0, 0]] * 1000, id="large regions"),
        pytest.param(
            N,
            [[[step(dict.fromkeys(range(200), 0))] * 9, None]],
            [["cover", EVERY_STOP]] * 200,
            id="long cuts",
        ),
    ],
)
def test_a_short_file_cannot_ask_for_a_long_check(monkeypatch, lb, nodes, cuts):
    # With the true allowance, each would run for up to a second before it is stopped.
    monkeypatch.setattr("cspbench.proof.allowance.WORK_FOR_A_BYTE", 10)
    content = certificate(INSTANCE, lb, nodes, cuts, [list(range(N))])
    data = gzip.compress(json.dumps(content).encode(), 1)
    assert refusal(check_certificate, INSTANCE, data).endswith(FAULT)


def test_even_the_smallest_splits_count(monkeypatch):
    monkeypatch.setattr("cspbench.proof.allowance.WORK_FOR_A_BYTE", 10)
    small = with_homes(equal_costs(3, 1), (range(3), 3))
    content = certificate(small, 0, splits(["crossings", 0, 0], 20), regions=[[0]])
    assert refusal(check, small, content).endswith(FAULT)


def spent(allowance):
    return ample_allowance().work - allowance.work


@pytest.mark.parametrize(("count", "batches"), [(64, 1), (65, 2)])
def test_pricing_counts_each_term_and_each_edge_for_every_64_shores(count, batches):
    allowance, shores = ample_allowance(), [(1, shore_of([0, v])) for v in range(1, count + 1)]
    prices = ReducedCosts(claim_of(INSTANCE, 0), [(DerivedCut(shores, 0), 1)], allowance)
    assert spent(allowance) == (so_far := BATCH + N + count * (TERM + 2))
    prices.edges_below(0)
    assert spent(allowance) == (so_far := so_far + N * N)
    prices.reduced(np.array([[0, 1, 2], [3, 4, 5]], np.int16))
    assert spent(allowance) == so_far + (1 + batches) * (BATCH + N + 3)


def test_pricing_counts_each_group_that_may_be_missed():
    allowance = ample_allowance()
    ReducedCosts(claim_of(INSTANCE, 0), [(DerivedCut([], 0, misses=((1, N),) * 3), 1)], allowance)
    assert spent(allowance) == BATCH + N + 3 * TERM


def test_a_region_is_weighed_once_and_only_if_it_is_an_anchor():
    instance = replace(
        INSTANCE,
        covers=np.ones((N, N), bool),
        demands=np.arange(N),
        budget=0,
        weights=np.ones(N, int),
    )
    allowance = ample_allowance()
    anchors = CheckedAnchors(claim_of(instance, 1), [[0, 1, 2], [3]], allowance)
    assert anchors[2 * N] is anchors[2 * N]
    assert spent(allowance) == BATCH + (N + 3 * N) // 16 + 2 * 3 * TERM


def test_a_split_counts_the_edges_that_it_goes_through(monkeypatch):
    allowance = ample_allowance()
    monkeypatch.setattr(checker, "Allowance", lambda size, problem: allowance)
    nodes = [[[], ["edge", 0, 1]], [[], ["edge", 0, 2]], LEAF, LEAF, LEAF]
    check(INSTANCE, certificate(INSTANCE, 0, nodes))
    assert spent(allowance) == 2 * BATCH + N * N + N + (N * (N - 1) // 2 - 1)
