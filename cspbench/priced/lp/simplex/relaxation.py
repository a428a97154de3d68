"""A relaxation that is solved to its optimum by the simplex method."""

from collections.abc import Iterator, Sequence

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import ZERO, Edges, Support, build_support
from cspbench.priced.cuts import levels
from cspbench.priced.cuts.rows import Rows, coefficients
from cspbench.priced.lp.frame import LpFrame
from cspbench.priced.lp.relaxation import LpVariant, Probe, Relaxation, Snapshot
from cspbench.priced.lp.simplex import pivots
from cspbench.priced.lp.simplex.model import Lp
from cspbench.priced.lp.simplex.sparse import SparseLines, empty_lines, transpose

_BRIEF_PIVOTS, _PROBE_PIVOTS = 12, 40
# A pivot takes about so many microseconds, and one more for so many entries of the inverse.
_PIVOT, _ENTRIES = 5, 4000


class SimplexRelaxation(Relaxation):
    is_exact = True

    def __init__(self, frame: LpFrame, live: Edges | None) -> None:
        self._lp = Lp(frame.tolerance)
        self._lp.add_columns(empty_lines(frame.misses), frame.objective.miss_costs)
        self._graph: Support | None = None
        super().__init__(frame, live)

    @property
    def values(self) -> Floats:
        return self._lp.x

    @property
    def rhs(self) -> Floats:
        return self._lp.rhs

    @property
    def duals(self) -> Floats:
        return self._lp.duals

    @property
    def reduced_costs(self) -> Floats:
        return self._lp.reduced_costs[self.frame.misses :]

    def solve(self, cutoff: float) -> bool | None:
        self._lp.upper = self._with_misses(self.upper)
        status = self._lp.solve(cutoff)
        self.lp_value = self._lp.objective
        self._count_pivots()
        return None if status == pivots.UNFINISHED else status == pivots.OPTIMAL

    def probe(self, trials: Sequence[LpVariant], cutoff: float, is_brief: bool) -> Iterator[Probe]:
        most = _BRIEF_PIVOTS if is_brief else _PROBE_PIVOTS
        for upper, holds in trials:
            rhs = np.where(holds, self.rhs, -4.0 * self.n)
            objective = self._lp.probe(self._with_misses(upper), rhs, cutoff, most)
            self._count_pivots()
            yield Probe(objective)

    def snapshot(self) -> Snapshot:
        frame, live, core, tight = self.frame, self.live, self.core, self._lp.tight
        is_cut, columns = tight >= len(frame.standing), len(self.values)
        cuts = [self.cuts[row] for row in tight[is_cut].tolist()]
        rows = np.where(is_cut, len(frame.standing) + is_cut.cumsum() - 1, tight).astype(np.uint32)
        basic, whole = self._lp.basic.astype(np.uint32), np.packbits(self.values > 0.5)

        def restore() -> Relaxation:
            other = SimplexRelaxation(frame, live)
            other.add_edges(core)
            other.add_cuts(cuts)
            x = np.unpackbits(whole, count=columns).astype(float)
            other._lp.start_from(basic.astype(np.int64), rows.astype(np.int64), x)
            return other

        return restore

    def _count_pivots(self) -> None:
        lp = self._lp
        self.iterations += lp.pivots
        self.effort += _PIVOT * lp.pivots + lp.effort / _ENTRIES
        lp.pivots = lp.effort = 0

    def _tight_rows(self) -> Ints:
        return self._lp.tight

    def _used_columns(self) -> Ints:
        return np.concatenate((self._lp.basic, np.flatnonzero(self.values > ZERO)))

    def _add_rows(self, rows: Rows) -> None:
        if self._graph is None:
            self._graph = build_support(self.n, self.core, np.ones(len(self.core)))
        entries = self._coefficients(rows, self._graph, self.core, self.frame.misses, not self.cuts)
        self._lp.add_rows(entries, rows.rhs.astype(float))

    def _add_columns(self, edges: Edges, costs: Floats) -> None:
        graph = build_support(self.n, edges, np.ones(len(edges)))
        columns = transpose(self._coefficients(self.rows, graph, edges, 0, True), len(edges))
        u, v = edges.T
        # Ties in the costs stall the simplex method. Bounds are computed from the true costs.
        scatter = 1 + (u * 0.7548776662 + v * 0.5698402910 + u * 0.6180339887 * v) % 1
        nudge = min(100 * self.frame.tolerance, 0.02 / self.n)
        self._lp.add_columns(columns, costs + nudge * scatter)
        self._graph = None

    def _coefficients(
        self, rows: Rows, graph: Support, edges: Edges, misses: int, are_first: bool
    ) -> SparseLines:
        entries = coefficients(rows, graph, edges, misses, levels.first_outflow(self.network))
        if are_first:
            self.frame.scale(entries.value, entries.start)
        return entries

    def _keep_rows(self, keep: Bools) -> None:
        self._lp.keep_rows(keep)

    def _keep_columns(self, keep: Bools) -> None:
        self._lp.keep_columns(keep)
        self._graph = None
