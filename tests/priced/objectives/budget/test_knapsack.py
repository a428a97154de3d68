from fractions import Fraction

import numpy as np
import pytest

from cspbench.priced.objectives.budget.knapsack import Knapsack


def fractional_optimum(penalties, weights, room):
    total = Fraction(0)
    for penalty, weight in sorted(
        zip(penalties, weights, strict=True), key=lambda i: -Fraction(*i)
    ):
        taken = min(weight, room)
        total, room = total + Fraction(penalty * taken, weight), room - taken
    return total


@pytest.mark.parametrize("largest", [5, 2**57])
def test_both_bounds_are_those_of_the_fractional_optimum(largest):
    rng = np.random.default_rng(0)
    for _ in range(50):
        penalties, weights = rng.integers(0, largest, 70), rng.integers(1, 1000, 70)
        knapsack, items = Knapsack(penalties, weights), (penalties.tolist(), weights.tolist())
        room = int(rng.integers(0, 1.1 * weights.sum()))
        most = knapsack.most(room)
        assert most == fractional_optimum(*items, room) // 1
        assert fractional_optimum(*items, Fraction(*knapsack.least_weight(most))) == most
        assert knapsack.least_weight(sum(items[0]) + 1) is None
