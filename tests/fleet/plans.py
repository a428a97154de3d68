"""Small seeded instances with rounds, and their optima by dynamic programming over subsets."""

import math
from dataclasses import replace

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


def searchable(seeds, stops=None):
    """Yield instances that take a search, each with its network and an empty `FleetProgress`."""
    for seed in seeds:
        instance = fleet_instance(seed, stops)
        if not plain_obstacle(instance) and len((network := build_network(instance)).demands):
            yield instance, network, FleetProgress(network, context())


def context(**changes):
    quiet = Context(deadline=math.inf, seed=0, solver="", certify=False, report=lambda **_: None)
    return replace(quiet, **changes)


def subset(mask, stops):
    return [stop for i, stop in enumerate(stops) if mask >> i & 1]


def best_rounds(instance):
    """Return the stops but the depot, and for each subset its best round within the limits."""
    depot, fees = instance.depot, instance.visit_costs.tolist()
    stops = [stop for stop in range(instance.stops) if stop != depot]
    costs = [[math.inf if c == NO_ROAD else c for c in row] for row in instance.costs.tolist()]
    ways, rounds = {0: {depot: fees[depot]}}, {}
    for mask in range(1, 1 << len(stops)):
        ways[mask] = {
            stop: fees[stop] + min(c + costs[last][stop] for last, c in ways[mask ^ 1 << i].items())
            for i, stop in enumerate(stops)
            if mask >> i & 1
        }
        cost = min(c + costs[last][depot] for last, c in ways[mask].items())
        most_cost = math.inf if instance.max_cost is None else instance.max_cost
        if mask.bit_count() <= (instance.max_stops or math.inf) and math.inf > cost <= most_cost:
            rounds[mask] = cost
    return stops, rounds


def optimum(instance):
    """Return the least cost of a plan, or infinity."""
    stops, rounds = best_rounds(instance)
    fee = int(instance.visit_costs[instance.depot])
    best = {0: 0}
    for _ in range(min(instance.vehicles or len(stops), len(stops))):
        before = dict(best)
        for mask, cost in before.items():
            for more in (more for more in rounds if not more & mask and more > mask):
                best[mask | more] = min(best.get(mask | more, math.inf), cost + rounds[more])
    best[0] = fee if instance.max_cost is None or fee <= instance.max_cost else math.inf

    def is_enough(visited):
        served = instance.covers[visited].sum(axis=0)
        return (served >= instance.demands).all() and set(instance.required) <= set(visited)

    plans = (mask for mask in best if is_enough([instance.depot, *subset(mask, stops)]))
    return min(map(best.get, plans), default=math.inf)
