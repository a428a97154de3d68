import highspy
import numpy as np
import pytest

from cspbench.priced.lp.simplex import pivots
from cspbench.priced.lp.simplex.model import Lp
from cspbench.priced.lp.simplex.sparse import SparseLines

CUTOFF = 1e6


def sparse(matrix):
    start = np.concatenate(([0], np.cumsum(np.count_nonzero(matrix, axis=1))))
    places, values = np.nonzero(matrix)[1], matrix[matrix != 0]
    return SparseLines(start.astype(np.uint32), places.astype(np.uint32), values.astype(np.float32))


def by_highs(matrix, cost, upper, rhs):
    highs, rows = highspy.Highs(), sparse(matrix)
    highs.silent()
    highs.addVars(len(cost), np.zeros(len(cost)), upper)
    highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
    highs.addRows(len(rhs), rhs, np.full(len(rhs), np.inf), len(rows.place), *rows)
    highs.run()
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if is_optimal else np.inf


def assert_solves(lp, matrix):
    while (status := lp.solve(CUTOFF)) == pivots.UNFINISHED:
        pass
    expected = by_highs(matrix, lp.cost, lp.upper, lp.rhs)
    duals = lp.duals.clip(0)
    dual_bound = duals @ lp.rhs + np.minimum(0, lp.cost - duals @ matrix) @ lp.upper
    if expected == np.inf:
        assert status == pivots.CUT_OFF
        assert dual_bound > CUTOFF
    else:
        assert status == pivots.OPTIMAL
        assert [lp.objective, dual_bound] == pytest.approx([expected] * 2, abs=1e-4)
        assert (matrix @ lp.x >= lp.rhs - 1e-6).all()


def random_lp(rng, rows, columns):
    matrix = rng.choice([0, 1, 2, -1], (rows, columns), p=[0.75, 0.15, 0.05, 0.05])
    lp = Lp(tolerance=1e-7)
    lp.add_columns(sparse(np.zeros((columns, 0))), rng.uniform(0, 100, columns))
    lp.add_rows(sparse(matrix), rng.integers(-1, 3, rows).astype(float))
    return lp, matrix


@pytest.mark.parametrize("seed", range(40))
def test_equals_highs_through_every_kind_of_change(seed):
    rng = np.random.default_rng(seed)
    lp, matrix = random_lp(rng, *rng.integers(5, 20 + 5 * seed, 2))
    assert_solves(lp, matrix)

    more = rng.choice([0, 1], (len(matrix), 10))
    lp.add_columns(sparse(more.T), rng.uniform(0, 100, 10))
    assert_solves(lp, matrix := np.hstack((matrix, more)))

    keep = np.isin(np.arange(len(matrix)), lp.tight) | (rng.random(len(matrix)) < 0.5)
    lp.keep_rows(keep)
    more = rng.choice([0, 0, 1], (10, matrix.shape[1]))
    lp.add_rows(sparse(more), np.full(10, 3.0))
    assert_solves(lp, matrix := np.vstack((matrix[keep], more)))

    keep = np.isin(np.arange(len(lp.cost)), lp.basic) | (rng.random(len(lp.cost)) < 0.8)
    lp.keep_columns(keep)
    lp.upper[rng.random(len(lp.upper)) < 0.2] = 0
    assert_solves(lp, matrix[:, keep])


def test_a_stored_basis_needs_no_pivot():
    lp, matrix = random_lp(np.random.default_rng(1), 80, 120)
    assert_solves(lp, matrix)
    again, _ = random_lp(np.random.default_rng(1), 80, 120)
    again.start_from(lp.basic, lp.tight, lp.x)
    assert_solves(again, matrix)
    assert lp.pivots > again.pivots == 0


def test_a_singular_basis_is_replaced():
    lp, matrix = random_lp(np.random.default_rng(1), 20, 30)
    lp.start_from(np.array([3, 3]), np.array([0, 1]), np.zeros(30))
    assert_solves(lp, matrix)


def test_a_probe_solves_another_lp_and_leaves_this_one():
    lp, matrix = random_lp(np.random.default_rng(2), 40, 90)
    assert_solves(lp, matrix)
    x, upper = lp.x.copy(), np.where(np.arange(90) == lp.x.argmax(), 0.0, 1.0)
    value = lp.probe(upper, lp.rhs, CUTOFF, 200)
    assert value == pytest.approx(by_highs(matrix, lp.cost, upper, lp.rhs))
    assert value > lp.objective
    assert (lp.x == x).all()
