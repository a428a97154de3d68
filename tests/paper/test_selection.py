from cspbench.paper.inequalities import Family, PaperCut
from cspbench.paper.selection import select
from tests.paper.points import cycles_point, mask


def test_of_near_copies_the_sparser_is_kept():
    point = cycles_point(30, [0, 1, 2], [10, 11, 12])
    large, small, other = (
        PaperCut(Family.SET_SET, mask(30, shore)) for shore in (range(7), range(6), range(10, 18))
    )
    assert select([other, large, small], point) == [small, other]


def test_a_round_is_capped():
    point = cycles_point(400, [0, 1, 2])
    cuts = [PaperCut(Family.SET_SET, mask(400, [v])) for v in range(3, 400)]
    assert select(cuts, point) == cuts[:150]
