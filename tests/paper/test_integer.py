import numpy as np

from cspbench.paper.covers import Covers
from cspbench.paper.integer import separate_integer
from tests.oracle import random_instance
from tests.paper.points import covers_of, cycles_point, described, random_subcycles


def test_two_subcycles_are_always_cut_off_and_one_cycle_never():
    for seed in range(120):
        instance = random_instance(seed, n=12, k=seed % 12)
        covers = Covers(instance.covers)
        first, second = random_subcycles(instance, np.random.default_rng(seed))
        for ci in (False, True):
            assert separate_integer(covers, cycles_point(12, first, second), ci=ci)
            assert not separate_integer(covers, cycles_point(12, first + second), ci=ci)


def test_a_subcycle_grows_only_by_cover_sets_that_meet_no_other():
    # The paper's example of two subcycles, with its vertices numbered from 0.
    covers = covers_of(9, {3: [3, 7], 4: [4, 6], 5: [5, 8], 7: [3, 7], 8: [5, 8]})
    cuts = separate_integer(covers, cycles_point(9, [0, 1, 2, 6], [3, 4, 5]), ci=False)
    assert described(cuts) == {
        (7, (0, 1, 2, 6), ()),
        (8, (3, 4, 5), (3,)),
        (7, (3, 4, 5, 7), ()),
        (7, (3, 4, 5, 8), ()),
    }


def test_subcycles_that_each_cover_everything_give_inequality_9():
    covers = Covers(np.ones((6, 6), dtype=bool))
    cuts = separate_integer(covers, cycles_point(6, [0, 1, 2], [3, 4, 5]), ci=True)
    assert described(cuts) == {(9, (0, 1, 2), (0, 3))}
