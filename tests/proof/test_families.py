from collections import Counter

import numpy as np

from cspbench.errors import CheckError
from cspbench.proof.families import Families
from tests.oracle import feasible_tours, random_instance

N = 6
REGION = [1, 4]


def random_cuts(rng):
    def some(size):
        return rng.permutation(N)[:size].tolist()

    def anchor():
        return int(rng.integers(2 * N + 1))

    for _ in range(40):
        yield ["connect", some(rng.integers(1, N)), anchor(), anchor()]
        yield ["blossom", some(3), [some(2) for _ in range(rng.integers(1, 4))]]
    yield from (["cover", anchor()], ["degree", *some(1)], ["edge", *some(2)], ["used", *some(2)])


def test_whatever_is_accepted_holds_for_every_tour_that_meets_its_needs():
    accepted = Counter()
    for seed in range(20):
        instance = random_instance(seed, n=N)
        families, inequalities = Families(instance, [REGION]), []
        for cut in random_cuts(np.random.default_rng(seed)):
            try:
                inequalities.append(families.derive(cut))
            except CheckError:
                continue
            accepted[cut[0]] += 1
        for tour in feasible_tours(instance, fewest=3):
            edges = [frozenset((tour[i - 1], tour[i])) for i in range(len(tour))]
            facts = {*edges, *([2 * N] if set(REGION) & set(tour) else [])}
            for cut in (cut for cut in inequalities if cut.needs <= facts):
                crossings = [w * (len(e & set(s)) == 1) for w, s in cut.terms for e in edges]
                assert sum(crossings) >= cut.rhs
    assert len(accepted) == 6
