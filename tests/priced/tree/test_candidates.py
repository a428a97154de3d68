from itertools import islice

import numpy as np

from cspbench.priced.tree.candidates import Candidates
from cspbench.priced.tree.splits import Split
from tests.oracle import random_instance
from tests.priced.points import relaxation_at, with_a_tour

# The tour 0, 1, 2, 3 passes 4 or 5 half of the time each, and 6 a tenth of the time.
EDGES = [(0, 1), (1, 2), (1, 6), (2, 6), (2, 3), (3, 4), (0, 4), (3, 5), (0, 5)]
X = [1, 0.9, 0.1, 0.1, 1, 0.5, 0.5, 0.5, 0.5]


def test_the_best_inherited_splits_come_first_if_the_point_still_straddles_them():
    instance = random_instance(0, n=8)
    _, incumbent, _ = with_a_tour(instance)
    relaxation = relaxation_at(instance, np.array(EDGES, np.uint16), np.array(X))
    candidates = Candidates(incumbent.objective.network, incumbent)
    yields = {Split(False, (v,)): value for v, value in {0: 9, 4: 1, 5: 2, 6: 2.5, 7: 9}.items()}
    first = islice(candidates.ranked(relaxation, yields, 3), 3)
    assert [(split.vertices, round(level, 2)) for split, level in first] == [
        ((5,), 0.5),
        ((6,), 0.1),
        ((4,), 0.5),
    ]
