from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Uses
from cspbench.priced.cuts.pool import CutPool
from tests.priced.points import sure, tour_point


def test_equal_cuts_become_one_and_count_once():
    pool = CutPool(room=10)
    [first] = pool.unique([inequalities.degree(1), inequalities.degree(1)])
    assert pool.unique([inequalities.degree(1)]) == [first]
    assert pool.found == {"degree": 1}


def test_a_cut_of_a_branch_comes_back_only_below_that_branch():
    pool, cut, point = CutPool(room=10), inequalities.edge_used(3, 4), tour_point(5, [0, 1, 2])
    pool.keep([cut, inequalities.degree(0)])
    assert pool.violated(point, frozenset(), 0.1, 5) == []
    assert pool.violated(point, frozenset([Uses(3, 4)]), 0.1, 5) == [cut]


def test_a_full_pool_drops_the_cuts_used_longest_ago():
    pool, cuts = CutPool(room=4), [inequalities.cover(sure(v), [v]) for v in range(3, 8)]
    pool.keep(cuts[:4])
    pool.keep([cuts[0], cuts[4]])
    assert pool.violated(tour_point(9, [0, 1, 2]), frozenset(), 0.1, 9) == [cuts[3], *cuts[::4]]


def test_a_pool_that_has_forgotten_its_cuts_takes_them_again():
    pool, cut = CutPool(room=4), inequalities.cover(sure(3), [3])
    point = tour_point(5, [0, 1, 2])
    for _ in range(2):
        pool.keep([cut])
        assert pool.violated(point, frozenset(), 0.1, 5) == [cut]
        pool.forget()
        assert pool.violated(point, frozenset(), 0.1, 5) == []
