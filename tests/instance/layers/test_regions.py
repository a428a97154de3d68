import numpy as np
import pytest

from cspbench import load


def scattered(save, low, high, n, seed):
    points = np.random.default_rng(seed).uniform(low, high, (n, 2))
    return save("points.csv", "x,y\n" + "\n".join(f"{x:.4f},{y:.4f}" for x, y in points))


@pytest.mark.parametrize(
    ("low", "high", "n"),
    [
        pytest.param((-122, 26), (-72, 48), 6, id="a few in the USA"),
        pytest.param((-124, 25), (-68, 48), 60, id="the USA"),
        pytest.param((-65, -30), (-36, -3), 60, id="Brazil"),
        pytest.param((69, 8), (92, 33), 60, id="India"),
    ],
)
def test_a_wide_country_may_be_degrees(save, refusal, low, high, n):
    assert "x and y may be degrees" in refusal(load, scattered(save, low, high, n, 0), 2)


@pytest.mark.parametrize("n", [5, 8, 60])
@pytest.mark.parametrize("square", [(0, 10), (0, 90), (10, 90), (-50, 50)])
def test_random_points_near_the_origin_are_plain(save, square, n):
    assert not any(load(scattered(save, *square, n, seed), 2).on_globe for seed in range(5))
