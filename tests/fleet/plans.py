"""Small seeded instances with rounds, and their optima by dynamic programming over subsets."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from cspbench.contract import Context
from cspbench.fleet.network import build_network
from cspbench.fleet.obstacles import plain_obstacle
from cspbench.fleet.progress import FleetProgress
from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD

ROADS = ("plane", "ties", "one-way", "non-metric", "missing", "sparse", "dear")


def fleet_instance(seed, stops=None):
    """Mix every kind of road, site and limit. The instance may have no plan."""
    rng, kind = np.random.default_rng([seed, 23]), ROADS[seed % len(ROADS)]
    n, homes = stops or int(rng.integers(2, 10)), int(rng.integers(0, 14))
    points = rng.integers(0, 3 if kind == "ties" else 100, (n, 2))
    costs = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    if kind in ("one-way", "missing"):
        costs += rng.integers(0, 40, (n, n))
    elif kind == "non-metric":
        costs = rng.integers(0, 10, (n, n)) ** 3
        costs = np.minimum(costs, costs.T) if rng.random() < 0.5 else costs
    elif kind == "dear":
        costs = costs * 10**7 + rng.integers(0, 3, (n, n))
    costs[rng.random((n, n)) < {"missing": 0.2, "sparse": 0.55}.get(kind, 0)] = NO_ROAD
    np.fill_diagonal(costs, 0)
    covers = np.hstack((np.eye(n, dtype=bool), rng.random((n, homes)) < rng.uniform(0.15, 0.45)))
    wanted = rng.choice([[1, 1, 1], [1, 1, 1], [0, 1, 2], [1, 2, 3]])
    demands = np.minimum(rng.choice(wanted, n + homes), covers.sum(axis=0))
    demands[:n] = rng.random(n) < rng.choice([0, 0, 0.3, 1])
    depot, limits = int(rng.integers(n)), rng.integers(3)
    fees = rng.integers(0, rng.choice([1, 1, 30]), n)
    return Instance(
        name=f"{kind}-{seed}",
        costs=costs,
        covers=covers,
        labels=tuple(range(n + homes)),
        required=tuple({depot, *rng.permutation(n)[: rng.choice([0, 0, 1, 3])].tolist()}),
        demands=demands,
        visit_costs=fees,
        depot=depot,
        max_stops=None if limits == 0 else int(rng.integers(1, 7)),
        max_cost=None if limits == 1 else int(rng.uniform(1.5, 3) * (costs.max() + fees.max())),
        vehicles=None if rng.random() < 0.6 else int(rng.integers(1, 4)),
    )


def school_instance(seed, stops=None):
    """Give a `fleet_instance` households and seats, and perhaps an end. It may have no plan."""
    rng, instance = np.random.default_rng([seed, 35]), fleet_instance(seed, stops)
    weights = rng.integers(rng.choice([0, 1]), rng.choice([2, 6, 6]), instance.n)
    demands, n = np.minimum(instance.demands, 1), instance.stops
    end = (instance.depot + int(rng.integers(1, n))) % n if rng.random() < 0.4 else None
    share = int(weights @ demands / rng.uniform(1.5, 5))
    lifted = {"max_stops": None, "max_cost": None} if rng.random() < 0.6 else {}
    has_seats = end is None or lifted or rng.random() < 0.6
    return replace(
        instance,
        demands=demands if has_seats else instance.demands,
        weights=weights,
        capacity=max(share, int(rng.integers(1, 6))) if has_seats else None,
        end=end,
        required=tuple({*instance.required, end} - {None}),
        vehicles=instance.vehicles and instance.vehicles + 1,
        **lifted,
    )


def full_buses(seed, stops=8):
    """Households with one or two stops fill three or four buses almost to the last seat."""
    rng, homes = np.random.default_rng([seed, 36]), 2 * stops
    points = rng.integers(0, 100, (stops, 2))
    costs = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    costs += rng.integers(0, 1 + 20 * (seed % 2), costs.shape) * (costs > 0)
    covers = np.eye(stops, stops + homes, dtype=bool)
    covers[rng.integers(1, stops, (2, homes)), stops + np.arange(homes)] = True
    weights = np.append(np.zeros(stops, np.int64), rng.integers(1, 6, homes))
    return Instance(
        name=f"full-{seed}",
        costs=costs,
        covers=covers,
        labels=tuple(range(stops + homes)),
        required=(0,),
        demands=np.sign(weights),
        weights=weights,
        depot=0,
        capacity=1 + int(weights.sum() // rng.integers(3, 5)),
    )


def required_stops(costs, required, **limits):
    n = len(costs)
    return Instance(
        name="few",
        costs=np.array(costs),
        covers=np.eye(n, dtype=bool),
        labels=tuple("DABCE"[:n]),
        demands=np.zeros(n, np.int64),
        required=(0, *required),
        depot=0,
        **limits,
    )


def searchable(seeds, stops=None, make=fleet_instance):
    """Yield instances that take a search, each with its network and an empty `FleetProgress`."""
    for seed in seeds:
        instance = make(seed, stops)
        if not plain_obstacle(instance) and len((network := build_network(instance)).demands):
            yield instance, network, FleetProgress(network, context())


def context(**changes):
    quiet = Context(deadline=math.inf, seed=0, solver="", certify=False, report=lambda **_: None)
    return replace(quiet, **changes)


def subset(mask, stops):
    return [stop for i, stop in enumerate(stops) if mask >> i & 1]


def best_rounds(instance):
    """Return the stops between the ends, and for each subset its best round within the limits."""
    depot, fees = instance.depot, instance.visit_costs.tolist()
    end = depot if instance.end is None else instance.end
    stops = [stop for stop in range(instance.stops) if stop not in (depot, end)]
    costs = [[math.inf if c == NO_ROAD else c for c in row] for row in instance.costs.tolist()]
    ways, rounds = {0: {depot: sum(fees[stop] for stop in {depot, end})}}, {}
    for mask in range(1 << len(stops)):
        ways[mask] = ways.get(mask) or {
            stop: fees[stop] + min(c + costs[last][stop] for last, c in ways[mask ^ 1 << i].items())
            for i, stop in enumerate(stops)
            if mask >> i & 1
        }
        cost = min(c + costs[last][end] for last, c in ways[mask].items())
        most_cost = math.inf if instance.max_cost is None else instance.max_cost
        if mask.bit_count() <= (instance.max_stops or math.inf) and math.inf > cost <= most_cost:
            rounds[mask] = cost
    return stops, rounds


def optimum(instance):
    """Return the least cost of a plan, or infinity, from a list of every set of rounds."""
    stops, rounds = best_rounds(instance)
    shared = list({instance.depot, instance.end} - {None})
    straight, least = rounds.pop(0, math.inf), math.inf
    fits = seat_test(instance, stops)

    @cache
    def serves_all(mask):
        visited = [*shared, *subset(mask, stops)]
        served = instance.covers[visited].sum(axis=0)
        return (served >= instance.demands).all() and set(instance.required) <= set(visited)

    def extend(chosen, mask, cost):
        nonlocal least
        if serves_all(mask):
            # Rounds with no stop of their own: the depot alone, or straight to the end.
            most = (instance.vehicles or 99) - len(chosen) if instance.end is not None else 0
            for count in range(not chosen, max(most, not chosen) + 1):
                total = cost + (count and count * straight)
                if total >= least or fits([*chosen, *[0] * count]):
                    least = min(least, total)
                    break
        if len(chosen) < (instance.vehicles or math.inf):
            for more, price in rounds.items():
                if more > mask and not more & mask and cost + price < least:
                    extend([*chosen, more], mask | more, cost + price)

    extend([], 0, 0)
    return least


def seat_test(instance, stops):
    """Return Hall's condition on rounds, each given as the bits of its stops."""
    if instance.capacity is None:
        return lambda rounds: True
    walks = instance.covers[instance.depot if instance.end is None else instance.end]
    loads = instance.weights * (instance.demands > 0) * ~walks
    away = loads * ~instance.covers[instance.depot]
    reach = (1 << np.arange(len(stops))) @ instance.covers[stops]

    def fits(rounds):
        own = [mask for mask in rounds if mask]
        return loads.sum() <= len(rounds) * instance.capacity and all(
            away[reach & (sum(own) - sum(some)) == 0].sum() <= size * instance.capacity
            for size in range(1, len(own) + 1)
            for some in combinations(own, size)
        )

    return fits
