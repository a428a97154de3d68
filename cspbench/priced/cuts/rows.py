"""Cuts in bulk: their coefficients on given edges, and their values at a point."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.support import Support
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.lp.simplex.sparse import Sparse


class Rows(NamedTuple):
    """The `Cut.code` of several cuts, end to end."""

    start: Ints
    code: NDArray[np.int32]
    rhs: Ints


def pack(cuts: Sequence[Cut]) -> Rows:
    codes = [np.zeros(0, np.int32), *(cut.code for cut in cuts)]
    start = np.cumsum(np.fromiter(map(len, codes), np.int64, len(codes)))
    return Rows(start, np.concatenate(codes), np.array([cut.rhs for cut in cuts], np.int64))


def join(first: Rows, second: Rows) -> Rows:
    return Rows(
        np.concatenate((first.start, second.start[1:] + first.start[-1])),
        np.concatenate((first.code, second.code)),
        np.concatenate((first.rhs, second.rhs)),
    )


@compiled
def coefficients(rows: Rows, graph: Support) -> Sparse:
    """Return each row's nonzeros on the edges of a graph."""
    code, edges = rows.code, len(graph.head) // 2
    start = np.zeros(len(rows.start), np.uint32)
    place, value = np.empty(16 * edges, np.uint32), np.empty(16 * edges, np.float32)
    inside, listed = np.full(len(graph.y), -1), np.full(edges, -1)
    total, touched = np.zeros(edges, np.int64), np.empty(edges, np.int64)
    size = 0
    for row in range(len(rows.rhs)):
        term, count = rows.start[row], 0
        while term < rows.start[row + 1]:
            end = term + 2 + code[term + 1]
            for i in range(term + 2, end):
                inside[code[i]] = term
            for i in range(term + 2, end):
                for arc in range(graph.start[code[i]], graph.start[code[i] + 1]):
                    if inside[graph.head[arc]] != term:
                        edge = graph.edge[arc]
                        if listed[edge] != row:
                            listed[edge], total[edge], touched[count] = row, 0, edge
                            count += 1
                        total[edge] += code[term]
            term = end
        if size + count > len(place):
            place, value = np.concatenate((place, place)), np.concatenate((value, value))
        for i in range(count):
            if total[touched[i]] != 0:
                place[size], value[size] = touched[i], total[touched[i]]
                size += 1
        start[row + 1] = size
    return Sparse(start, place[:size], value[:size])


@compiled
def violations(rows: Rows, point: Support) -> Floats:
    code = rows.code
    inside = np.full(len(point.y), -1)
    result = np.empty(len(rows.rhs))
    for row in range(len(rows.rhs)):
        term, activity = rows.start[row], 0.0
        while term < rows.start[row + 1]:
            end = term + 2 + code[term + 1]
            for i in range(term + 2, end):
                inside[code[i]] = term
            for i in range(term + 2, end):
                for arc in range(point.start[code[i]], point.start[code[i] + 1]):
                    activity += (inside[point.head[arc]] != term) * code[term] * point.x[arc]
            term = end
        result[row] = rows.rhs[row] - activity
    return result
