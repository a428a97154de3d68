"""The dual simplex method, with steepest-edge pricing and Harris's ratio test."""

import numpy as np

from cspbench.arrays import Floats
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.lp.simplex.basis import (
    Basis,
    PivotWork,
    SparseLp,
    compute_column,
    compute_row,
    exchange,
    new_work,
)
from cspbench.priced.lp.simplex.inverse import SIZE, add, dot, flush, roughly_times
from cspbench.priced.lp.simplex.sparse import add_line

OPTIMAL, CUT_OFF, UNFINISHED, UNSTABLE = range(4)

_FEASIBLE = 1e-7
_SMALLEST_PIVOT = 1e-6
_NOISE = 1e-11


@inner
def _clear(array: Floats, size: int) -> None:
    for i in range(size):
        array[i] = 0.0


@inner
def _recompute_duals(program: SparseLp, basis: Basis, work: PivotWork) -> None:
    k, n, reduced = basis.inverse.counts[SIZE], len(program.cost), basis.reduced
    _clear(reduced, len(reduced))
    add(reduced, 1.0, program.cost, n)
    for _ in range(2):  # the second pass refines the first
        _clear(work.row, k)
        for p in range(k):
            add(work.row, reduced[basis.basic[p]], basis.inverse.base[p], k)
        for r in range(k):
            reduced[n + basis.tight[r]] += work.row[r]
            add_line(reduced, -work.row[r], program.rows, basis.tight[r])


@inner
def _recompute_values(program: SparseLp, basis: Basis, work: PivotWork) -> float:
    """Put the nonbasic columns at bounds and solve for the rest. Return what error is left."""
    k, n, value = basis.inverse.counts[SIZE], len(program.cost), basis.value
    slack, margin = value[n:], 20 * program.tolerance
    for i in range(len(slack)):
        slack[i], work.direction[n + i] = -program.rhs[i], work.position[n + i] >= 0
    for j in range(n):
        if work.position[j] < 0:
            # Every column has two bounds, so one of them suits the sign of its reduced cost.
            at_upper = basis.reduced[j] < (margin if value[j] > 0.5 else -margin)
            value[j] = program.upper[j] if at_upper else 0.0
            work.direction[j] = 0.0 if program.upper[j] == 0 else -1.0 if at_upper else 1.0
        if value[j] != 0:
            add_line(slack, value[j], program.columns, j)
    for r in range(k):
        work.row[r] = -slack[basis.tight[r]]
    for p in range(k):
        change = dot(basis.inverse.base[p], work.row, k)
        value[basis.basic[p]] += change
        add_line(slack, change, program.columns, basis.basic[p])
    error = 0.0
    for r in range(k):
        error += abs(slack[basis.tight[r]])
        slack[basis.tight[r]] = 0.0
    return error


@inner
def _choose_leaving(program: SparseLp, basis: Basis, work: PivotWork) -> tuple[int, float]:
    """Return the basic variable on the steepest edge, and how far it must move to its bound."""
    k, n = basis.inverse.counts[SIZE], len(program.cost)
    leaving, distance, steepest = -1, 0.0, 0.0
    for i in range(k + len(program.rhs)):
        variable = basis.basic[i] if i < k else n + i - k
        shortfall = -basis.value[variable]
        if i < k and shortfall < 0:
            shortfall = min(0.0, program.upper[variable] + shortfall)
        elif shortfall < 0:
            continue
        if abs(shortfall) > _FEASIBLE:
            if basis.weight[variable] == 0:
                basis.weight[variable] = compute_row(program, basis, work, variable)
            if shortfall * shortfall > steepest * basis.weight[variable]:
                steepest = shortfall * shortfall / basis.weight[variable]
                leaving, distance = variable, shortfall
    return leaving, distance


@inner
def _compute_effects(program: SparseLp, basis: Basis, work: PivotWork, leaving: int) -> None:
    n = len(program.cost)
    _clear(work.effect, len(work.effect))
    if leaving >= n:
        add_line(work.effect, 1.0, program.rows, leaving - n)
    for r in range(basis.inverse.counts[SIZE]):
        if abs(work.row[r]) > _NOISE:
            add_line(work.effect, -work.row[r], program.rows, basis.tight[r])
            work.effect[n + basis.tight[r]] = work.row[r]
    work.effect[leaving] = -1.0


@inner
def _choose_entering(work: PivotWork, reduced: Floats, sign: float, tolerance: float) -> int:
    """Return the largest pivot among those that keep the duals nearly feasible, or −1."""
    effect, direction, found, count = work.effect, work.direction, work.indices, 0
    for variable in range(len(reduced)):
        found[count] = variable
        count += sign * effect[variable] * direction[variable] > _SMALLEST_PIVOT
    longest = np.inf
    for i in range(count):
        j = np.uint64(found[i])
        longest = min(longest, (max(0.0, reduced[j] * direction[j]) + tolerance) / abs(effect[j]))
    entering, largest = -1, 0.0
    for i in range(count):
        j = np.uint64(found[i])
        size = abs(effect[j])
        if size > largest and reduced[j] * direction[j] <= (1 + 1e-12) * longest * size:
            entering, largest = found[i], size
    return entering


@inner
def _move(
    program: SparseLp,
    basis: Basis,
    work: PivotWork,
    entering: int,
    distance: float,
    pivot: float,
    weight: float,
) -> None:
    """Let the entering variable take the leaving one over a distance; update values and weights."""
    k, n, m = basis.inverse.counts[SIZE], len(program.cost), len(program.rhs)
    columns, shared, step = program.columns, work.factors, distance / pivot
    roughly_times(basis.inverse, work.row, shared)
    slacks = work.sums  # two products in one pass: A times `column`, and A times `shared`
    for i in range(m):
        slacks[i] = 0
    for p in range(k + (entering < n)):
        variable = basis.basic[p] if p < k else entering
        pair = complex(work.column[p], shared[p]) if p < k else 1 + 0j
        for entry in range(columns.start[variable], columns.start[variable + 1]):
            factor = columns.value[entry]
            slacks[columns.place[entry]] += complex(pair.real * factor, pair.imag * factor)
    for i in range(k + m):
        variable = basis.basic[i] if i < k else n + i - k
        if i < k or work.position[variable] < 0:
            pair = complex(work.column[i], shared[i]) if i < k else slacks[i - k]
            basis.value[variable] += step * pair.real
            if basis.weight[variable] != 0:
                ratio = pair.real / pivot
                updated = basis.weight[variable] + ratio * (ratio * weight - 2 * pair.imag)
                basis.weight[variable] = max(updated, 1e-3 if i < k else 1.0)
    basis.value[entering] += step
    basis.weight[entering] = max(weight / (pivot * pivot), 1e-3)


@compiled
def iterate(program: SparseLp, basis: Basis, cutoff: float, most: int) -> tuple[int, float, int]:
    """Pivot at most `most` times, and return the status, the objective and the pivots made.

    The duals stay feasible throughout. For an infeasible LP they follow the ray past the cutoff.
    `inverse` must have room to grow by `most`.
    """
    n, work = len(program.cost), new_work(basis, len(program.cost))
    flush(basis.inverse)
    _recompute_duals(program, basis, work)
    if not _recompute_values(program, basis, work) < _FEASIBLE:
        return UNSTABLE, 0.0, 0
    objective, reduced, direction = dot(program.cost, basis.value, n), basis.reduced, work.direction
    for pivots in range(most):
        if objective > cutoff:
            return CUT_OFF, objective, pivots
        leaving, distance = _choose_leaving(program, basis, work)
        if leaving < 0:
            return OPTIMAL, objective, pivots
        weight = compute_row(program, basis, work, leaving)
        _compute_effects(program, basis, work, leaving)
        sign = 1.0 if distance > 0 else -1.0
        entering = _choose_entering(work, reduced, sign, program.tolerance)
        if entering < 0:
            rise = 2 * cutoff - objective + 1
            add(reduced, -rise / distance, work.effect, len(reduced))
            return CUT_OFF, objective + rise, pivots
        pivot = work.effect[entering]
        step = max(0.0, reduced[entering] * direction[entering]) / abs(pivot)
        add(reduced, -sign * step, work.effect, len(reduced))
        objective += step * abs(distance)
        compute_column(program, basis, work, entering)
        _move(program, basis, work, entering, distance, pivot, weight)
        exchange(basis, work, n, entering, leaving, pivot)
        basis.value[leaving] = program.upper[leaving] if distance < 0 else 0.0
        reduced[entering] = direction[entering] = 0.0
        direction[leaving] = 0.0 if leaving < n and program.upper[leaving] == 0 else sign
    return UNFINISHED, objective, most
