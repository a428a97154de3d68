"""Strong branching: short solves that show which of some splits raises both of its sides most."""

import math
from typing import NamedTuple

import numpy as np

from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import LpVariant, Probe, Relaxation
from cspbench.priced.tree.splits import Split

Sides = tuple[Cut | None, Cut]  # the cut of each. A side that only avoids edges has none

_ROOM = 0.15  # mean edges past the cutoff, up to which an inexact probe's gain counts


class Probed(NamedTuple):
    split: Split
    sides: Sides
    gain: float  # the geometric mean of its sides'
    less: Probe
    more: Probe


class Prober:
    """It adds the splits' cuts to the relaxation, which is then of no other use."""

    def __init__(
        self, incumbent: Incumbent, relaxation: Relaxation, sides: dict[Split, Sides]
    ) -> None:
        self._incumbent, self._relaxation, self._sides = incumbent, relaxation, sides
        first = len(relaxation.cuts)
        relaxation.add_cuts([cut for pair in sides.values() for cut in pair if cut is not None])
        self._rows = {cut: row for row, cut in enumerate(relaxation.cuts[first:], first)}
        self._unsplit = LpVariant(relaxation.upper, np.arange(len(relaxation.cuts)) < first)

    def ranked(self, splits: list[Split], is_brief: bool) -> list[Probed]:
        """Return the best first."""
        relaxation, cutoff = self._relaxation, self._incumbent.cutoff
        # An inexact LP moves even without a split, and closes a node the sooner for some room.
        trials = [] if relaxation.is_exact else [self._unsplit]
        enough = cutoff + (0 if relaxation.is_exact else _ROOM * self._incumbent.mean_edge)
        trials += [self._trial(split, cut) for split in splits for cut in self._sides[split]]
        probes = relaxation.probe(trials, cutoff, is_brief)
        value = relaxation.lp_value if relaxation.is_exact else next(probes).value
        floor, found = 1e-3 * abs(enough - value), []
        for split in splits:
            self._incumbent.check_clock()
            less, more = next(probes), next(probes)
            down, up = min(enough, less.value), min(enough, more.value)
            gain = math.sqrt(max(down - value, floor) * max(up - value, floor))
            found.append(Probed(split, self._sides[split], gain, less, more))
            if min(down, up) == enough and not is_brief:
                break
        return sorted(found, key=lambda probed: -probed.gain)

    def _trial(self, split: Split, cut: Cut | None) -> LpVariant:
        (upper, holds), relaxation = self._unsplit, self._relaxation
        if cut is None:
            return LpVariant(upper * ~split.avoided(relaxation.core, relaxation.n), holds)
        holds = holds.copy()
        holds[self._rows[cut]] = True
        return LpVariant(upper, holds)
