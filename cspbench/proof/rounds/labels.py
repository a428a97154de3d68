"""Labels, which sum up ways from an end of a round, and when one makes another needless."""
# ruff: noqa
# mypy: ignore-errors

from collections.abc import Sequence
from typing import NamedTuple
from collections import Counter
import os

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.rounds.prizes import Bits, Prizes

VALUE, STOPS, COST, LOAD, LAST, PARENT = range(6)

_PAIRS_AT_ONCE = 1 << 15
STAT = Counter()


class Labels(NamedTuple):
    fields: Ints  # a column for each way
    held: Bits

    def select(self, chosen: Ints) -> "Labels":
        return Labels(self.fields.take(chosen, axis=1), self.held.take(chosen, axis=1))

    @property
    def size(self) -> int:
        return int(self.fields.shape[1])


def together(parts: Sequence[Labels]) -> Labels:
    return Labels(*map(np.hstack, zip(*parts, strict=True)))


def overlap(a, w, b):
    STAT["pairs"] += len(a) * len(b)
    STAT["macs"] += a.size * len(b)
    return ((a * w.astype(float)) @ b.T.astype(float)).astype(np.int64)


def undominated(new: Labels, old: Labels, prizes: Prizes, limited: list[int]) -> Labels:
    """Drop the new labels that an old one or an earlier new one dominates. All end at one stop."""
    new = new.select(np.argsort(new.fields[VALUE], kind="stable"))
    both = together([old, new])
    varies = (
        np.unpackbits(
            np.bitwise_or.reduce(both.held, axis=1) & ~np.bitwise_and.reduce(both.held, axis=1)
        )
        > 0
    )
    amounts = prizes.amounts[varies]
    spent = np.unpackbits(both.held, axis=0)[varies].T.view(bool) ^ (amounts < 0)
    spent = np.ascontiguousarray(spent)
    fields, sizes = both.fields, np.abs(amounts)

    def dominates(a, b):
        marks = overlap(spent[a], sizes, ~spent[b]) + fields[VALUE, a, None] <= fields[VALUE, b]
        for field in limited:
            marks &= fields[field, a, None] <= fields[field, b]
        return marks

    left, rivals, kept, least = np.arange(old.size, both.size), np.arange(old.size), [], 16
    while len(left):
        count = max(least, min(_PAIRS_AT_ONCE // len(left), 256 if not len(rivals) else 1 << 20))
        least = min(2 * least, 128)
        if len(rivals):
            some, rivals = rivals[:count], rivals[count:]
        else:
            some, left = left[:count], left[count:]
            some = some[~np.triu(dominates(some, some), 1).any(axis=0)]
            kept.append(some)
        if len(left):
            left = left[~dominates(some, left).any(axis=0)]
    return both.select(np.concatenate([np.zeros(0, int), *kept]))
