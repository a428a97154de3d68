import numpy as np
import pytest

from cspbench import Instance
from cspbench.writing.assignment import assign


@pytest.mark.parametrize("seed", range(10))
def test_each_demand_is_met_by_the_nearest_stops_that_cover_it(seed):
    random = np.random.default_rng(seed)
    points = random.random((30, 2))
    cover = {v: random.choice(30, 24, replace=False).tolist() for v in range(30)}
    homes = random.choice(30, 12, replace=False).tolist()
    sites = {v: {"visit": "never" if v in homes else "optional", "demand": v % 3} for v in cover}
    instance = Instance.from_coordinates(points, cover=cover, sites=sites)
    tour = random.permutation(instance.stops)[:12].tolist()
    visited = [instance.labels[stop] for stop in tour]
    expected = []
    for v in range(30):
        ways = [(np.hypot(*(points[v] - points[s])), s) for s in visited if v in (s, *cover[s])]
        expected += [(v, s, pytest.approx(way)) for way, s in sorted(ways)[: v % 3]]
    labels = instance.labels
    assert [(labels[v], labels[s], way) for v, s, way, *_ in assign(instance, tour)] == expected


def test_a_stop_serves_itself_before_its_twin_does():
    instance = Instance.from_coordinates([(0, 0), (0, 0), (5, 5)], radius=1)
    assert [way[:3] for way in assign(instance, [0, 1, 2])] == [(0, 0, 0), (1, 1, 0), (2, 2, 0)]
