from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support
from cspbench.priced.separation.blossoms import blossom_cuts
from cspbench.priced.separation.halving import halved_cuts
from cspbench.priced.separation.separator import Separator
from tests.oracle import general_instance, random_instance
from tests.priced.points import (
    PRISM,
    as_matrix,
    assert_no_tour_violates,
    left_side,
    random_point,
    relaxation_at,
    required_of,
    with_a_tour,
)


def separate(instance, edges, x, region=None, is_exact=True, is_quick=False):
    _, incumbent, _ = with_a_tour(instance)
    incumbent.keep(np.arange(3), 100)
    relaxation = relaxation_at(instance, edges, x)
    relaxation.is_exact = is_exact
    separator = Separator(incumbent, np.arange(instance.stops), np.random.default_rng(0))
    arguments = relaxation, required_of(instance, region), 1e-3
    return separator.quickly(*arguments, True) if is_quick else separator.separate(*arguments)


def test_every_cut_is_violated_and_holds_for_every_tour(monkeypatch):
    monkeypatch.setattr("cspbench.priced.separation.separator._FEW", 1000)  # try all
    monkeypatch.setattr("cspbench.priced.separation.connectivity._HORIZON", 2)
    families = Counter()
    for seed in range(100):
        n, rng = 6 + seed % 2, np.random.default_rng(seed)
        instance = general_instance(seed, stops=n) if seed > 40 else random_instance(seed, n=n)
        region, cuts = (0, 4) if seed % 3 == 0 else None, []
        for edges, x in [PRISM, *(random_point(n, rng) for _ in range(4))]:
            x = x * (rng.uniform(0.2, 1.6, len(x)) if rng.random() < 0.3 else 1)
            matrix = as_matrix(build_support(n, edges, x))
            for cut in separate(
                instance, edges, x, region, is_exact=seed % 4 > 0, is_quick=seed % 8 == 0
            ):
                assert left_side(cut, matrix) < cut.rhs
                families[cut.family, bool(cut.needs)] += 1
                cuts.append(cut)
        assert_no_tour_violates(cuts, instance, region)
    assert {family for family, _ in families} == {
        *("cover", "degree", "edge", "once"),
        *("connect", "blossom", "rounded", "ramp"),
    }
    assert families["connect", True] > 0


def test_a_violated_cut_between_cover_sets_is_found_when_a_vertex_is_whole():
    checked = 0
    for seed in range(150):
        instance, rng = random_instance(seed, n=7, k=1), np.random.default_rng(seed)
        edges, x = random_point(7, rng)
        point = build_support(7, edges, x)
        matrix, covers = as_matrix(point), instance.covers
        shores = [np.isin(range(7), s) for size in (1, 2, 3) for s in combinations(range(7), size)]
        if point.y.max() > 1 - 1e-9 and any(
            matrix[shore][:, ~shore].sum() < 1.99
            for shore in shores
            if not covers[shore].any(axis=0).all() and not covers[~shore].any(axis=0).all()
        ):
            checked += 1
            assert {"connect", "cover"} & {cut.family for cut in separate(instance, edges, x)}
    assert checked > 20


def test_the_prism_violates_a_blossom():
    point = build_support(6, *PRISM)
    cut = blossom_cuts(point, 0.05)[0]
    assert cut.arguments == ([0, 1, 2], [(0, 3), (1, 4), (2, 5)])
    assert cut.rhs - left_side(cut, as_matrix(point)) == pytest.approx(1)


def test_an_odd_ring_of_cover_sets_needs_more_than_half_of_its_vertices():
    cover = {v: [(v + 1) % 5] for v in range(5)}
    instance = cspbench.Instance.from_matrix(1 - np.eye(5), cover=cover)
    required = required_of(instance)
    [cut] = halved_cuts(required, np.full(5, 0.5), 0.05)
    assert (cut.code.reshape(-1, 3).tolist(), cut.rhs) == ([[1, 1, v] for v in range(5)], 6)
