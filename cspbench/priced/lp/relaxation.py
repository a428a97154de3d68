"""The LP over a core of the live edges, with its cuts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import ZERO, Edges, Support, build_support
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import coefficients, pack
from cspbench.priced.lp.pricing import Prices, price, round_multipliers
from cspbench.priced.lp.simplex.model import Lp
from cspbench.priced.lp.simplex.sparse import renumber, transpose
from cspbench.proof.certificate import SCALE

Step = tuple[list[Cut], Ints]  # cuts and their multipliers

_MEMORY = 0.85
_FORGOTTEN = 0.005


@dataclass(frozen=True)
class Snapshot:
    """What it takes to set a relaxation up again, hot."""

    live: NDArray[np.uint8]  # a bit for each edge
    core: NDArray[np.uint32]
    cuts: list[Cut]
    basic: NDArray[np.uint32]  # a place in `core` for each cut, all of which are tight
    whole: NDArray[np.uint32]  # the places in `core` where x is 1


class Relaxation:
    """`live` marks the edges that a better tour may still use; `core` lists the LP's columns."""

    def __init__(self, costs: Ints, edges: Edges, live: Bools, tolerance: float) -> None:
        self.costs, self.edges, self.live, self.tolerance = costs, edges, live, tolerance
        self.core = np.zeros(0, np.int64)
        self.cuts: list[Cut] = []
        self.lp = Lp(tolerance)
        self._idle = np.zeros(0, np.int64)  # rounds for which each cut has been slack
        self._graph: Support | None = None
        self._recent = np.zeros(0)  # x on the core, averaged over the last rounds

    def point(self) -> Support:
        return self.on_core(self.lp.x)

    def smoothed_point(self, past_share: float) -> Support:
        """Blend x with its recent values, and count x among them."""
        past = self._recent if self._recent.any() else self.lp.x
        blend = past_share * np.where(past > _FORGOTTEN, past, 0) + (1 - past_share) * self.lp.x
        self._recent = _MEMORY * past + (1 - _MEMORY) * self.lp.x
        return self.on_core(blend)

    def on_core(self, values: Floats) -> Support:
        return build_support(len(self.costs), self.edges[self.core], values)

    def add_cuts(self, cuts: Sequence[Cut]) -> int:
        present = set(self.cuts)
        cuts = [cut for cut in dict.fromkeys(cuts) if cut not in present]
        if cuts:
            if self._graph is None:
                self._graph = self.on_core(np.ones(len(self.core)))
            rows = pack(cuts)
            self.lp.add_rows(coefficients(rows, self._graph), rows.rhs.astype(float))
            self.cuts += cuts
            self._idle = np.concatenate((self._idle, np.zeros(len(cuts), np.int64)))
        return len(cuts)

    def add_edges(self, chosen: Ints) -> None:
        if not len(chosen):
            return
        ends = self.edges[chosen]
        graph = build_support(len(self.costs), ends, np.ones(len(ends)))
        columns = transpose(coefficients(pack(self.cuts), graph), len(ends))
        u, v = ends.T
        # Ties in the costs stall the simplex method. Bounds are computed from the true costs.
        scatter = 1 + (u * 0.7548776662 + v * 0.5698402910 + u * 0.6180339887 * v) % 1
        nudge = min(100 * self.tolerance, 0.02 / len(self.costs))
        self.lp.add_columns(columns, self.costs[u, v] + nudge * scatter)
        self.core, self._graph = np.concatenate((self.core, chosen)), None
        self._recent = np.concatenate((self._recent, np.zeros(len(chosen))))

    def restrict(self, live: Bools) -> None:
        self.live = live
        self.lp.upper[~live[self.core]] = 0

    def price(self) -> tuple[Prices, Step]:
        used = np.flatnonzero(self.lp.duals > 0.5 / SCALE)
        cuts = [self.cuts[row] for row in used.tolist()]
        rows = pack(cuts)
        multipliers = round_multipliers(rows, self.lp.duals[used], len(self.costs))
        return price(self.costs, self.edges, self.live, rows, multipliers), (cuts, multipliers)

    def missing_edges(self, prices: Prices, below: float, most: int) -> Ints:
        """Return the live edges outside the core that have the least reduced costs."""
        wanted = (prices.reduced < below * SCALE) & self.live
        wanted[self.core] = False
        chosen = np.flatnonzero(wanted)
        return chosen[np.argsort(prices.reduced[chosen], kind="stable")[:most]]

    def drop_idle_cuts(self, patience: int) -> list[Cut]:
        """Delete and return the cuts that have not been tight for more rounds than `patience`."""
        self._idle += 1
        self._idle[self.lp.tight] = 0
        keep = self._idle <= patience
        if keep.all():
            return []
        dropped = list(compress(self.cuts, (~keep).tolist()))
        self.lp.keep_rows(keep)
        self.cuts, self._idle = list(compress(self.cuts, keep.tolist())), self._idle[keep]
        return dropped

    def drop_dear_edges(self, most: int) -> None:
        """Delete dead columns, and the dearest of the rest, once there are many of them."""
        if len(self.core) <= 1.2 * min(most, int(self.lp.upper.sum())):
            return
        dearness = np.where(self.lp.upper > 0, self.lp.reduced_costs, np.inf)
        keep = dearness < np.inf
        keep[np.argsort(dearness, kind="stable")[most:]] = False
        keep[self.lp.basic] = keep[self.lp.x > ZERO] = True
        self.lp.keep_columns(keep)
        self.core, self._recent, self._graph = self.core[keep], self._recent[keep], None

    def forget_dead_edges(self) -> None:
        """Shorten the list of edges. Snapshots taken before do not fit the new one."""
        keep = self.live.copy()
        keep[self.core] = True
        self.core = renumber(self.core, keep)
        self.edges, self.live = self.edges[keep], self.live[keep]

    def snapshot(self) -> Snapshot:
        return Snapshot(
            live=np.packbits(self.live),
            core=self.core.astype(np.uint32),
            cuts=[self.cuts[row] for row in self.lp.tight.tolist()],
            basic=self.lp.basic.astype(np.uint32),
            whole=np.flatnonzero(self.lp.x > 0.5).astype(np.uint32),
        )

    def restored(self, snapshot: Snapshot) -> "Relaxation":
        live = np.unpackbits(snapshot.live, count=len(self.edges)).view(bool)
        other = Relaxation(self.costs, self.edges, live, self.tolerance)
        other.add_edges(snapshot.core.astype(np.int64))
        other.add_cuts(snapshot.cuts)
        other.restrict(live)
        x = np.zeros(len(snapshot.core))
        x[snapshot.whole] = 1
        other.lp.start_from(snapshot.basic.astype(np.int64), np.arange(len(snapshot.cuts)), x)
        return other
