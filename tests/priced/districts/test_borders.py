import numpy as np
import pytest

from cspbench.graphs.lists import Lists
from cspbench.priced.districts.borders import draw_borders

PLACES = np.arange(100)
ON_A_LINE = abs(PLACES[:, None] - PLACES)
NEIGHBOURS = Lists(2 * PLACES, np.column_stack((PLACES[:-1], PLACES[1:])).ravel())


@pytest.mark.parametrize("count", [2, 3, 5])
def test_districts_are_connected_and_about_equal(count):
    part = draw_borders(ON_A_LINE, NEIGHBOURS, np.ones(99), count, np.random.default_rng(0))
    assert np.count_nonzero(np.diff(part)) == count - 1
    assert np.bincount(part) == pytest.approx([100 / count] * count, rel=0.3)


@pytest.mark.parametrize(("weakest", "is_taken"), [(46, True), (53, True), (20, False)])
def test_a_border_moves_a_little_to_where_the_cuts_are_worth_least(weakest, is_taken):
    worth = np.where(PLACES[:-1] == weakest, 0.5, 1)
    part = draw_borders(ON_A_LINE, NEIGHBOURS, worth, 2, np.random.default_rng(0))
    assert (part[weakest] != part[weakest + 1]) == is_taken
