"""The LP over a core of the live edges, with its cuts, whichever method solves it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import (
    Edges,
    Support,
    are_among,
    build_support,
    merged_arcs,
)
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import Rows, join, pack, select
from cspbench.priced.lp.frame import LpFrame
from cspbench.priced.lp.pricing import Prices, round_multipliers
from cspbench.priced.network import edges_along
from cspbench.proof.units import SCALE

Step = tuple[list[Cut], Ints]  # cuts and their multipliers
Snapshot = Callable[[], "Relaxation"]  # sets a relaxation up again, hot

_MEMORY = 0.85
_FORGOTTEN = 0.005
_ROUGHLY = 0.05


class LpVariant(NamedTuple):
    """A variant of an LP, with fewer edges or rows."""

    upper: Floats
    holds: Bools  # for each row


class Probe(NamedTuple):
    value: float  # about the objective of a variant
    end: Snapshot | None = None  # that variant's rows and where its solve stopped, if it is kept


class Relaxation(ABC):
    """min cost·x subject to the cuts and 0 ≤ x ≤ upper, with a column for each edge of `core`.

    The frame's misses are columns before those, and its standing rows are the first of `cuts`.

    Attributes:
        live: The edges that a better tour may still use, sorted, or None for every edge.
        rows: The cuts, packed.
        target: What the objective's own rows ask for.
        effort: About the microseconds spent, counted in steps so that runs repeat.
    """

    is_exact: bool  # whether `solve` ends at the optimum
    lp_value: float

    def __init__(self, frame: LpFrame, live: Edges | None) -> None:
        """A subclass calls this once it can take rows and columns."""
        self.frame, self.network, self.live = frame, frame.objective.network, live
        self.n = len(self.network.costs)
        self.core: Edges = np.zeros((0, 2), np.uint16)
        self.upper: Floats = np.zeros(0)
        self.cuts: list[Cut] = []
        self.rows = pack([])
        self.target = 0
        self.effort = 0.0
        self.iterations = 0
        self._idle = np.zeros(0, np.int64)  # passes for which each cut has been slack
        self._recent = np.zeros(frame.misses)  # the columns, averaged over the last passes
        self._merged: tuple[Edges, Ints] | None = None
        self.add_cuts(frame.standing)

    @property
    @abstractmethod
    def values(self) -> Floats:
        """Of all the columns."""

    @property
    @abstractmethod
    def rhs(self) -> NDArray[np.floating]:
        """Of the rows. It may be edited."""

    @property
    @abstractmethod
    def duals(self) -> Floats: ...

    @property
    @abstractmethod
    def reduced_costs(self) -> Floats:
        """Of the edges."""

    @abstractmethod
    def solve(self, cutoff: float) -> bool | None:
        """Work for a moment. Return whether the core may hold a better tour, or None to go on."""

    @abstractmethod
    def probe(self, trials: Sequence[LpVariant], cutoff: float, is_brief: bool) -> Iterator[Probe]:
        """Estimate the objective of each trial. Nothing changes."""

    @abstractmethod
    def snapshot(self) -> Snapshot: ...

    @abstractmethod
    def _tight_rows(self) -> Ints: ...

    @abstractmethod
    def _used_columns(self) -> Ints: ...

    @abstractmethod
    def _add_rows(self, rows: Rows) -> None: ...

    @abstractmethod
    def _add_columns(self, edges: Edges, costs: Floats) -> None: ...

    @abstractmethod
    def _keep_rows(self, keep: Bools) -> None: ...

    @abstractmethod
    def _keep_columns(self, keep: Bools) -> None: ...

    @property
    def x(self) -> Floats:
        return self.values[self.frame.misses :]

    @property
    def is_whole(self) -> bool:
        """Whether each edge is about 0 or 1."""
        x = self.x
        return not ((x > _ROUGHLY) & (x < 1 - _ROUGHLY)).any()

    @property
    def core_bound(self) -> float:
        """What the multipliers would prove if there were no edge outside the core."""
        return self.lp_value

    @property
    def separated(self) -> list[Cut]:
        return self.cuts[len(self.frame.standing) :]

    def point(self) -> Support:
        return self._point_at(self.values)

    def guide(self) -> Support:
        """Return the point for a tour to follow. With one-way costs, x is zero against each arc."""
        if not self.network.is_directed:
            return self.point()
        arcs = build_support(self.n, self.core, self.x)
        arcs.x[self.core[arcs.edge, 1] != arcs.head] = 0
        return arcs

    def smoothed_point(self, past_share: float) -> Support:
        """Blend x with its recent values, and count x among them."""
        x = self.values
        past = self._recent if self._recent.any() else x
        blend = past_share * np.where(past > _FORGOTTEN, past, 0) + (1 - past_share) * x
        self._recent = _MEMORY * past + (1 - _MEMORY) * x
        return self._point_at(blend)

    def on_core(self, values: Floats) -> Support:
        return build_support(self.n, *self.on_edges(values))

    def on_edges(self, values: Floats) -> tuple[Edges, Floats]:
        """Add up the values of the two directions, which no cut tells apart."""
        if not self.network.is_directed:
            return self.core, values
        if self._merged is None:
            self._merged = merged_arcs(self.core)
        edges, places = self._merged
        return edges, np.bincount(places, values, len(edges)).astype(float)

    def aim(self, target: int, is_loose: bool = False) -> None:
        """Set what the objective's own rows ask for. Loose ones ask for nothing."""
        objective, self.target = self.frame.objective, target
        asked = objective.past_any if is_loose else target
        self.rhs[: self.frame.own_rows] = objective.sides(asked, self.live)

    def add_cuts(self, cuts: Sequence[Cut]) -> int:
        present = set(self.cuts)
        cuts = [cut for cut in dict.fromkeys(cuts) if cut not in present]
        if cuts:
            rows = pack(cuts)
            self._add_rows(rows)
            self.rows = join(self.rows, rows)
            self.cuts += cuts
            self._idle = np.concatenate((self._idle, np.zeros(len(cuts), np.int64)))
        return len(cuts)

    def add_edges(self, edges: Edges) -> None:
        if len(edges):
            (u, v), fees = edges.T, self.network.fees
            self._add_columns(edges, self.network.costs[u, v] + (fees[u] + fees[v]) / 2)
            self.core = np.concatenate((self.core, edges))
            self.upper = np.concatenate((self.upper, np.ones(len(edges))))
            self._recent = np.concatenate((self._recent, np.zeros(len(edges))))
            self._merged = None

    def restrict(self, live: Edges) -> None:
        self.live = live
        self.upper = are_among(self.core, live).astype(float)

    def price(self, limit: float) -> tuple[Prices, Step]:
        frame, duals = self.frame, self.duals
        used = duals > 0.5 / SCALE
        used[: frame.own_rows] = False
        cuts, rows = list(compress(self.cuts, used.tolist())), select(self.rows, used)
        amounts = duals[used]
        if (
            implied := frame.objective.in_place_of_rows(duals[: frame.own_rows], self.live)
        ) is not None:
            cuts, rows = cuts + implied.cuts, join(rows, implied.rows)
            amounts = np.concatenate((amounts, implied.duals))
        multipliers = round_multipliers(rows, amounts)
        prices = Prices(
            frame.objective, frame.rank, self.live, rows, multipliers, limit, self.target
        )
        return prices, (cuts, multipliers)

    def drop_idle_cuts(self, patience: int) -> list[Cut]:
        """Delete and return the cuts that have not been tight for more passes than `patience`."""
        self._idle += 1
        self._idle[self._tight_rows()] = self._idle[: len(self.frame.standing)] = 0
        keep = self._idle <= patience
        if keep.all():
            return []
        dropped = list(compress(self.cuts, (~keep).tolist()))
        self._keep_rows(keep)
        self.rows = select(self.rows, keep)
        self.cuts, self._idle = list(compress(self.cuts, keep.tolist())), self._idle[keep]
        return dropped

    def drop_dear_edges(self, most: int, tour: Ints) -> None:
        """Delete dead columns, and the dearest of the rest, once there are many of them.

        Those of a tour stay, or the next cuts might leave the core with no solution.
        """
        if len(self.core) <= 1.2 * min(most, int(self.upper.sum())):
            return
        dearness = np.where(self.upper > 0, self.reduced_costs, np.inf)
        keep = dearness < np.inf
        dearness[keep & are_among(self.core, edges_along(self.network, tour))] = -np.inf
        keep[np.argsort(dearness, kind="stable")[most:]] = False
        columns = np.concatenate((np.ones(self.frame.misses, bool), keep))
        columns[self._used_columns()] = True
        self._keep_columns(columns)
        keep, self._recent = columns[self.frame.misses :], self._recent[columns]
        self.core, self.upper, self._merged = self.core[keep], self.upper[keep], None

    def _with_misses(self, upper: Floats) -> Floats:
        return np.concatenate((np.ones(self.frame.misses), upper)) if self.frame.misses else upper

    def _point_at(self, values: Floats) -> Support:
        misses = self.frame.misses
        point = self.on_core(values[misses:])
        if not self.network.missable:
            return point
        # A set with no column is one stop. It counts as missed, as the stop is the better anchor.
        single = np.ones(self.network.missable - misses)
        return point._replace(missed=np.concatenate((values[:misses], single)))
