import numpy as np

from cspbench.priced.lp.shortcuts import are_shortcuts
from cspbench.problem.model import Problem
from tests.priced.points import network_of

# A one-way street from 0 to 3, and a long way back.
STREET = Problem(
    costs=np.array([[0, 1, 2, 3], [9, 0, 1, 2], [9, 9, 0, 1], [9, 9, 9, 0]]),
    covers=np.eye(4, dtype=bool),
)
ARCS = np.array([[0, 1], [1, 2], [2, 3], [0, 2], [1, 3], [0, 3]], np.uint16)


def marked(prices, first_legs):
    is_leg = np.isin(np.arange(6), first_legs)
    found = are_shortcuts(network_of(STREET), ARCS, np.array(prices, float), is_leg)
    return ARCS[found].tolist()


def test_an_arc_that_ties_with_its_legs_is_a_shortcut():
    assert marked([1, 1, 1, 2, 2, 3], [0, 1, 2]) == [[0, 2], [1, 3], [0, 3]]


def test_one_that_is_cheaper_than_its_legs_is_not():
    assert marked([1, 1, 1, 1.9, 2, 3], [0, 1, 2]) == [[1, 3], [0, 3]]


def test_nor_is_one_whose_first_leg_is_not_in_the_lp():
    assert marked([1, 1, 1, 2, 2, 3], [1, 2]) == [[1, 3]]
