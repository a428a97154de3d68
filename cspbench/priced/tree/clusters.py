"""Groups of vertices with empty space around them, which a tour cannot enter twice for nothing."""

import numpy as np

from cspbench.arrays import Ints

_MOST_ENTRIES = 30  # in all groups, for each vertex


def isolated_groups(costs: Ints, apart: float) -> dict[tuple[int, ...], int]:
    """Return the single-linkage clusters at least so far from the rest, and how far each is."""
    n = len(costs)
    group, groups, room = [[v] for v in range(n)], {}, _MOST_ENTRIES * n
    for length, u, v in sorted(_spanning_tree(costs)):
        smaller, larger = sorted((group[u], group[v]), key=len)
        for members in (smaller, larger):
            if length >= apart and 1 < len(members) <= min(n // 2, room):
                groups[tuple(sorted(members))] = length
                room -= len(members)
        larger += smaller
        for member in smaller:
            group[member] = larger
    return groups


def _spanning_tree(costs: Ints) -> list[tuple[int, int, int]]:
    """Prim's algorithm."""
    outside = np.arange(1, len(costs))
    distance, nearest, edges = costs[0, outside], np.zeros_like(outside), []
    while len(outside):
        i = distance.argmin()
        vertex = int(outside[i])
        edges.append((int(distance[i]), int(nearest[i]), vertex))
        outside, distance, nearest = (np.delete(a, i) for a in (outside, distance, nearest))
        nearest[costs[vertex, outside] < distance] = vertex
        distance = np.minimum(distance, costs[vertex, outside])
    return edges
