from functools import partial

import numpy as np
import pytest

from cspbench.paper.covers import Covers
from cspbench.paper.exact import separate_exactly, separate_first_found
from cspbench.paper.heuristic import separate_heuristically
from cspbench.paper.inequalities import CutSet, Family, PaperCut
from cspbench.paper.integer import separate_integer
from tests.oracle import feasible_tours, random_instance
from tests.paper.points import (
    covers_of,
    cycles_point,
    mask,
    random_fractional,
    random_subcycles,
    violation,
)

FRACTIONAL = (separate_exactly, separate_heuristically, partial(separate_first_found, epsilon=0.3))


def least_slack(cut, tails, heads):
    """Return the left side minus the right side, at the tour where it is least."""
    crosses = cut.shore[tails] != cut.shore[heads]
    if cut.family == Family.COVER_INTERSECTION:
        overlap = cut.shore & cut.cover_set
        crosses |= overlap[tails] != overlap[heads]
    missed = sum((tails != v).all(axis=1) for v in cut.vertices)
    return (crosses.sum(axis=1) - 2 * (1 - missed)).min()


def test_every_emitted_cut_is_violated_and_holds_for_every_tour():
    families = set()
    for seed in range(35):
        instance, rng = random_instance(seed, n=7, k=seed % 7), np.random.default_rng(seed)
        covers = Covers(instance.covers)
        # Tours are padded with loops at their last vertex, which cross no cut.
        tails = np.array([t + t[-1:] * (7 - len(t)) for t in feasible_tours(instance, fewest=3)])
        heads = np.roll(tails, 1, axis=1)
        integer = cycles_point(7, *random_subcycles(instance, rng))
        fractional = random_fractional(instance, rng)
        cases = [(separate_integer, integer)]
        cases += [(separate, point) for separate in FRACTIONAL for point in (integer, fractional)]
        for separate, point in cases:
            for cut in separate(covers, point, ci=True):
                families.add(cut.family)
                assert cut.violation(point) == pytest.approx(violation(cut, point))
                assert violation(cut, point) > 0
                assert least_slack(cut, tails, heads) >= 0
    assert families == set(Family)


def test_ci_is_refused_where_a_tour_can_stay_in_the_intersection():
    covers = covers_of(5, {v: {0, 1, 2, v} for v in range(5)})
    tour = cycles_point(5, [0, 1, 2])
    cut = PaperCut(Family.COVER_INTERSECTION, covers.sets[3], cover_set=covers.sets[4])
    assert cut.violation(tour) == 2
    assert not CutSet(covers, tour).add(cut)


@pytest.mark.parametrize(
    ("family", "shore", "vertices", "valid"),
    [
        (Family.SET_SET, [0, 1], (), True),
        (Family.SET_SET, [0], (), False),
        (Family.SET_SET, [0, 1, 2], (), False),
        (Family.VERTEX_SET, [0], (0,), True),
        (Family.VERTEX_SET, [0], (1,), False),
        (Family.VERTEX_SET, [0, 2], (0,), False),
        (Family.VERTEX_VERTEX, [0, 2], (0, 1), True),
        (Family.VERTEX_VERTEX, [0, 2], (0, 2), False),
    ],
)
def test_conditions_of_validity(family, shore, vertices, valid):
    covers = covers_of(4, {0: [0, 1], 1: [0, 1], 2: [2, 3], 3: [2, 3]})
    assert PaperCut(family, mask(4, shore), vertices).is_valid(covers) == valid


def test_a_shore_and_its_complement_are_one_cut():
    found = CutSet(covers_of(6, {}), cycles_point(6, [0, 1, 2], [3, 4, 5]))
    found.add(PaperCut(Family.SET_SET, mask(6, [0, 1, 2])))
    found.add(PaperCut(Family.SET_SET, mask(6, [3, 4, 5])))
    found.add(PaperCut(Family.VERTEX_SET, mask(6, [3, 4, 5]), (3,)))
    assert [cut.family for cut in found.cuts()] == [Family.SET_SET, Family.VERTEX_SET]


@pytest.mark.parametrize("separate", [separate_integer, separate_exactly, separate_heuristically])
def test_each_algorithm_emits_ci_cuts_just_when_asked(separate):
    # C(0) covers everything, so (7) does not apply to it. It meets C(3) only in the idle vertex 6.
    sets = {0: [0, 1, 2, 6], 1: [0, 1, 7], 2: [0, 2, 7], 7: [0, 7], 6: [0, 3, 6]}
    covers = covers_of(8, sets | {v: [v, 6] for v in (3, 4, 5)})
    point = cycles_point(8, [0, 1, 2], [3, 4, 5])

    assert Family.COVER_INTERSECTION in {cut.family for cut in separate(covers, point, ci=True)}
    assert Family.COVER_INTERSECTION not in {c.family for c in separate(covers, point, ci=False)}
