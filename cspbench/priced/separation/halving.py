"""{0, ½}-cuts on the cover rows: half of a sum of rows whose demands add up to an odd number.

Rounding it up cuts the point off if the rows' slacks, and the vertices that are counted an odd
number of times, are worth less than one visit. Gaussian elimination looks for such sums.
"""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.lists import sums_over
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements

_MOST_SLACK = 0.3
_MOST_ROWS = 300
_MOST_SUMMED = 15
_MOST_CUTS = 20


def halved_cuts(required: Requirements, y: Floats, least: float) -> list[Cut]:
    slacks = sums_over(required.sets, y) - required.demands
    rows = np.argsort(slacks, kind="stable")[: min(_MOST_ROWS, (slacks < _MOST_SLACK).sum())]
    # A vertex that is mostly visited is evened out by y ≤ 1, and any other by y ≥ 0.
    is_high, worth = y > 0.5, np.minimum(y, 1 - y).clip(0)
    columns = np.argsort(-worth, kind="stable")[: (worth > 1e-4).sum()]
    members = np.zeros((len(rows), len(y)), bool)
    for place, row in enumerate(rows.tolist()):
        members[place, required.members(row)] = True
    is_odd = (required.demands[rows] + members[:, is_high].sum(axis=1)) % 2 == 1
    table = np.column_stack((members[:, columns], np.eye(len(rows), dtype=bool), is_odd))
    prices = np.concatenate((worth[columns], slacks[rows].clip(0)))
    _eliminate(table, len(columns))
    summed = table[:, len(columns) : -1]
    violation = table[:, -1] - table[:, :-1] @ prices
    violation[summed.sum(axis=1) > _MOST_SUMMED] = 0
    best = np.argsort(-violation, kind="stable")[:_MOST_CUTS]
    return [
        _cut(
            required,
            rows[summed[i]],
            np.flatnonzero(is_high & (members[summed[i]].sum(axis=0) % 2 == 1)),
        )
        for i in best[violation[best] > least].tolist()
    ]


def _eliminate(table: Bools, columns: int) -> None:
    """Add rows modulo 2 until each of the first columns is odd in as few as can be."""
    is_free = np.ones(len(table), bool)
    for column in range(columns):
        odd = np.flatnonzero(table[:, column])
        if len(pivots := odd[is_free[odd]]):
            table[odd[odd != pivots[0]]] ^= table[pivots[0]]
            is_free[pivots[0]] = False


def _cut(required: Requirements, rows: Ints, capped: Ints) -> Cut:
    parts = [
        *map(required.cover_cut, sorted(rows.tolist())),
        *map(inequalities.degree, capped.tolist()),
    ]
    return inequalities.halved(parts)
