from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.problem.rounds import check_plan
from cspbench.writing.boarding import households, plan_of, round_loads

pytestmark = pytest.mark.filterwarnings("ignore:.*alone covers every vertex")

RADIUS = 70


def town(stops, homes, weights, capacity):
    """The depot lies far off. Returns the instance, and the walk from each home to each stop."""
    stops, homes = np.array(stops), np.array(homes)
    sites = {stop: {"demand": 0} for stop in range(1 + len(stops))}
    sites |= {1 + len(stops) + home: {"visit": "never"} for home in range(len(homes))}
    points = np.vstack(([[900, 900]], stops, homes))
    instance = Instance.from_coordinates(points, radius=RADIUS, sites=sites, depot=0)
    weights = np.append(np.zeros(1 + len(stops), np.int64), weights)
    walks = np.linalg.norm(homes[:, None] - stops, axis=2)
    return replace(instance, weights=weights, capacity=capacity), walks


def splits_and_walking(instance, plan, walks):
    homes, stops, _, loads = plan.parts.T
    walking = walks[homes - instance.stops, stops - 1] @ loads
    return int((np.bincount(homes) > 1).sum()), float(walking)


def best_by_enumeration(walks, weights, capacity):
    """Each stop is a round of its own."""
    ways = [
        [
            parts
            for parts in product(range(weight + 1), repeat=len(row))
            if sum(parts) == weight and not (np.array(parts) * (row > RADIUS)).any()
        ]
        for row, weight in zip(walks, weights, strict=True)
    ]
    every = np.array(list(product(*ways)))
    every = every[(every.sum(axis=1) <= capacity).all(axis=1)]
    splits = ((every > 0).sum(axis=2) > 1).sum(axis=1)
    return min(zip(splits, (every * walks).sum(axis=(1, 2)), strict=True), default=None)


def test_the_fewest_households_are_split_and_then_the_least_is_walked():
    seen = []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        weights = rng.integers(1, 5, 4)
        capacity = -(-int(weights.sum()) // 3)
        places = [[20, 20], [80, 30], [50, 80]], rng.integers(0, 100, (4, 2))
        instance, walks = town(*places, weights, capacity)
        if (best := best_by_enumeration(walks, weights, capacity)) is None:
            with pytest.raises(CheckError, match="can carry only"):
                plan_of(instance, [0, 1, 0, 2, 0, 3])
        else:
            plan = plan_of(instance, [0, 1, 0, 2, 0, 3])
            assert splits_and_walking(instance, plan, walks) == pytest.approx(best), seed
        seen.append(best and best[0])
    assert {None, 0, 1} <= set(seen)


def test_a_home_boards_its_round_at_the_nearest_stop():
    instance, _ = town([[0, 0], [50, 0]], [[10, 0], [40, 0]], [15, 20], 50)
    assert plan_of(instance, [0, 2, 1]).boardings == ((3, 1, 0, 15), (4, 2, 0, 20))
    assert round_loads(replace(instance, weight_decimals=1), [0, 2, 1]) == [3.5]


def test_households_are_joined_among_more_homes_than_the_search_may_move(monkeypatch):
    monkeypatch.setattr(households, "_MOST_MOVES", 40)
    rng = np.random.default_rng(0)
    weights, corners = rng.integers(2, 6, 400), [[20, 20], [80, 20], [20, 80], [80, 80]]
    homes = rng.uniform(0, 10, (400, 2)) ** 1.9
    instance, walks = town(corners, homes, weights, -(-int(weights.sum()) // 4))
    plan = plan_of(instance, [0, 1, 0, 2, 0, 3, 0, 4])
    check_plan(instance, plan)
    assert splits_and_walking(instance, plan, walks)[0] == 0
