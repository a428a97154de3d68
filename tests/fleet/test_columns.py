import math
from contextlib import suppress

from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.fewest import Fewest
from cspbench.fleet.progress import FinishedError
from cspbench.fleet.reasons import NO_REASON
from tests.fleet.plans import optimum, searchable


def test_the_tree_alone_finds_and_proves_the_optimum():
    branched = 0
    for instance, network, progress in searchable(range(200, 300), stops=9):
        with suppress(FinishedError):
            RoundTree(network, progress).search([], Fewest(1, NO_REASON))
        assert progress.bound == progress.cost, instance.name
        assert (progress.cost if progress.rounds else math.inf) == optimum(instance), instance.name
        branched += progress.nodes > 1
    assert branched
