"""Cuts in bulk: their coefficients on given edges, and their values at a point."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Edges, Support
from cspbench.jit.decorators import compiled, inlined
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.lp.simplex.sparse import SparseLines


class Rows(NamedTuple):
    """Row i has the terms `start[i]` to `start[i + 1]`. Term t is on `code[first[t]:end[t]]`."""

    start: Ints
    weight: Ints
    first: Ints
    end: Ints
    code: NDArray[np.int32]
    rhs: Ints


def pack(cuts: Sequence[Cut]) -> Rows:
    codes = [np.zeros(0, np.int32), *[cut.code for cut in cuts]]
    ends = np.cumsum(np.fromiter(map(len, codes), np.int64, len(codes)))
    return _decode(np.concatenate(codes), ends, np.array([cut.rhs for cut in cuts], np.int64))


def violated(cuts: Sequence[Cut], point: Support, least: float) -> list[Cut]:
    if not cuts:
        return []
    return [cuts[i] for i in np.flatnonzero(violations(pack(cuts), point) > least).tolist()]


def shores_of(rows: Rows) -> Lists:
    """Return the vertices of each term."""
    sizes = rows.end - rows.first
    start = np.concatenate(([0], sizes.cumsum()))
    return Lists(start, rows.code[np.arange(start[-1]) + np.repeat(rows.end - start[1:], sizes)])


def divisors(rows: Rows) -> Ints:
    """Return what brings each row to the size of the others: for a load cut, its first weight."""
    first = np.append(rows.weight, 0)[rows.start[:-1]]  # a row may have no term
    return np.where((rows.rhs == 0) & (first > 2), first, 1)


def join(one: Rows, other: Rows) -> Rows:
    terms, entries = len(one.weight), len(one.code)
    moved = other._replace(
        start=other.start[1:] + terms, first=other.first + entries, end=other.end + entries
    )
    fields: Iterable[Any] = zip(one, moved, strict=True)
    return Rows._make(map(np.concatenate, fields))


def select(rows: Rows, keep: Bools) -> Rows:
    sizes = np.diff(np.concatenate(([0], rows.end))[rows.start])
    ends = np.concatenate(([0], sizes[keep].cumsum()))
    return _decode(rows.code[keep.repeat(sizes)], ends, rows.rhs[keep])


@compiled
def _decode(code: NDArray[np.int32], ends: Ints, rhs: Ints) -> Rows:
    terms = at = 0
    while at < len(code):
        terms, at = terms + 1, at + 2 + code[at + 1]
    start, weight = np.zeros(len(ends), np.int64), np.empty(terms, np.int64)
    first, end = np.empty(terms, np.int64), np.empty(terms, np.int64)
    terms = at = 0
    for row in range(1, len(ends)):
        while at < ends[row]:
            weight[terms], first[terms], end[terms] = code[at], at + 2, at + 2 + code[at + 1]
            terms, at = terms + 1, end[terms]
        start[row] = terms
    return Rows(start, weight, first, end, code, rhs)


@compiled
def coefficients(
    rows: Rows, graph: Support, ends: Edges, misses: int, outflows: int
) -> SparseLines:
    """Return each row's nonzeros: on so many `misses`, and then on the edges of a graph.

    It was built from `ends`. The levels from `outflows` up are the flows out of the vertices.
    """
    code, n, columns = rows.code, len(graph.y), misses + len(ends)
    start = np.zeros(len(rows.start), np.uint32)
    place, value = np.empty(16 * columns, np.uint32), np.empty(16 * columns, np.float32)
    inside, listed = np.full(n, -1), np.full(columns, -1)
    total, touched = np.zeros(columns, np.int64), np.empty(columns, np.int64)
    size = 0
    for row in range(len(rows.rhs)):
        count = 0
        for term in range(rows.start[row], rows.start[row + 1]):
            first, end, weight = rows.first[term], rows.end[term], rows.weight[term]
            level = code[first] if end == first + 1 else 0
            if level >= outflows:
                v = level - outflows
                for arc in range(graph.start[v], graph.start[v + 1]):
                    if ends[graph.edge[arc], 0] == v:
                        column = misses + graph.edge[arc]
                        count = _add(row, column, weight, listed, total, touched, count)
            elif level >= n:
                if level - n < misses:
                    count = _add(row, level - n, 2 * weight, listed, total, touched, count)
            else:
                for i in range(first, end):
                    inside[code[i]] = term
                for i in range(first, end):
                    for arc in range(graph.start[code[i]], graph.start[code[i] + 1]):
                        if inside[graph.head[arc]] != term:
                            column = misses + graph.edge[arc]
                            count = _add(row, column, weight, listed, total, touched, count)
        if size + count > len(place):
            place, value = np.concatenate((place, place)), np.concatenate((value, value))
        for i in range(count):
            if total[touched[i]] != 0:
                place[size], value[size] = touched[i], total[touched[i]]
                size += 1
        start[row + 1] = size
    return SparseLines(start, place[:size], value[:size])


@inlined
def _add(
    row: int, column: int, weight: int, listed: Ints, total: Ints, touched: Ints, count: int
) -> int:
    if listed[column] != row:
        listed[column], total[column], touched[count] = row, 0, column
        count += 1
    total[column] += weight
    return count


def violations(rows: Rows, point: Support) -> Floats:
    return _shortfalls(rows, point) / divisors(rows)


@compiled
def _shortfalls(rows: Rows, point: Support) -> Floats:
    code, inside = rows.code, np.full(len(point.y), -1)
    result = np.empty(len(rows.rhs))
    for row in range(len(rows.rhs)):
        activity = 0.0
        for term in range(rows.start[row], rows.start[row + 1]):
            last = code[rows.end[term] - 1]
            if last >= len(inside) and len(point.missed):
                activity += rows.weight[term] * 2 * point.missed[last - len(inside)]
                continue
            crossing = 0.0
            for i in range(rows.first[term], rows.end[term]):
                inside[np.uint32(code[i])] = term
            for i in range(rows.first[term], rows.end[term]):
                v = np.uint32(code[i])
                for arc in range(np.uint32(point.start[v]), np.uint32(point.start[v + 1])):
                    crossing += (inside[np.uint32(point.head[arc])] != term) * point.x[arc]
            activity += rows.weight[term] * crossing
        result[row] = rows.rhs[row] - activity
    return result
