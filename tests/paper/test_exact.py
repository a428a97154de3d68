from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from cspbench.paper.covers import Covers
from cspbench.paper.exact import separate_exactly, separate_first_found
from tests.oracle import random_instance
from tests.paper.points import (
    covers_of,
    members,
    mixture,
    random_fractional,
    violation,
    weight_across,
)


def worst_violations(instance, point):
    """Return the largest violation of (7), (8) and (9), by trying every subset."""
    n, y = instance.n, point.y
    sets = [members(cover_set) for cover_set in instance.covers.T]
    worst = Counter()
    for shore in (set(s) for size in range(1, n) for s in combinations(range(n), size)):
        weight, inside = weight_across(point, shore), max(y[v] for v in shore)
        outside = max(y[v] for v in range(n) if v not in shore)
        worst[9] = max(worst[9], 2 * (inside + outside - 1) - weight)
        if any(not cover_set & shore for cover_set in sets):
            worst[8] = max(worst[8], 2 * inside - weight)
            if any(cover_set <= shore for cover_set in sets):
                worst[7] = max(worst[7], 2 - weight)
    return worst


def test_the_most_violated_cut_of_each_family_equals_enumeration():
    violated = Counter()
    for seed in range(50):
        instance = random_instance(seed, n=8, k=seed % 4 if seed < 42 else seed % 8)
        covers = Covers(instance.covers)
        point = random_fractional(instance, np.random.default_rng(seed))
        cuts = separate_exactly(covers, point, ci=False)
        worst = worst_violations(instance, point)
        for family in (7, 8, 9):
            found = max((violation(c, point) for c in cuts if c.family == family), default=0)
            assert found == pytest.approx(worst[family], abs=2e-4)
            violated[family] += found > 0
        first = separate_first_found(covers, point, ci=False, epsilon=0.77)
        assert len(first) == (max(worst.values()) > 0.77)
    assert min(violated.values()) >= 10


def bridged(weight):
    """Return two triangles with a cut of twice this weight between them."""
    return mixture(6, (1 - weight, [0, 1, 2]), (1 - weight, [3, 4, 5]), (weight, list(range(6))))


@pytest.mark.parametrize(("weight", "count"), [(0.4, 1), (0.5, 0), (0.6, 0)])
def test_first_found_needs_a_violation_above_epsilon(weight, count):
    cuts = separate_first_found(covers_of(6, {}), bridged(weight), ci=False, epsilon=1.0)
    assert len(cuts) == count


def test_separation_stops_at_the_deadline():
    assert separate_exactly(covers_of(6, {}), bridged(0.5), ci=False)
    assert not separate_exactly(covers_of(6, {}), bridged(0.5), ci=False, deadline=0.0)
