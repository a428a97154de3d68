"""Tours: the check that every stored one passes, and those too short for the paper's model."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from cspbench.errors import CheckError
from cspbench.problem.instance import Instance

_MOST_NAMED = 20


def check_tour(instance: Instance, tour: Sequence[int]) -> int:
    """Return the length of a covering tour, or raise `CheckError` with what is wrong with it."""
    if len(tour) == 0:
        raise CheckError("the tour is empty")
    for vertex in tour:
        if not isinstance(vertex, int | np.integer) or not 0 <= vertex < instance.n:
            raise CheckError(f"the tour has {vertex!r}, which is no vertex of the instance")
    order = np.array(tour, dtype=np.int64)
    faults = []
    if repeated := sorted(v for v, visits in Counter(order.tolist()).items() if visits > 1):
        faults.append(f"repeated vertices: {_name(instance, repeated)}")
    if uncovered := np.flatnonzero(~instance.covers[np.unique(order)].any(axis=0)).tolist():
        faults.append(f"uncovered vertices: {_name(instance, uncovered)}")
    if faults:
        raise CheckError("; ".join(faults))
    return int(instance.costs[order, np.roll(order, 1)].sum())


def best_short_tour(instance: Instance) -> list[int] | None:
    """Return the shortest covering tour of one or two vertices, if there is one."""
    covers = instance.covers
    reach = covers.sum(axis=1)
    if reach.max() == instance.n:
        return [int(reach.argmax())]
    best: list[int] | None = None
    # One of two vertices that cover everything covers at least half.
    for first in np.flatnonzero(2 * reach >= instance.n).tolist():
        partners = np.arange(instance.n)
        for missed in np.flatnonzero(~covers[first]):
            partners = partners[covers[partners, missed]]
            if len(partners) == 0:
                break
        else:
            second = int(partners[instance.costs[first, partners].argmin()])
            if best is None or instance.costs[first, second] < instance.costs[best[0], best[1]]:
                best = [first, second]
    return best


def _name(instance: Instance, vertices: Iterable[int]) -> str:
    labels = [str(instance.labels[vertex]) for vertex in vertices]
    rest = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(labels[:_MOST_NAMED]) + rest
