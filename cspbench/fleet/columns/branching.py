"""Splits on how many rounds touch a set of stops.

With every stop, that is the number of rounds. With one, it is whether the stop is visited. With two
visited stops, it is whether they share a round. Once all these are whole, the LP has a plan.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.fleet.columns.bounding import RoundBounder
from cspbench.fleet.columns.generation import RoundNode
from cspbench.fleet.columns.master import RoundMix
from cspbench.fleet.columns.rows import SetRow, at_least, at_most, every_stop
from cspbench.fleet.network import RoundNetwork

_WHOLE = 1e-5
_OF_EACH_KIND = 4
_RINGS = np.linspace(0.1, 0.9, 9)  # the shares of the stops that lie nearer to the depot
_FINALISTS, _STOPS_FOR_A_PRICING, _FEWEST_PRICINGS = 4, 3, 4

Split = tuple[SetRow, SetRow]


class RoundBrancher:
    def __init__(self, network: RoundNetwork, bounder: RoundBounder) -> None:
        self._network = network
        self._bounder = bounder
        self._separator = bounder.separator
        self._scores: dict[bytes, float] = {}

    def choose(self, node: RoundNode, point: RoundMix, cutoff: int) -> Split | None:
        """Try several splits on the rounds at hand, and return that which raises the LP most.

        Long rounds are too many for those at hand to tell, so the best splits get some pricing.
        """
        bounder, value, splits = self._bounder, self._bounder.value, []
        if value >= cutoff:
            return None

        def score(split: Split, value_with: Callable[[SetRow], float], best: float) -> float:
            product = 1.0
            for row in split:
                if product > best:
                    product *= max((min(value_with(row), cutoff) - value) / (cutoff - value), 1e-3)
            return product

        pricings = max(map(len, point.rounds), default=0) // _STOPS_FOR_A_PRICING
        finalists = _FINALISTS if pricings >= _FEWEST_PRICINGS else 1
        bounder.master.solve()  # Each trial starts from this basis.
        scores = [0.0] * finalists
        for members, touches in self._candidates(point):
            split = at_most(math.floor(touches), members), at_least(math.ceil(touches), members)
            scores.append(score(split, bounder.master.value_with, sorted(scores)[-finalists]))
            self._scores[members.tobytes()] = scores[-1]
            splits.append(split)
        splits = sorted(splits, key=lambda split: -self._scores[split[0].marks])[:finalists]
        best, best_score = splits[0] if splits else None, 0.0
        for split in splits * (len(splits) > 1):
            found = score(split, partial(bounder.estimate, node, pricings=pricings), best_score)
            if found > best_score:
                best, best_score = split, found
        return best

    def _candidates(self, point: RoundMix) -> list[tuple[Bools, float]]:
        n = len(self._network.stops)
        stops = np.flatnonzero(point.visits.any(axis=0))[:, None] == np.arange(n)
        distance = (self._network.outward + self._network.homeward).astype(float) + 1
        proven = sorted(self._scores, key=lambda marks: -self._scores[marks])[:100]
        far_first = partial(_nearest, distance=distance)
        kinds: list[tuple[Bools, Callable[[Bools], Floats]]] = [
            (every_stop(self._network)[None], far_first),
            (np.frombuffer(b"".join(proven), bool).reshape(-1, n), _in_order),
            (stops, far_first),
            (self._separator.sets, far_first),
            (_pairs(point, self._separator.sets, distance), _in_order),
            (
                (distance >= np.quantile(distance[1:], _RINGS)[:, None])
                & every_stop(self._network),
                far_first,
            ),
            (_regions(point, self._separator.sets), far_first),
        ]
        found: dict[bytes, tuple[Bools, float]] = {}
        for sets, weigh in kinds:
            touches = point.touching(sets) @ point.values
            merit = _doubt(touches) * weigh(sets)
            for i in np.argsort(-merit, kind="stable")[:_OF_EACH_KIND]:
                if merit[i] > 0:
                    found[sets[i].tobytes()] = sets[i], touches[i]
        if not found:
            pairs = _pairs(point, stops, distance)[:_OF_EACH_KIND]
            return list(zip(pairs, point.touching(pairs) @ point.values, strict=True))
        return list(found.values())


def _doubt(touches: Floats) -> Floats:
    doubt = np.abs(touches - np.rint(touches))
    return np.where(doubt > _WHOLE, doubt, 0)


def _in_order(sets: Bools) -> Floats:
    return 1 / (1 + np.arange(len(sets), dtype=float))


def _nearest(sets: Bools, distance: Floats) -> Floats:
    """Return the cost of going to each set and back. The far ones decide most."""
    return np.asarray(np.where(sets, distance, distance.max()).min(axis=1))


def _pairs(point: RoundMix, sets: Bools, distance: Floats) -> Bools:
    """Return unions of two sets that a fractional number of rounds touch, the likeliest first."""
    touches, far = point.touching(sets), _nearest(sets, distance)
    alone, both = touches @ point.values, (touches * point.values) @ touches.T
    merit = np.triu(_doubt(alone[:, None] + alone - both) * far[:, None] * far, 1)
    order = np.argsort(-merit, axis=None, kind="stable")[: min(20, np.count_nonzero(merit))]
    first, second = np.unravel_index(order, merit.shape)
    return np.asarray(sets[first] | sets[second])


def _regions(point: RoundMix, sets: Bools) -> Bools:
    """Return for each round the union of the sets that it touches."""
    return np.asarray(point.touching(sets).T.astype(np.float32) @ sets > 0)
