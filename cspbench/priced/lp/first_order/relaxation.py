"""A relaxation that a first-order method brings close to its optimum."""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.support import Edges
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import pack
from cspbench.priced.lp.first_order.matrix import Matrix, Singles, aligned_zeros, build_matrix
from cspbench.priced.lp.first_order.steps import Program, Scratch, epoch, products
from cspbench.priced.lp.frame import Frame
from cspbench.priced.lp.relaxation import Relaxation, Snapshot

_STEPS = 100  # in each epoch
# How far the multipliers move beside x, in each epoch of a solve and in a probe. Long steps reach
# the objective sooner, and short ones then remove the negative reduced costs that spoil a bound.
_DUAL_WEIGHTS, _PROBE_WEIGHT = (0.4, 0.15, 0.03), 0.2
_ON_ROADS = 3  # times those weights
_POTENTIAL_SIZE = 3.0  # of a flow row's multiplier, in the scaling
_NOISE = 0.002  # in x
_NEAR = 0.005  # the share of its cost by which an unused column may be too dear and stay awake
_LEAST_SIZE = 0.01  # of a variable at zero, in the scaling
_BRIEF_PROBE, _PROBE = (25,), (50,) * 2  # the steps of each epoch
_CLEARLY = 0.05  # a violation
_FIRST_MULTIPLIER = 0.05  # as a share of the mean cost
_SHRINKS = (0.0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1)


class FirstOrderRelaxation(Relaxation):
    """Its objective is the Lagrangian's value, which nears the optimum sooner than a bound does."""

    is_exact = False

    def __init__(self, frame: Frame, live: Edges | None) -> None:
        self._x, self._cost, self._reduced = np.zeros((3, frame.misses), np.float32)
        self._y, self._rhs = np.zeros((2, 0), np.float32)
        self._built: tuple[Matrix, Scratch] | None = None
        self._done = 0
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
        misses = self.frame.misses
        cost, charge = self._cost[misses:].astype(float), (self._cost - self._reduced)[misses:]
        cost[self.upper == 0] = np.inf
        gain = float(self._rhs.astype(float) @ self._y + self._reduced[:misses].clip(max=0).sum())
        best = max(
            _SHRINKS,
            key=lambda s: (1 - s) * gain + _loss(self.n, self.core, cost - (1 - s) * charge),
        )
        return np.asarray(self._y.astype(float) * (1 - best))

    @property
    def reduced_costs(self) -> Floats:
        return self._reduced[self.frame.misses :].astype(float)

    def solve(self, cutoff: float) -> bool | None:
        upper = self._with_misses(self.upper).astype(np.float32)
        weight = _DUAL_WEIGHTS[self._done]
        x, self._y = self._epoch(upper, self._rhs, self._x, self._y, _STEPS, weight)
        self._done = (self._done + 1) % len(_DUAL_WEIGHTS)
        if self._done:
            self._x = x  # The last epoch is for the multipliers alone: its x breaks more rows.
            return None
        self.objective, self._reduced = self._lagrangian(self._rhs, self._x, self._y)
        return True

    def probe(self, upper: Floats, rhs: Floats, cutoff: float, is_brief: bool) -> float:
        x, sides = self._x, rhs.astype(np.float32)
        # A multiplier that starts at zero takes small steps, so those of violated rows do not.
        is_violated = (self._y == 0) & (sides > self._levels() + _CLEARLY)
        y = np.where(is_violated, np.float32(_FIRST_MULTIPLIER * self._unit(x)), self._y)
        for steps in _BRIEF_PROBE if is_brief else _PROBE:
            x, y = self._epoch(
                self._with_misses(upper).astype(np.float32), sides, x, y, steps, _PROBE_WEIGHT
            )
        return self._lagrangian(sides, x, y)[0]

    def start_from(self, x: Floats | Singles, y: Floats | Singles) -> None:
        self._x, self._y = np.asarray(x, np.float32), np.asarray(y, np.float32)
        self.objective, self._reduced = self._lagrangian(self._rhs, self._x, self._y)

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

    def _epoch(
        self, upper: Singles, rhs: Singles, x: Singles, y: Singles, steps: int, weight: float
    ) -> tuple[Singles, Singles]:
        """The step sizes are Pock and Chambolle's, with each variable scaled by its size."""
        matrix, scratch = self._matrix()
        x = np.minimum(x, upper)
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
        # With like columns side by side, the processor foresees where each loop ends.
        order = np.flatnonzero(upper)
        likeness = np.diff(matrix.start).clip(0, 127) + 128 * (x == 0)
        order = order[likeness[order].astype(np.uint8).argsort(kind="stable")]
        program = Program(matrix, self._cost, upper, rhs)
        x, y, work = epoch(program, x, y, tau, sigma, order, steps, _NEAR, scratch)
        self.iterations += steps
        self.effort += work * (5 + len(matrix.blocks) / (len(x) + 1)) / 1500 + steps * len(y) / 200
        return x, y

    def _free_the_potentials(
        self, y: Singles, y_size: Singles, absolute: Matrix, unit: float
    ) -> None:
        """Only the differences between the flow rows' multipliers matter, so treat all alike."""
        flows = slice(self.frame.has_budget, len(self.frame.standing))
        y[flows] += np.float32(_POTENTIAL_SIZE * unit) - y[flows].min()
        y_size[flows] = _POTENTIAL_SIZE
        # A row's two terms overlap, and the second alone has the size of its coefficients.
        absolute.weight[absolute.terms[flows]] = 0

    def _unit(self, x: Singles) -> float:
        """Return about the mean cost of the edges in use."""
        weights = x[self.frame.misses :] + np.float32(1e-3)
        return float(self._cost[self.frame.misses :] @ weights + 1e-9) / float(weights.sum() + 1e-9)

    def _levels(self) -> Singles:
        matrix, scratch = self._matrix()
        return products(matrix, self._x, self._y, scratch)[0]

    def _lagrangian(self, rhs: Singles, x: Singles, y: Singles) -> tuple[float, Singles]:
        """Return its value, and the reduced costs."""
        matrix, scratch = self._matrix()
        reduced = self._cost - products(matrix, x, y, scratch)[1]
        return float(rhs.astype(float) @ y + reduced.astype(float) @ x), reduced

    def _matrix(self) -> tuple[Matrix, Scratch]:
        if self._built is None:
            matrix = build_matrix(self.frame, pack(self.cuts), self.core)
            self._built = matrix, Scratch(aligned_zeros(matrix.slots), aligned_zeros(matrix.slots))
        return self._built

    def _tight_rows(self) -> Ints:
        return np.flatnonzero(self._y)

    def _used_columns(self) -> Ints:
        return np.flatnonzero(self._x * self._with_misses(self.upper))

    def _add_rows(self, cuts: list[Cut]) -> None:
        self._y = _extended(self._y, np.zeros(len(cuts)))
        self._rhs, self._built = _extended(self._rhs, np.array([cut.rhs for cut in cuts])), None

    def _add_columns(self, edges: Edges, costs: Floats) -> None:
        zeros = np.zeros(len(edges))
        self._x, self._reduced = _extended(self._x, zeros), _extended(self._reduced, zeros)
        self._cost, self._built = _extended(self._cost, costs), None

    def _keep_rows(self, keep: Bools) -> None:
        self._y, self._rhs, self._built = self._y[keep], self._rhs[keep], None

    def _keep_columns(self, keep: Bools) -> None:
        self._x, self._reduced = self._x[keep], self._reduced[keep]
        self._cost, self._built = self._cost[keep], None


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
