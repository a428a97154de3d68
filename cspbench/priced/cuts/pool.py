"""The cut pool: each cut once, and those that have left the LP kept for a second use."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from cspbench.graphs.support import Support
from cspbench.priced.cuts.anchors import Fact
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import join, pack, violations


class CutPool:
    """Holds at most `room` cuts; past that, the half that has been idle longest is dropped."""

    def __init__(self, room: int) -> None:
        self.found: Counter[str] = Counter()
        self._room = room
        self._known: dict[object, Cut] = {}
        self._kept: dict[Cut, None] = {}  # in order of last use
        self._packed: list[Cut] = []
        self._waiting: list[Cut] = []
        self._rows = pack([])

    def unique(self, cuts: Iterable[Cut]) -> list[Cut]:
        """Replace each cut by the one object that stands for it."""
        result: dict[Cut, None] = {}
        for cut in cuts:
            known = self._known.setdefault(_key(cut), cut)
            if known is cut:
                self.found[cut.family] += 1
            result[known] = None
        return list(result)

    def keep(self, cuts: Iterable[Cut]) -> None:
        for cut in cuts:
            if self._kept.pop(cut, True):
                self._waiting.append(cut)
            self._kept[cut] = None
        if len(self._kept) > self._room:
            self._waiting = list(self._kept)[self._room // 2 :]
            self._kept = dict.fromkeys(self._waiting)
            self._known = {key: cut for key, cut in self._known.items() if cut in self._kept}
            self._packed, self._rows = [], pack([])

    def forget(self) -> None:
        """Free the memory of all its cuts."""
        self._known, self._kept, self._packed, self._waiting, self._rows = {}, {}, [], [], pack([])

    def violated(
        self, point: Support, facts: frozenset[Fact], least: float, most: int
    ) -> list[Cut]:
        """Return the most violated of the kept cuts that are valid under the facts."""
        if self._waiting:
            self._rows = join(self._rows, pack(self._waiting))
            self._packed += self._waiting
            self._waiting = []
        violation = violations(self._rows, point)
        hits = np.flatnonzero(violation > least)
        ranked = (self._packed[i] for i in hits[np.argsort(-violation[hits], kind="stable")])
        return [cut for cut in ranked if cut.needs <= facts][:most]


def _key(cut: Cut) -> object:
    return cut.code.tobytes(), cut.rhs, cut.needs
