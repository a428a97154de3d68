"""The parts that one-way and missing roads cut the stops into."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.usable import reachable, usable_stops

_MOST_PARTS = 300


def connected_parts(problem: Problem) -> list[Ints]:
    """Return the largest sets of stops among which roads lead from each to each."""
    if problem.costs.min() != NO_ROAD:
        return [np.arange(problem.stops)]
    from scipy.sparse import csgraph, csr_array  # Slow to import, and seldom needed.

    roads = csr_array(problem.costs != NO_ROAD)
    count, parts = csgraph.connected_components(roads, connection="strong")
    return [np.flatnonzero(parts == part) for part in range(count)]


def exclusive_vertices(problem: Problem, demands: Ints) -> tuple[int, int] | None:
    """Find two that no path serves both: no road leads from a stop of one to one of the other."""
    if (
        problem.has_rounds
        or not problem.is_path
        or not 1 < len(parts := connected_parts(problem)) <= _MOST_PARTS
    ):
        return None
    onward = np.array([(problem.costs[part] != NO_ROAD).any(axis=0) for part in parts])
    roads = np.array([onward[:, part].any(axis=1) for part in parts]).T
    leads = np.array([reachable(roads, part) for part in range(len(parts))])
    usable, wanting = usable_stops(problem), np.flatnonzero(demands)
    offers = np.array([problem.covers[p[usable[p]]].any(axis=0) for p in parts]).T[wanting]
    kinds, examples = np.unique(offers, axis=0, return_index=True)
    scarce = np.argsort(kinds.sum(axis=1), kind="stable")[:_MOST_PARTS]
    kinds, examples = kinds[scarce], wanting[examples[scarce]]
    pairs = np.argwhere(~(kinds @ (leads | leads.T) @ kinds.T))
    return (int(examples[pairs[0, 0]]), int(examples[pairs[0, 1]])) if len(pairs) else None
