"""Small seeded instances, and their answers by enumeration."""

from itertools import combinations, permutations

import numpy as np

from cspbench.reading.instance import Instance

KINDS = ("plane", "ties", "repeated", "non-metric", "free-cover")


def random_instance(seed, n=None, k=None):
    """Return an instance of the kind that the seed selects, with k from 0 to n − 1."""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    n = int(rng.integers(4, 9)) if n is None else n
    if k is None:
        # Mostly small, because a large k is solved by one or two vertices.
        k = int(rng.integers(0, n if rng.random() < 0.25 else max(2, n // 2 - 1)))
    points = rng.integers(0, 3 if kind == "ties" else 100, (n, 2))
    if kind == "repeated":
        points = points[rng.integers(0, n, n)]
    distances = np.linalg.norm(points[:, None] - points[None], axis=2)
    if kind == "non-metric":
        distances = np.triu(rng.integers(0, 10, (n, n)) ** 3, 1)
        distances = distances + distances.T
    nearness = rng.random((n, n)) if kind == "free-cover" else distances.astype(float)
    np.fill_diagonal(nearness, -1)
    covers = np.zeros((n, n), dtype=bool)
    np.put_along_axis(covers, np.argsort(nearness, axis=1, kind="stable")[:, : k + 1], True, axis=1)
    return Instance(
        name=f"{kind}-{seed}",
        costs=np.floor(distances + 0.5).astype(np.int64),
        covers=covers,
        labels=tuple(range(1, n + 1)),
        k=k,
    )


def general_instance(seed, stops=None):
    """Return an instance that has a tour, and mixes homes, depots, demands, fees and clusters."""
    rng = np.random.default_rng([seed, 1])
    plain = random_instance(seed, n=stops or int(rng.integers(3, 9)))
    m, homes = plain.n, int(rng.integers(0, 6))
    fees = rng.integers(0, rng.choice([1, 10, 200]), m)
    required = rng.permutation(m)[: rng.choice([0, 0, 1, 1, 2, 3])]
    if exactly_once := rng.random() < 0.25:
        cluster = rng.integers(0, rng.integers(1, m + 1), m)
        covers = cluster[:, None] == np.concatenate((cluster, rng.choice(cluster, homes)))
        required = required[np.unique(cluster[required], return_index=True)[1]]
        demands = np.ones(m + homes, np.int64)
    else:
        covers = np.hstack((plain.covers, rng.random((m, homes)) < 0.4))
        wanted = rng.choice([[1, 1, 1], [0, 0, 1], [0, 1, 2], [1, 2, 3]])
        demands = np.minimum(rng.choice(wanted, m + homes), covers.sum(axis=0))
        demands[0] = max(demands[0], 1)
    return Instance(
        name=f"general-{plain.name}",
        costs=plain.costs,
        covers=covers,
        labels=tuple(range(1, m + homes + 1)),
        required=tuple(required.tolist()),
        demands=demands,
        visit_costs=fees,
        exactly_once=exactly_once,
    )


def is_feasible(instance, visited):
    served = instance.covers[list(visited)].sum(axis=0)
    is_met = served == 1 if instance.exactly_once else served >= instance.demands
    return is_met.all() and set(instance.required) <= set(visited)


def feasible_tours(instance, fewest=1):
    """Yield each tour of at least `fewest` vertices, in one direction."""
    for size in range(fewest, instance.stops + 1):
        for first, *rest in combinations(range(instance.stops), size):
            if is_feasible(instance, [first, *rest]):
                for order in permutations(rest):
                    if size < 3 or order[0] < order[-1]:
                        yield (first, *order)


def length(instance, tour):
    """Return the objective: the legs and the visit costs."""
    legs = sum(int(instance.costs[tour[i - 1], tour[i]]) for i in range(len(tour)))
    return legs + sum(int(instance.visit_costs[vertex]) for vertex in tour)


def optimum(instance):
    return min(length(instance, tour) for tour in feasible_tours(instance))
