"""Which stops to leave out of a set that demands several visits.

Without any j of its stops, a set that demands d visits still needs d − j. The choice decides the
bound: it is best to leave out those where the point only grazes the set.
"""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled

_BLUR = 0.2  # in y, so that passes differ in which vertices they leave out
_INWARD = (0.7, 2.0)  # the range of weights on the edges within a set; 2 is for the set as a shore


def without_grazed(sets: Lists, waived: Ints, point: Support, rng: np.random.Generator) -> Lists:
    """Take so many vertices from each set."""
    if waived.max(initial=0) < 1:
        return sets
    blurred = point.y[sets.item] + _BLUR * rng.random(len(sets.item))
    return _peeled(sets, waived, point, blurred, rng.uniform(*_INWARD, len(waived)))


@compiled
def _peeled(sets: Lists, waived: Ints, point: Support, visits: Floats, inward: Floats) -> Lists:
    """Take them one by one: those that most lower the x around the rest.

    `visits` has a number for each entry of `sets`.
    """
    start, item = np.zeros(len(waived) + 1, np.int64), np.empty(len(sets.item), np.int64)
    inside, size = np.full(len(point.y), -1), 0
    for i in range(len(waived)):
        entries = range(sets.start[i], sets.start[i + 1])
        for entry in entries:
            inside[sets.item[entry]] = i
        for _ in range(min(waived[i], len(entries))):
            best, most = -1, -np.inf
            for entry in entries:
                v, gain = sets.item[entry], visits[entry]
                for arc in range(point.start[v], point.start[v + 1]):
                    gain -= (inside[point.head[arc]] == i) * inward[i] * point.x[arc] / 2
                if inside[v] == i and gain > most:
                    best, most = v, gain
            inside[best] = -1
        for entry in entries:
            if inside[sets.item[entry]] == i:
                item[size], size = sets.item[entry], size + 1
        start[i + 1] = size
    return Lists(start, item[:size])
