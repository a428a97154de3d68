"""Points to separate, and the inequalities written out as the paper has them."""

from collections import Counter
from itertools import combinations

import numpy as np
from scipy.optimize import linprog

from cspbench.paper.covers import Covers
from cspbench.paper.inequalities import Family
from cspbench.paper.point import Point


def mask(n, vertices):
    return np.isin(np.arange(n), list(vertices))


def members(vertices):
    return set(np.flatnonzero(vertices).tolist())


def covers_of(n, sets):
    """Return the covers with C(v) = sets[v], and C(v) = {v} for the rest."""
    return Covers(np.array([mask(n, sets.get(v, [v])) for v in range(n)]).T)


def point_of(n, weights):
    """Return the point with these edge weights, and the y that (2) gives."""
    tails, heads = np.array(list(weights), dtype=np.int64).reshape(-1, 2).T.copy()
    x = np.array(list(weights.values()), dtype=float)
    return Point((np.bincount(tails, x, n) + np.bincount(heads, x, n)) / 2, tails, heads, x)


def mixture(n, *weighted_cycles):
    """Return a weighted sum of cycles."""
    weights = Counter()
    for weight, cycle in weighted_cycles:
        for at in range(len(cycle)):
            weights[tuple(sorted((cycle[at - 1], cycle[at])))] += weight
    return point_of(n, weights)


def cycles_point(n, *cycles):
    return mixture(n, *((1.0, cycle) for cycle in cycles))


def random_subcycles(instance, rng):
    """Return two disjoint cycles that together cover every vertex."""
    while True:
        visited = rng.permutation(instance.n)[: rng.integers(6, instance.n + 1)].tolist()
        if instance.covers[visited].any(axis=0).all():
            split = rng.integers(3, len(visited) - 2)
            return visited[:split], visited[split:]


def random_fractional(instance, rng):
    """Return a mix of two vertices of the LP over (2) and (3), under random clustered costs."""
    n = instance.n
    edges = list(combinations(range(n), 2))
    half_degrees = np.array([[v in edge for edge in edges] for v in range(n)]) / 2
    rows = np.vstack([half_degrees, -(instance.covers.T @ half_degrees)])
    side = rng.permutation(n) % 2
    x = 0
    for share in rng.dirichlet([1, 1]):
        costs = [rng.random() + 0.5 * (side[i] != side[j]) for i, j in edges]
        x = x + share * linprog(costs, rows, np.repeat([1, -1], n), bounds=(0, 1)).x
    return point_of(n, {edge: value for edge, value in zip(edges, x, strict=True) if value > 1e-9})


def weight_across(point, *shores):
    """Return x(δ(S) ∪ δ(S') ∪ …)."""
    edges = zip(point.tails.tolist(), point.heads.tolist(), point.x.tolist(), strict=True)
    return sum(x for i, j, x in edges if any((i in shore) != (j in shore) for shore in shores))


def violation(cut, point):
    shore, y = members(cut.shore), point.y
    if cut.family == Family.COVER_INTERSECTION:
        return 2 - weight_across(point, shore, shore & members(cut.cover_set))
    if cut.family == Family.SET_SET:
        return 2 - weight_across(point, shore)
    if cut.family == Family.VERTEX_SET:
        return 2 * y[cut.vertices[0]] - weight_across(point, shore)
    i, j = cut.vertices
    return 2 * (y[i] + y[j] - 1) - weight_across(point, shore)


def described(cuts):
    return {(cut.family, tuple(sorted(members(cut.shore))), cut.vertices) for cut in cuts}
