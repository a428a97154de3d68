"""A relaxation that a first-order method brings close to its optimum."""

from collections.abc import Iterator, Sequence

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import Edges
from cspbench.jit.decorators import compiled
from cspbench.jit.lanes import WIDTH, Singles, aligned_zeros
from cspbench.priced.cuts.rows import Rows, divisors
from cspbench.priced.lp.first_order.matrix import Indices, Marks, Matrix, build_matrix, with_columns
from cspbench.priced.lp.first_order.probes import (
    Space,
    Variants,
    probe_epoch,
    written_lengths,
    written_out,
)
from cspbench.priced.lp.first_order.steps import Scratch, ShoreLp, Start, epoch, products
from cspbench.priced.lp.frame import LpFrame
from cspbench.priced.lp.relaxation import LpVariant, Relaxation, Snapshot

_STEPS = 100  # in each epoch
# How far the multipliers move beside x, in each epoch of a solve and in a probe. Long steps reach
# the objective sooner, and short ones then remove the negative reduced costs that spoil a bound.
_DUAL_WEIGHTS, _PROBE_WEIGHT = (0.25, 0.08, 0.02), 0.2
_CLOSING_WEIGHTS = (0.05, 0.01, 0.003)  # once the objective has passed the cutoff
_ON_ROADS = 3  # times those weights
_POTENTIAL_SIZE = 3.0  # of a flow row's multiplier, in the scaling
_NOISE = 0.002  # in x
_SLIGHT = 0.0005  # a multiplier that does not keep its row, as a share of the mean cost
_LEAST_SIZE = 0.01  # of a variable at zero, in the scaling
_BRIEF_PROBE, _PROBE = 25, 100  # steps
_PROBE_COST = 3  # of a step in all lanes, in plain steps
_CLEARLY = 0.05  # a violation
_FIRST_MULTIPLIER = 0.05  # as a share of the mean cost
_OF_MISSES = 0.02  # the least cost of the edges in the scaling, as a share of theirs
_SHRINKS = (0.0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1)


class FirstOrderRelaxation(Relaxation):
    """Its objective is the Lagrangian's value, which nears the optimum sooner than a bound does."""

    is_exact = False

    def __init__(self, frame: LpFrame, live: Edges | None) -> None:
        self._x, self._reduced = np.zeros((2, frame.misses), np.float32)
        self._cost = frame.objective.miss_costs.astype(np.float32)
        self._y, self._rhs = np.zeros((2, 0), np.float32)
        self._built: tuple[Matrix, Scratch] | None = None
        self._done, self.lp_value = 0, 0.0
        super().__init__(frame, live)

    @property
    def values(self) -> Floats:
        return np.where(self._x > _NOISE, self._x, 0).astype(float)

    @property
    def rhs(self) -> Singles:
        return self._rhs

    @property
    def duals(self) -> Floats:
        """The multipliers, shrunk by the share that gives the best bound on the core."""
        return np.asarray(
            self._y.astype(float) * (1 - self._best_shrink()[1]) / divisors(self.rows)
        )

    @property
    def core_bound(self) -> float:
        return self._best_shrink()[0]

    @property
    def reduced_costs(self) -> Floats:
        return self._reduced[self.frame.misses :].astype(float)

    def solve(self, cutoff: float) -> bool | None:
        weights = _CLOSING_WEIGHTS if self.lp_value > cutoff else _DUAL_WEIGHTS
        matrix, scratch = self._matrix()
        order = self._like_by_like(np.diff(matrix.start))
        program, start = self._program(order), self._start(order, self._y, weights[self._done])
        x, self._y, work = epoch(program, start, _STEPS, scratch)
        self._count(_STEPS, work)
        self._done = (self._done + 1) % len(_DUAL_WEIGHTS)
        if self._done:
            # The last epoch is for the multipliers alone: its x breaks more rows.
            self._x = np.zeros_like(self._x)
            self._x[order] = x
            return None
        self._evaluate()
        return True

    def probe(self, trials: Sequence[LpVariant], cutoff: float, is_brief: bool) -> Iterator[float]:
        order = self._like_by_like(written_lengths(self._matrix()[0]))
        program, steps = self._program(order), _BRIEF_PROBE if is_brief else _PROBE
        # A multiplier that starts at zero takes small steps, so those of violated rows do not.
        is_violated = (self._y == 0) & (self._rhs > self._products()[0] + _CLEARLY)
        y = np.where(is_violated, np.float32(_FIRST_MULTIPLIER * self._unit(self._x)), self._y)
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
            yield from objectives[: len(batch)].tolist()

    def start_from(self, x: Floats | Singles, y: Floats | Singles) -> None:
        self._x, self._y = (np.asarray(v, np.float32) for v in (x, y * divisors(self.rows)))
        self._evaluate()

    def snapshot(self) -> Snapshot:
        frame, live = self.frame, self.live
        core, cuts, x, y = self.core, self.separated, self._x, self._y

        def restore() -> Relaxation:
            other = FirstOrderRelaxation(frame, live)
            other.add_edges(core)
            other.add_cuts(cuts)
            other._x, other._y = x, y
            return other

        return restore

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

    def _like_by_like(self, lengths: Indices | Ints) -> Ints:
        """List the open columns by length, so that the processor foresees where each loop ends."""
        order = np.flatnonzero(self._with_misses(self.upper))
        likeness = lengths.clip(0, 1023) + 1024 * (self._x == 0)
        return np.asarray(order[likeness[order].astype(np.uint16).argsort(kind="stable")])

    def _program(self, order: Ints) -> ShoreLp:
        """Copy the columns in that order, so that each step reads its memory straight through."""
        return ShoreLp(with_columns(self._matrix()[0], order), self._cost[order], self._rhs)

    def _start(self, order: Ints, y: Singles, weight: float) -> Start:
        """The step sizes are Pock and Chambolle's, with each variable scaled by its size."""
        (matrix, scratch), upper = self._matrix(), self._with_misses(self.upper).astype(np.float32)
        x = np.minimum(self._x, upper)
        unit = self._unit(x)
        x_size = np.sqrt(x + np.float32(_LEAST_SIZE)) * upper
        y_size = np.sqrt(y / np.float32(unit) + np.float32(_LEAST_SIZE))
        absolute = matrix._replace(weight=np.abs(matrix.weight))
        if self.network.is_directed:
            y, weight = y.copy(), weight * _ON_ROADS
            self._free_the_potentials(y, y_size, absolute, unit)
        y_size *= np.float32(unit * weight)
        by_row, by_column = products(absolute, x_size, y_size, scratch)
        tau = np.divide(x_size, np.maximum(by_column, 1e-3 * unit), dtype=np.float32)
        sigma = np.divide(y_size, np.maximum(by_row, 0.1), dtype=np.float32)
        return Start(x[order], y, tau[order], sigma)

    def _count(self, steps: int, work: int) -> None:
        blocks = len(self._matrix()[0].block) / (len(self._x) + 1)
        self.iterations += steps
        self.effort += work * (6 + blocks) / 1300 + steps * len(self._y) / 300

    def _free_the_potentials(
        self, y: Singles, y_size: Singles, absolute: Matrix, unit: float
    ) -> None:
        """Only the differences between the flow rows' multipliers matter, so treat all alike."""
        flows = slice(self.frame.own_rows, len(self.frame.standing))
        y[flows] += np.float32(_POTENTIAL_SIZE * unit) - y[flows].min()
        y_size[flows] = _POTENTIAL_SIZE
        # A row's two terms overlap, and the second alone has the size of its coefficients.
        absolute.weight[absolute.row.searchsorted(np.arange(len(y))[flows])] = 0

    def _unit(self, x: Singles) -> float:
        """Return about the mean cost of the edges in use. Where those are free, misses count."""
        misses, weights = self.frame.misses, x + np.float32(1e-3)
        edges, missed = (
            self._cost[misses:] @ weights[misses:],
            self._cost[:misses] @ weights[:misses],
        )
        return float(max(edges, _OF_MISSES * missed) + 1e-9) / float(weights[misses:].sum() + 1e-9)

    def _products(self) -> tuple[Singles, Singles]:
        matrix, scratch = self._matrix()
        return products(matrix, self._x, self._y, scratch)

    def _evaluate(self) -> None:
        """Set the reduced costs, and the Lagrangian's value."""
        self._reduced = self._cost - self._products()[1]
        gain = self._rhs.astype(float) @ self._y
        self.lp_value = float(gain + self._reduced.astype(float) @ self._x)

    def _matrix(self) -> tuple[Matrix, Scratch]:
        if self._built is None:
            matrix = build_matrix(self.frame, self.rows, self.core)
            self._built = matrix, Scratch(aligned_zeros(matrix.slots), aligned_zeros(matrix.slots))
        return self._built

    def _tight_rows(self) -> Ints:
        return np.flatnonzero(self._y > _SLIGHT * self._unit(self._x))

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
