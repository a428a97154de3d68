"""A first order of stops, from the LP's point."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled


@compiled
def walk_along(costs: Ints, support: Support, first: int, noise: Floats) -> Ints:
    """Follow the heaviest unused edge; at a dead end jump to the nearest well-visited vertex."""
    seen = np.zeros(len(costs), np.bool_)
    walk = np.empty(len(costs), np.int64)
    size, vertex = 0, first
    while vertex >= 0:
        walk[size], seen[vertex], size = vertex, True, size + 1
        following, heaviest = -1, 0.1
        for arc in range(support.start[vertex], support.start[vertex + 1]):
            other = support.head[arc]
            if not seen[other] and support.x[arc] * noise[other] > heaviest:
                following, heaviest = other, support.x[arc] * noise[other]
        if following < 0:
            for other in range(len(costs)):
                if not seen[other] and support.y[other] * noise[other] > 0.75:
                    is_nearer = following < 0 or costs[vertex, other] < costs[vertex, following]
                    following = other if is_nearer else following
        vertex = following
    return walk[:size]
