"""A relaxation that is solved to its optimum by the simplex method."""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import ZERO, Edges, Support, build_support
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import coefficients, pack
from cspbench.priced.lp.relaxation import Relaxation, Snapshot
from cspbench.priced.lp.simplex import pivots
from cspbench.priced.lp.simplex.model import Lp
from cspbench.priced.lp.simplex.sparse import transpose
from cspbench.priced.network import Network

_BRIEF_PIVOTS, _PROBE_PIVOTS = 12, 40
# A pivot takes about so many microseconds, and one more for so many entries of the inverse.
_PIVOT, _ENTRIES = 5, 4000


class SimplexRelaxation(Relaxation):
    is_exact = True

    def __init__(self, network: Network, live: Edges | None, tolerance: float) -> None:
        super().__init__(network, live, tolerance)
        self._lp = Lp(tolerance)
        self._graph: Support | None = None

    @property
    def x(self) -> Floats:
        return self._lp.x

    @property
    def duals(self) -> Floats:
        return self._lp.duals

    @property
    def reduced_costs(self) -> Floats:
        return self._lp.reduced_costs

    def solve(self, cutoff: float) -> bool | None:
        self._lp.upper = self.upper
        status = self._lp.solve(cutoff)
        self.objective = self._lp.objective
        self._count_pivots()
        return None if status == pivots.UNFINISHED else status == pivots.OPTIMAL

    def probe(self, upper: Floats, rhs: Floats, cutoff: float, is_brief: bool) -> float:
        objective = self._lp.probe(upper, rhs, cutoff, _BRIEF_PIVOTS if is_brief else _PROBE_PIVOTS)
        self._count_pivots()
        return objective

    def snapshot(self) -> Snapshot:
        network, live, tolerance, core = self.network, self.live, self.tolerance, self.core
        cuts = [self.cuts[row] for row in self._lp.tight.tolist()]
        basic, whole = self._lp.basic.astype(np.uint32), np.packbits(self.x > 0.5)

        def restore() -> Relaxation:
            other = SimplexRelaxation(network, live, tolerance)
            other.add_edges(core)
            other.add_cuts(cuts)
            x = np.unpackbits(whole, count=len(core)).astype(float)
            other._lp.start_from(basic.astype(np.int64), np.arange(len(cuts)), x)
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
        return np.concatenate((self._lp.basic, np.flatnonzero(self.x > ZERO)))

    def _add_rows(self, cuts: list[Cut]) -> None:
        if self._graph is None:
            self._graph = self.on_core(np.ones(len(self.core)))
        rows = pack(cuts)
        self._lp.add_rows(coefficients(rows, self._graph), rows.rhs.astype(float))

    def _add_columns(self, edges: Edges, costs: Floats) -> None:
        graph = build_support(self.n, edges, np.ones(len(edges)))
        columns = transpose(coefficients(pack(self.cuts), graph), len(edges))
        u, v = edges.T
        # Ties in the costs stall the simplex method. Bounds are computed from the true costs.
        scatter = 1 + (u * 0.7548776662 + v * 0.5698402910 + u * 0.6180339887 * v) % 1
        self._lp.add_columns(columns, costs + min(100 * self.tolerance, 0.02 / self.n) * scatter)
        self._graph = None

    def _keep_rows(self, keep: Bools) -> None:
        self._lp.keep_rows(keep)

    def _keep_columns(self, keep: Bools) -> None:
        self._lp.keep_columns(keep)
        self._graph = None
