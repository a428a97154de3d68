from itertools import combinations

import numpy as np
import pytest

from cspbench.paper.formulation import Formulation, column_count
from cspbench.paper.inequalities import Family, PaperCut
from tests.oracle import random_instance
from tests.paper.points import random_fractional, violation


def as_columns(formulation, point):
    columns = np.zeros(column_count(len(point.y)))
    columns[: len(point.y)] = point.y
    columns[formulation.edge_columns(point.tails, point.heads)] = point.x
    return columns


def test_each_edge_has_its_own_column_with_its_cost():
    instance = random_instance(0, n=7)
    formulation = Formulation(instance)
    tails, heads = np.array(list(combinations(range(7), 2))).T
    columns = formulation.edge_columns(heads, tails)
    assert columns.tolist() == list(range(7, column_count(7)))
    assert (formulation.costs()[columns] == instance.costs[tails, heads]).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_row_is_half_its_cut_wherever_the_degree_equations_hold(seed):
    instance, rng = random_instance(seed, n=9, k=2), np.random.default_rng(seed)
    formulation, point = Formulation(instance), random_fractional(instance, rng)
    columns = as_columns(formulation, point)
    for size in range(1, 9):
        order = rng.permutation(9)
        shore, i, j = np.isin(np.arange(9), order[:size]), order[0], order[-1]
        for cut in (
            PaperCut(Family.SET_SET, shore),
            PaperCut(Family.VERTEX_SET, shore, (i,)),
            PaperCut(Family.VERTEX_VERTEX, shore, (i, j)),
            PaperCut(Family.COVER_INTERSECTION, shore, cover_set=rng.random(9) < 0.6),
        ):
            row = formulation.row(cut)
            shortfall = row.lower - row.coefficients @ columns[row.columns]
            assert 2 * shortfall == pytest.approx(violation(cut, point), abs=1e-7)
            assert len(set(row.columns)) == len(row.columns)


def test_each_point_is_read_whole_whatever_came_before():
    instance, rng = random_instance(0, n=12, k=2), np.random.default_rng(0)
    formulation = Formulation(instance)
    for _ in range(20):
        columns = as_columns(formulation, random_fractional(instance, rng))
        read = formulation.point(columns.__getitem__)
        assert as_columns(formulation, read) == pytest.approx(columns, abs=1e-8)
