"""Small seeded instances, and their answers by enumeration."""

from itertools import combinations, permutations

import numpy as np

from cspbench.problem.instance import Instance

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


def feasible_tours(instance, fewest=1):
    """Yield each covering tour of at least `fewest` vertices, in one direction."""
    for size in range(fewest, instance.n + 1):
        for first, *rest in combinations(range(instance.n), size):
            if instance.covers[[first, *rest]].any(axis=0).all():
                for order in permutations(rest):
                    if size < 3 or order[0] < order[-1]:
                        yield (first, *order)


def length(instance, tour):
    return sum(int(instance.costs[tour[i - 1], tour[i]]) for i in range(len(tour)))


def optimum(instance):
    return min(length(instance, tour) for tour in feasible_tours(instance))
