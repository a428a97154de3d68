"""Fractional points and searches, for the tests of CSP-Priced's parts."""

import math

import numpy as np

from cspbench.contract import Context
from cspbench.graphs.support import build_support, tour_edges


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


def quiet_context(seed=0):
    return Context(deadline=math.inf, seed=seed, solver="", certify=False, report=lambda **_: None)
