"""A point x on the edges, as adjacency lists."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats, Ints
from cspbench.jit.decorators import compiled

Edges = NDArray[np.uint16]  # a row (u, v) with u < v for each edge; with one-way costs, from u to v

ZERO = 1e-6


class Support(NamedTuple):
    """Each edge is two arcs. Those that leave v are numbered from `start[v]` to `start[v + 1]`."""

    start: Ints
    head: Ints
    twin: Ints  # the opposite arc
    edge: Ints  # the place of the arc's edge in the list that this was built from
    x: Floats
    y: Floats  # half of x(δ(v))
    missed: Floats  # how far each set that a tour may miss goes unserved


@compiled
def build_support(n: int, edges: Edges, x: Floats) -> Support:
    """Leave out the edges on which x is zero."""
    start, y = np.zeros(n + 1, np.int64), np.zeros(n)
    for edge in range(len(edges)):
        if x[edge] > ZERO:
            for end in range(2):
                start[edges[edge, end] + 1] += 1
                y[edges[edge, end]] += x[edge] / 2
    for v in range(n):
        start[v + 1] += start[v]
    free, head = start.copy(), np.empty(start[n], np.int64)
    twin, of_arc = np.empty_like(head), np.empty_like(head)
    support = Support(start, head, twin, of_arc, np.empty(start[n]), y, np.zeros(0))
    for edge in range(len(edges)):
        if x[edge] > ZERO:
            for end in range(2):
                tail, other = edges[edge, end], edges[edge, 1 - end]
                arc = free[tail]
                head[arc], support.twin[arc] = other, free[other]
                support.edge[arc], support.x[arc] = edge, x[edge]
            free[edges[edge, 0]] += 1
            free[edges[edge, 1]] += 1
    return support


def tour_edges(tour: Ints) -> Edges:
    return np.sort(np.column_stack((tour, np.roll(tour, 1))), axis=1).astype(np.uint16)


def edge_keys(edges: Edges) -> NDArray[np.uint32]:
    """Return one number for each edge."""
    return np.ascontiguousarray(edges).view(np.uint32).ravel()


def sorted_edges(edges: Edges) -> Edges:
    """Return each edge once, in the order of their keys."""
    keys = np.sort(edge_keys(edges))
    is_first = np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    return keys[is_first].view(np.uint16).reshape(-1, 2)


def merged_arcs(arcs: Edges) -> tuple[Edges, Ints]:
    """Return the edges that the arcs lie on, and the place of each arc's among them."""
    keys, places = np.unique(edge_keys(np.sort(arcs)), return_inverse=True)
    return keys.view(np.uint16).reshape(-1, 2), places


def are_among(edges: Edges, ordered: Edges) -> Bools:
    """Mark the edges that are in a list from `sorted_edges`."""
    keys, others = edge_keys(edges), edge_keys(ordered)
    if not len(others):
        return np.zeros(len(keys), bool)
    return np.asarray(others.take(others.searchsorted(keys), mode="clip") == keys)
