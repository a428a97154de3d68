from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from cspbench.graphs.support import build_support
from cspbench.priced.cuts.requirements import Regions, Requirements
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import build_network
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.separation.blossoms import blossom_cuts
from cspbench.priced.separation.separator import Separator
from tests.oracle import feasible_tours, random_instance
from tests.priced.points import (
    as_matrix,
    left_side,
    quiet_context,
    random_point,
    tour_point,
)

TRIANGLES = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]
PRISM = np.array([*TRIANGLES, (0, 3), (1, 4), (2, 5)], np.uint16), np.array([0.5] * 6 + [1.0] * 3)


def separate(instance, edges, x, region=None):
    network, rng, regions = build_network(instance), np.random.default_rng(0), Regions(instance.n)
    incumbent = Incumbent(network.costs, quiet_context())
    Heuristic(network, rng, incumbent.offer).from_scratch(0)
    relaxation = Relaxation(network.costs, edges, np.ones(len(edges), bool), 1e-7)
    relaxation.add_edges(np.arange(len(edges)))
    relaxation.lp.x[:] = x
    facts = frozenset([regions.anchor(region)] if region else [])
    required = Requirements.under(facts, network, regions)
    return Separator(network, incumbent, rng).separate(relaxation, required, 1e-3)


def test_every_cut_is_violated_and_holds_for_every_tour(monkeypatch):
    monkeypatch.setattr("cspbench.priced.separation.separator._FEW", 1000)  # try all
    families = Counter()
    for seed in range(60):
        instance, rng = random_instance(seed, n=6 + seed % 2), np.random.default_rng(seed)
        region = (0, 4) if seed % 3 == 0 else None
        cuts = []
        for edges, x in [PRISM, *(random_point(instance.n, rng) for _ in range(4))]:
            x = x * (rng.uniform(0.2, 1.6, len(x)) if rng.random() < 0.3 else 1)
            matrix = as_matrix(build_support(instance.n, edges, x))
            for cut in separate(instance, edges, x, region):
                assert left_side(cut, matrix) < cut.rhs
                families[cut.family, bool(cut.needs)] += 1
                cuts.append(cut)
        rows, is_local = pack(cuts), np.array([bool(cut.needs) for cut in cuts], bool)
        for tour in feasible_tours(instance, fewest=3):
            applies = ~is_local | bool(region and set(region) & set(tour))
            assert (violations(rows, tour_point(instance.n, tour))[applies] <= 0).all()
    assert {family for family, _ in families} == {"cover", "degree", "edge", "connect", "blossom"}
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
