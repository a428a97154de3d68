"""Fractional points and searches, for the tests of CSP-Priced's parts."""

import math

import numpy as np

from cspbench.contract import Context
from cspbench.graphs.support import build_support, tour_edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchor, AnchorKind, Anchors, stop_anchor
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.frame import LpFrame
from cspbench.priced.lp.simplex.relaxation import SimplexRelaxation
from cspbench.priced.objectives.choice import objective_of
from cspbench.priced.primal.heuristic import Heuristic
from tests.oracle import feasible_tours

TRIANGLES = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]
PRISM = np.array([*TRIANGLES, (0, 3), (1, 4), (2, 5)], np.uint16), np.array([0.5] * 6 + [1.0] * 3)


def all_edges(n):
    return np.column_stack(np.triu_indices(n, 1)).astype(np.uint16)


def tour_point(n, tour):
    return build_support(n, tour_edges(np.array(tour)), np.ones(len(tour)))


def as_matrix(point):
    matrix = np.zeros((len(point.y), len(point.y)))
    np.add.at(matrix, (point.head[point.twin], point.head), point.x)
    return matrix


def left_side(cut, matrix):
    """Evaluate a cut from its definition, on a symmetric matrix."""
    code, total = cut.code.tolist(), 0
    while code:
        weight, size, *rest = code
        inside, code = np.isin(np.arange(len(matrix)), rest[:size]), rest[size:]
        total += weight * matrix[inside][:, ~inside].sum()
    return total


def random_point(n, rng):
    """A blend of a few cycles, which need not cover anything."""
    shares = rng.dirichlet(np.ones(3))
    cycles = [tour_edges(rng.permutation(n)[: rng.integers(3, n + 1)]) for _ in shares]
    x = np.concatenate([np.full(len(c), share) for c, share in zip(cycles, shares, strict=True)])
    edges, places = np.unique(np.concatenate(cycles), axis=0, return_inverse=True)
    return edges, np.bincount(places.ravel(), x)


def assert_no_tour_violates(cuts, instance, region=None):
    rows, is_local = pack(cuts), np.array([bool(cut.needs) for cut in cuts], bool)
    for tour in feasible_tours(instance, fewest=3):
        applies = ~is_local | bool(region and set(region) & set(tour))
        assert (violations(rows, tour_point(instance.stops, tour))[applies] <= 0).all()


def quiet_context(seed=0):
    return Context(deadline=math.inf, seed=seed, solver="", certify=False, report=lambda **_: None)


def network_of(instance):
    return objective_of(instance).network


def required_of(instance, region=None):
    anchors = Anchors(network_of(instance))
    return Requirements.under(frozenset([anchors.region(region)] if region else []), anchors)


def sure(number):
    return Anchor(AnchorKind.SET, number)


def with_a_tour(instance, seed=0, steps=0):
    """Return the network, the incumbent and the heuristic, once that has found a first tour."""
    incumbent = Incumbent(objective_of(instance), quiet_context())
    heuristic = Heuristic(np.random.default_rng(seed), incumbent)
    heuristic.start(steps)
    return incumbent.objective.network, incumbent, heuristic


def frame_of(instance):
    return LpFrame(objective_of(instance), 1e-7, np.arange(instance.stops))


def relaxation_at(instance, edges, x):
    relaxation = SimplexRelaxation(frame_of(instance), edges)
    relaxation.add_edges(edges)
    relaxation.x[:], relaxation.lp_value = x, 0.0
    return relaxation


def valid_cuts(instance, rng, shores):
    n = instance.stops
    cuts = [inequalities.degree(0), inequalities.edge_end(1, 2)]
    for v, demand in enumerate(instance.demands.tolist()):
        members = np.flatnonzero(instance.covers[:, v]).tolist()
        cuts.append(inequalities.cover(sure(v), members, demand))
    for _ in range(shores):
        order = rng.permutation(n)
        ends = stop_anchor(order[0]), stop_anchor(order[-1])
        cuts.append(inequalities.connect(order[: rng.integers(1, n)], *ends))
    return cuts


def dense(cuts, n):
    """Return the cuts' coefficients on every edge, from their definition."""
    units = [np.zeros((n, n)) for _ in all_edges(n)]
    for unit, (u, v) in zip(units, all_edges(n), strict=True):
        unit[u, v] = unit[v, u] = 1
    return np.array([[left_side(cut, unit) for unit in units] for cut in cuts], np.int64)
