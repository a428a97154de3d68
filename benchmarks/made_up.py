"""Seeded instances of any size: random points, and towns."""

from dataclasses import replace

import numpy as np

from cspbench import Instance

_SIDE = 10_000  # of a town, in metres
_VILLAGES = 12


def random_points(n: int, k: int, seed: int = 0) -> Instance:
    points = np.random.default_rng(seed).integers(0, 100_000, (n, 2))
    return Instance.from_coordinates(points, k=k, decimals=0, name=f"random{n}")


def tight_groups(seed: int = 0) -> Instance:
    """100 groups of 20 points, each 200 m wide, in a square of 40 km, with a radius of 500 m."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 40_000, (100, 1, 2)) + rng.uniform(-100, 100, (100, 20, 2))
    return Instance.from_coordinates(points.reshape(-1, 2), radius=500, decimals=0, name="groups")


def town_with_a_budget(stops: int, homes: int, radius: float, budget: int) -> Instance:
    whole = town(stops, homes, radius)
    return replace(whole, budget=budget, name=f"{whole.name}, budget {budget}")


def town(stops: int, homes: int, radius: float, seed: int = 0) -> Instance:
    """A depot, stops that cost 50 to 300, and homes in their reach, half of them in villages."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, _SIDE, (1 + stops, 2))
    villages = places[rng.integers(0, len(places), _VILLAGES)]
    houses = np.zeros((0, 2))
    while len(houses) < homes:
        drawn = rng.uniform(0, _SIDE, (1000, 2))
        drawn[::2] = rng.normal(villages[rng.integers(0, _VILLAGES, 500)], _SIDE / 20)
        nearest = np.linalg.norm(drawn[:, None] - places, axis=2).min(axis=1)
        houses = np.vstack((houses, drawn[nearest < radius]))
    sites: dict[int, dict[str, object]] = {0: {"visit": "required"}}
    for stop in range(1, 1 + stops):
        sites[stop] = {"demand": 0, "visit_cost": int(rng.integers(50, 301))}
    sites |= {1 + stops + home: {"visit": "never"} for home in range(homes)}
    return Instance.from_coordinates(
        np.vstack((places, houses[:homes])),
        radius=radius,
        decimals=0,
        sites=sites,
        name=f"town of {stops} stops and {homes} homes, radius {radius}",
    )
