"""Tours: the check that every stored one passes, and those too short for the paper's model."""

from collections.abc import Iterable, Sequence

import numpy as np

from cspbench.errors import CheckError
from cspbench.problem.instance import Instance

_MOST_NAMED = 20


def check_tour(instance: Instance, tour: Sequence[int]) -> int:
    """Return a tour's length plus its visit costs, or raise `CheckError` with what is wrong."""
    if len(tour) == 0:
        raise CheckError("the tour is empty")
    for vertex in tour:
        if not isinstance(vertex, int | np.integer) or not 0 <= vertex < instance.n:
            raise CheckError(f"the tour has {vertex!r}, which is no vertex of the instance")
    order = np.array(tour, dtype=np.int64)
    visited, visits = np.unique(order, return_counts=True)
    served = instance.covers[visited[visited < instance.stops]].sum(axis=0, dtype=np.int32)
    is_short = served < instance.demands
    wrong = {
        "repeated vertices": visited[visits > 1],
        "vertices that must not be visited": visited[visited >= instance.stops],
        "required vertices left out": np.setdiff1d(np.array(instance.required, int), visited),
        "uncovered vertices": np.flatnonzero(is_short & (served == 0)),
        "vertices covered too few times": np.flatnonzero(is_short & (served > 0)),
        "vertices that share a cluster": visited[instance.exactly_once & (served[visited] > 1)],
    }
    if faults := [f"{fault}: {_name(instance, at)}" for fault, at in wrong.items() if len(at)]:
        raise CheckError("; ".join(faults))
    return travel_length(instance, order.tolist()) + int(instance.visit_costs[order].sum())


def travel_length(instance: Instance, tour: Sequence[int]) -> int:
    return int(instance.costs[np.asarray(tour), np.roll(tour, 1)].sum())


def best_short_tour(instance: Instance) -> list[int] | None:
    """Return the best tour of one or two vertices, if there is one."""
    covers, fees = instance.covers, instance.visit_costs
    # One of two stops that meet every demand covers at least half of the vertices that have one.
    wanted = instance.demands > 0
    reach = np.count_nonzero(covers if wanted.all() else covers[:, wanted], axis=1)
    firsts = instance.required[:1] or np.flatnonzero(2 * reach >= wanted.sum()).tolist()
    tours = []
    for first in firsts:
        lacking = instance.demands - covers[first]
        others = sorted(set(instance.required) - {first})
        if lacking.max() > 1 or len(others) > 1:
            continue
        if lacking.max() < 1 and not others:
            tours.append((int(fees[first]), 1, [first]))
            continue
        partners = np.array(others) if others else np.delete(np.arange(instance.stops), first)
        if instance.exactly_once:
            partners = partners[~covers[first, partners]]
        for missed in np.flatnonzero(lacking > 0):
            if not len(partners := partners[covers[partners, missed]]):
                break
        if len(partners):
            totals = 2 * instance.costs[first, partners] + fees[first] + fees[partners]
            tours.append((int(totals.min()), 2, [first, int(partners[totals.argmin()])]))
    return min(tours)[2] if tours else None


def _name(instance: Instance, vertices: Iterable[int]) -> str:
    labels = [str(instance.labels[vertex]) for vertex in vertices]
    rest = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(labels[:_MOST_NAMED]) + rest
