import math

import numpy as np
import pytest

from cspbench.instance.model import Instance

pytestmark = pytest.mark.filterwarnings("error")


def triangle(a, b, c, **options):
    instance = Instance.from_matrix([[0, a, b], [a, 0, c], [b, c, 0]], k=0, **options)
    return instance.decimals, instance.costs[np.triu_indices(3, 1)].tolist()


@pytest.mark.parametrize(
    ("distances", "expected"),
    [
        ((3, 4, 5), (0, [3, 4, 5])),
        ((0, 0, 0), (0, [0, 0, 0])),
        ((1.0, 2.0, 1e9), (0, [1, 2, 10**9])),
        ((0.1, 0.1 + 0.2, 12345.67), (2, [10, 30, 1234567])),
        ((1, 2, math.pi), (5, [100000, 200000, 314159])),
        ((1e-6, 2e-6, math.pi * 1e-6), (11, [100000, 200000, 314159])),
        ((1e7, 2e7, math.pi * 1e7), (0, [10**7, 2 * 10**7, 31415927])),
        ((math.pi / 1000, 1000, 1000), (4, [31, 10**7, 10**7])),
    ],
)
def test_the_default_precision(distances, expected):
    assert triangle(*distances) == expected


def test_given_decimals_round_half_up():
    assert triangle(0.5, 2.5, 2.49, decimals=0) == (0, [1, 3, 2])


def test_costs_past_the_limit_are_refused(refusal):
    assert "1000000001, is past the limit of 1,000,000,000" in refusal(triangle, 1, 1, 10**9 + 1)
    assert refusal(triangle, 1, 1, 2000, decimals=6).endswith("give --decimals 5 or fewer")


@pytest.mark.parametrize("exponent", range(-8, 8, 2))
def test_the_unit_of_the_points_does_not_matter(exponent):
    points = np.random.default_rng(0).random((30, 2))
    scaled = Instance.from_coordinates(points * 10.0**exponent, k=3)
    true = np.linalg.norm(points[:, None] - points, axis=2) * 10.0**exponent
    assert np.abs(scaled.costs / 10**scaled.decimals - true).max() <= 5e-6 * true.max()
    assert (scaled.covers == Instance.from_coordinates(points, k=3).covers).all()
