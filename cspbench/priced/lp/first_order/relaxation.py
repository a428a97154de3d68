"""A relaxation that a first-order method brings close to its optimum."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import Edges
from cspbench.jit.decorators import compiled
from cspbench.jit.lanes import WIDTH, Singles, aligned_zeros
from cspbench.priced.cuts.rows import Rows, divisors
from cspbench.priced.lp.first_order.matrix import Marks, build_matrix, with_columns
from cspbench.priced.lp.first_order.probes import Space, Variants, probe_epoch, written_out
from cspbench.priced.lp.first_order.scaling import Scaling, mean_cost
from cspbench.priced.lp.first_order.steps import ShoreLp, Start, epoch, products
from cspbench.priced.lp.frame import LpFrame
from cspbench.priced.lp.relaxation import LpVariant, Probe, Relaxation, Snapshot

# How far the multipliers move beside x, in each epoch of a solve and in a probe. Long steps reach
# the objective sooner, and short ones then remove the negative reduced costs that spoil a bound.
_DUAL_WEIGHTS, _PROBE_WEIGHT = (0.22, 0.02), 0.2
_CLOSING_WEIGHTS = (0.06, 0.006)  # once the objective has passed the cutoff
_STEPS, _ROUGH_STEPS = (130, 100), 50
_BRIEF_PROBE, _PROBE = 25, 70  # steps
_PROBE_COST = 3  # of a step in all lanes, in plain steps
_NOISE = 0.002  # in x
_SLIGHT = 0.0005  # a multiplier that does not keep its row, as a share of the mean cost
_TILE = 32  # vertices, whose edges cross much the same shores
_CLEARLY = 0.05  # a violation
_FIRST_MULTIPLIER = 0.05  # as a share of the mean cost
_GRAIN = 0.5  # of a multiplier, as a share of what errors take from the bound at a vertex
_SHRINKS = (0.0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1)


class FirstOrderRelaxation(Relaxation):
    """Its objective is the Lagrangian's value, which nears the optimum sooner than a bound does."""

    is_exact = False

    def __init__(self, frame: LpFrame, live: Edges | None) -> None:
        self._x, self._reduced = np.zeros((2, frame.misses), np.float32)
        self._cost = frame.objective.miss_costs.astype(np.float32)
        self._y, self._rhs = np.zeros((2, 0), np.float32)
        self._built: Scaling | None = None
        self._is_halfway, self.lp_value = False, 0.0
        self._noise = np.inf  # what negative reduced costs took from the last bound
        super().__init__(frame, live)

    @property
    def values(self) -> Floats:
        return np.where(self._x > _NOISE, self._x, 0).astype(float)

    @property
    def rhs(self) -> Singles:
        return self._rhs

    @property
    def duals(self) -> Floats:
        """The multipliers, shrunk by the share that gives the best bound on the core.

        They keep no digit that is lost in their errors, which makes a proof shorter.
        """
        duals, own = self._y.astype(float) * (1 - self._best_shrink()[1]), self.frame.own_rows
        if 0 < self._noise < np.inf:
            grain = 2.0 ** np.floor(np.log2(_GRAIN * self._noise / self.n))
            duals[own:] = grain * np.rint(duals[own:] / grain)
        return np.asarray(duals / divisors(self.rows))

    @property
    def core_bound(self) -> float:
        return self._best_shrink()[0]

    @property
    def reduced_costs(self) -> Floats:
        return self._reduced[self.frame.misses :].astype(float)

    def solve(self, cutoff: float) -> bool | None:
        weights = _CLOSING_WEIGHTS if self.lp_value > cutoff else _DUAL_WEIGHTS
        self._is_halfway = not self._is_halfway
        if self._is_halfway:
            self._x = self._epoch(self._cost, weights[0], _STEPS[0])
            return None
        # This epoch is for the multipliers alone: its x breaks more rows.
        self._epoch(self._cost - self._scaling.margins(self._x, self._noise), weights[1], _STEPS[1])
        self._evaluate()
        self._noise = max(0, self.lp_value - self.core_bound)
        return True

    def solve_roughly(self) -> None:
        """Move far enough for the point to show which cuts and edges are missing."""
        self._x = self._epoch(self._cost, _DUAL_WEIGHTS[0], _ROUGH_STEPS)
        self._evaluate()

    def probe(self, trials: Sequence[LpVariant], cutoff: float, is_brief: bool) -> Iterator[Probe]:
        order = self._near_by_near()
        program, steps = self._program(order, self._cost), _BRIEF_PROBE if is_brief else _PROBE
        # A multiplier that starts at zero takes small steps, so those of violated rows do not.
        is_violated = (self._y == 0) & (self._rhs > self._products()[0] + _CLEARLY)
        y = np.where(is_violated, np.float32(_FIRST_MULTIPLIER * self._unit), self._y)
        start, columns = self._start(order, y, _PROBE_WEIGHT), written_out(program.matrix)
        slots = program.matrix.slots + 1
        sizes = len(start.x), len(y), slots, slots
        space = Space(*(aligned_zeros(WIDTH * size) for size in sizes))
        for first in range(0, len(trials), WIDTH):
            batch = trials[first : first + WIDTH]
            variants = Variants(
                _marks([self._with_misses(trial.upper) > 0 for trial in batch])[order],
                _marks([trial.holds for trial in batch]),
            )
            values, work = probe_epoch(program, columns, variants, start, steps, space)
            self._count(_PROBE_COST * steps, _PROBE_COST * work)
            objectives = self._rhs.astype(float) @ space.y.reshape(-1, WIDTH) + values
            for lane, value in enumerate(objectives[: len(batch)].tolist()):
                if is_brief:
                    yield Probe(value)
                else:
                    x, y = self._in_place(order, space.x[lane::WIDTH]), space.y[lane::WIDTH]
                    yield Probe(value, self._snapshot_at(x, y, batch[lane].holds, value))

    def start_from(self, x: Floats | Singles, y: Floats | Singles) -> None:
        self._x, self._y = (np.asarray(v, np.float32) for v in (x, y * divisors(self.rows)))
        self._evaluate()

    def snapshot(self) -> Snapshot:
        return self._snapshot_at(self._x, self._y, np.ones(len(self._y), bool), self.lp_value)

    def _snapshot_at(self, x: Singles, y: Singles, holds: Bools, value: float) -> Snapshot:
        frame, live, core, cuts, y = self.frame, self.live, self.core, self.cuts.copy(), y[holds]

        def restore() -> Relaxation:
            other = FirstOrderRelaxation(frame, live)
            other.add_edges(core)
            other.add_cuts(list(compress(cuts, holds.tolist())))
            other._x, other._y = x, y
            other._evaluate()
            other.lp_value = value
            return other

        return restore

    def _epoch(self, cost: Singles, weight: float, steps: int) -> Singles:
        """Move the multipliers, and return the new x."""
        order = self._near_by_near()
        program, start = self._program(order, cost), self._start(order, self._y, weight)
        x, self._y, work = epoch(program, start, steps, self._scaling.scratch)
        self._count(steps, work)
        return self._in_place(order, x)

    def _in_place(self, order: Ints, x: Singles) -> Singles:
        placed = np.zeros_like(self._x)
        placed[order] = x
        return placed

    def _best_shrink(self) -> tuple[float, float]:
        """Return the best bound on the core, and the share off the multipliers that gives it."""
        misses = self.frame.misses
        cost, charge = self._cost.astype(float), self._cost - self._reduced
        cost[misses:][self.upper == 0] = np.inf
        gain, bounds = float(self._rhs.astype(float) @ self._y), []
        for shrink in _SHRINKS:
            reduced = cost - (1 - shrink) * charge
            loss = reduced[:misses].clip(max=0).sum() + _loss(self.n, self.core, reduced[misses:])
            bounds.append((1 - shrink) * gain + loss)
        return max(bounds), _SHRINKS[int(np.argmax(bounds))]

    def _near_by_near(self) -> Ints:
        """List the open columns by place, for the cache, and by length, so that loops are alike."""
        order, rank = np.flatnonzero(self._with_misses(self.upper)), self.frame.rank
        keys = (np.diff(self._scaling.matrix.start) // 2).clip(max=31) + ((self._x == 0) << 15)
        keys[self.frame.misses :] += rank[self.core[:, 0]] // _TILE % 1024 << 5
        return np.asarray(order[keys[order].astype(np.uint16).argsort(kind="stable")])

    def _program(self, order: Ints, cost: Singles) -> ShoreLp:
        """Copy the columns in that order, so that each step reads its memory straight through."""
        return ShoreLp(with_columns(self._scaling.matrix, order), cost[order], self._rhs)

    def _start(self, order: Ints, y: Singles, weight: float) -> Start:
        upper = self._with_misses(self.upper).astype(np.float32)
        x, y, tau, sigma = self._scaling.start(np.minimum(self._x, upper), y, upper, weight)
        return Start(x[order], y, tau[order], sigma)

    def _count(self, steps: int, work: int) -> None:
        blocks = len(self._scaling.matrix.block) / (len(self._x) + 1)
        self.iterations += steps
        self.effort += work * (6 + blocks) / 1300 + steps * len(self._y) / 300

    @property
    def _unit(self) -> float:
        return mean_cost(self.frame, self._cost, self._x)

    def _products(self) -> tuple[Singles, Singles]:
        return products(self._scaling.matrix, self._x, self._y, self._scaling.scratch)

    def _evaluate(self) -> None:
        """Set the reduced costs, and the Lagrangian's value."""
        self._reduced = self._cost - self._products()[1]
        gain = self._rhs.astype(float) @ self._y
        self.lp_value = float(gain + self._reduced.astype(float) @ self._x)

    @property
    def _scaling(self) -> Scaling:
        if self._built is None:
            matrix = build_matrix(self.frame, self.rows, self.core)
            self._built = Scaling(self.frame, matrix, self.cuts, self._cost)
        return self._built

    def _tight_rows(self) -> Ints:
        return np.flatnonzero(self._y > _SLIGHT * self._unit)

    def _used_columns(self) -> Ints:
        return np.flatnonzero(self._x * self._with_misses(self.upper))

    def _add_rows(self, rows: Rows) -> None:
        self._y = _extended(self._y, np.zeros(len(rows.rhs)))
        self._rhs, self._built = _extended(self._rhs, rows.rhs.astype(float)), None

    def _add_columns(self, edges: Edges, costs: Floats) -> None:
        zeros = np.zeros(len(edges))
        self._x, self._reduced = _extended(self._x, zeros), _extended(self._reduced, zeros)
        self._cost, self._built = _extended(self._cost, costs), None

    def _keep_rows(self, keep: Bools) -> None:
        self._y, self._rhs, self._built = self._y[keep], self._rhs[keep], None

    def _keep_columns(self, keep: Bools) -> None:
        self._x, self._reduced = self._x[keep], self._reduced[keep]
        self._cost, self._built = self._cost[keep], None


def _marks(lanes: list[Bools]) -> Marks:
    return np.asarray((1 << np.arange(len(lanes), dtype=np.uint16)) @ np.array(lanes), np.uint16)


def _extended(values: Singles, more: Floats) -> Singles:
    return np.concatenate((values, more.astype(np.float32)))


@compiled
def _loss(n: int, edges: Edges, reduced: Floats) -> float:
    """Return what negative reduced costs take from a bound, as `pricing` counts it."""
    first, second = np.full(n, np.inf), np.full(n, np.inf)
    for edge in range(len(edges)):
        for end in (edges[edge, 0], edges[edge, 1]):
            second[end] = min(second[end], max(first[end], reduced[edge]))
            first[end] = min(first[end], reduced[edge])
    loss = 0.0
    for v in range(n):
        loss += min(0.0, first[v] + second[v]) / 2
    return loss
