"""The arrays in which a crossover works."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists

JOINS_TRIED = 6  # for each vertex of a subtour


class Workspace(NamedTuple):
    cycles: Lists  # the vertices of each, starting with an edge of the first tour
    cycle_at: Ints  # for each vertex, a cycle through it
    unused: Ints  # for each vertex and each of the two tours, the other ends of up to two edges
    path: Ints
    place: Ints  # of each vertex in the path, when left by an edge of either tour
    subtour: Ints  # of each vertex, named by one of its members
    subtours: Ints  # a row for each: its name and size


def new_workspace(n: int) -> Workspace:
    shapes = (n, (n, 2, 2), 2 * n + 2, (n, 2), n, (n, 2))
    return Workspace(
        Lists(np.zeros(n + 1, np.int64), np.zeros(2 * n, np.int64)),
        *(np.full(shape, -1) for shape in shapes),
    )
