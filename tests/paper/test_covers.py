from itertools import product

import numpy as np
import pytest

from cspbench.paper.covers import Covers
from tests.oracle import random_instance
from tests.paper.points import covers_of, members


@pytest.mark.parametrize("seed", range(10))
def test_set_tests_match_their_definitions(seed):
    matrix = random_instance(seed, n=6).covers
    covers = Covers(matrix)
    for shore in np.array(list(product([False, True], repeat=6))):
        assert covers.cover_all(shore) == matrix[shore].any(axis=0).all()
        assert covers.in_gamma(shore) == any(members(c) <= members(shore) for c in matrix.T)


def test_minimal_sets_leave_out_supersets_and_repeats():
    covers = covers_of(5, {0: [0, 1, 2], 1: [1, 2], 2: [1, 2], 3: [2, 3], 4: [0, 3, 4]})
    assert members(covers.minimal) == {1, 3, 4}
