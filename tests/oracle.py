"""Small seeded instances, and their answers by enumeration."""

from dataclasses import replace
from itertools import combinations, pairwise, permutations

import numpy as np

from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD
from cspbench.problem.rates import list_walks, with_rates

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


def road_instance(seed, stops=None):
    """Return a general instance with one-way costs, missing roads or ends. Some have no tour."""
    rng = np.random.default_rng([seed, 2])
    instance = general_instance(seed, stops or int(rng.integers(3, 8)))
    m, ends = instance.stops, {}
    costs = instance.costs + rng.integers(0, rng.choice([1, 4, 60, 60]), (m, m))
    costs[rng.random((m, m)) < rng.choice([0, 0.15, 0.3, 0.5])] = NO_ROAD
    if rng.random() < 0.25:  # a dead end, or a stop with no way in
        (costs if rng.random() < 0.5 else costs.T)[rng.integers(m)] = NO_ROAD
    np.fill_diagonal(costs, 0)
    depot, end = [*dict.fromkeys([*instance.required, *rng.permutation(m).tolist()])][:2]
    if rng.random() < 0.6:
        ends = {"depot": depot, **[{}, {"open": True}, {"end": end}][rng.integers(3)]}
    required = dict.fromkeys([*instance.required, ends.get("depot"), ends.get("end")])
    required.pop(None, None)
    instance = replace(
        instance, name=f"roads-{instance.name}", costs=costs, required=tuple(required), **ends
    )
    if not instance.has_roads:
        return replace(instance, costs=costs + np.triu(np.ones_like(costs), 1))
    return instance


def budget_instance(seed, stops=None):
    """Return an instance with a budget and weights, every other one on roads. Some have no tour."""
    rng = np.random.default_rng([seed, 3])
    make = road_instance if seed % 2 else general_instance
    instance = make(seed // 2, stops or int(rng.integers(4, 8)))
    m, covers, demands = instance.stops, instance.covers, instance.demands
    if rng.random() < 0.35:  # orienteering
        covers, demands = np.eye(m, dtype=bool), np.ones(m, np.int64)
    elif not instance.exactly_once:  # homes that are alike, or that ask for more than there is
        twins = rng.integers(0, instance.n, rng.integers(0, 4))
        covers = np.hstack((covers, covers[:, twins]))
        demands = np.concatenate((demands, demands[twins] + rng.choice([0, 0, 1], len(twins))))
    n, legs = len(demands), instance.costs[instance.costs > 0]
    whole_round = int(legs.mean() * m if len(legs) else 0) + int(instance.visit_costs.sum())
    return replace(
        instance,
        name=f"budget-{instance.name}",
        covers=covers,
        demands=demands,
        labels=tuple(range(1, n + 1)),
        weights=rng.integers(*[(1, 2), (0, 4), (1, 100), (0, 10**8)][rng.integers(4)], n),
        budget=int(whole_round * rng.uniform(0.2, 0.8)),
    )


def walking_instance(seed, stops=None):
    """Return one in which walks count, every third on roads. Half have no limit on a walk."""
    rng = np.random.default_rng([seed, 4])
    make = general_instance if seed % 3 else road_instance
    instance = make(seed // 3, stops or int(rng.integers(3, 8)))
    shape, unlimited = instance.covers.shape, rng.random() < 0.5
    instance = replace(
        instance,
        name=f"walking-{instance.name}",
        covers=instance.covers | unlimited | (rng.random(shape) < 0.3),
        demands=instance.demands.clip(max=1),
        weights=rng.integers(*[(1, 2), (0, 4), (1, 30)][rng.integers(3)], instance.n),
        exactly_once=False,
    )
    distances = rng.integers(0, rng.choice([4, 100]), shape).astype(float)
    walks = list_walks(instance, [(slice(0, instance.stops), distances)])
    return with_rates(instance, walks, rng.choice([0, 0.1, 1, 1, 7]), rng.choice([0, 0.5, 1, 1, 3]))


def mixed_instance(seed, stops=None):
    """Return in turn an instance with roads, and one with a budget."""
    return (budget_instance if seed % 2 else road_instance)(seed // 2, stops)


def is_feasible(instance, visited):
    """Whether these stops do what is asked, apart from their order and their cost."""
    served = instance.covers[list(visited)].sum(axis=0)
    is_met = instance.budget is not None or (served >= instance.demands).all()
    is_shared = instance.exactly_once and (served > 1).any()
    return is_met and not is_shared and set(instance.required) <= set(visited)


def is_drivable(instance, tour):
    """Whether the roads, the ends and the budget allow the stops in this order."""
    if instance.is_path and (tour[0] != instance.depot or instance.end not in (None, tour[-1])):
        return False
    is_affordable = instance.budget is None or length(instance, tour) <= instance.budget
    return is_affordable and NO_ROAD not in legs(instance, tour)


def feasible_tours(instance, fewest=1):
    """Yield each tour of at least `fewest` vertices once, and without roads in one direction."""
    is_free = not instance.has_roads and instance.budget is None
    for size in range(fewest, instance.stops + 1):
        for visited in combinations(range(instance.stops), size):
            if is_feasible(instance, visited):
                first, *rest = sorted(visited, key=lambda stop: stop != instance.depot)
                for order in permutations(rest):
                    is_new = instance.has_roads or size < 3 or order[0] < order[-1]
                    if is_new and (is_free or is_drivable(instance, (first, *order))):
                        yield (first, *order)


def legs(instance, tour):
    return [int(instance.costs[tour[i - 1], tour[i]]) for i in range(instance.is_path, len(tour))]


def length(instance, tour):
    """Return the cost: the legs and the visit costs."""
    return sum(legs(instance, tour)) + sum(int(instance.visit_costs[vertex]) for vertex in tour)


def objective(instance, tour):
    """Return the cost, under a budget the weight that is left unserved, or the cost with walks."""
    if (walks := instance.walks) is not None:
        visits = sum(int(instance.visit_costs[vertex]) for vertex in tour)
        total = walks.rates[0] * sum(legs(instance, tour)) + walks.rates[1] * visits
        for first, end in pairwise(walks.start.tolist()):
            near = (int(walks.costs[i]) for i in range(first, end) if walks.stops[i] in tour)
            total += min(near, default=0)
        return total
    if instance.budget is None:
        return length(instance, tour)
    served = instance.covers[list(tour)].sum(axis=0)
    return sum(instance.weights[served < instance.demands].tolist())


def optimum(instance):
    """Return the least objective, or None if there is no tour."""
    return min((objective(instance, tour) for tour in feasible_tours(instance)), default=None)
