"""The splits that an LP point straddles, in the order of what such splits have gained so far."""

import heapq
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import TypeVar

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchor, AnchorKind
from cspbench.priced.cuts.rows import Rows, pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import Network
from cspbench.priced.tree.clusters import isolated_groups
from cspbench.priced.tree.splits import Split, Yields

# Its promise, negated; the split; and the level between 0 and 1 at which the point straddles it.
Candidate = tuple[float, Split, float]
Level = TypeVar("Level", float, Floats)

_WHOLE, _OPEN = 1e-4, 0.05
_LARGEST_BALL = 80
_FULLEST_REGION = 0.7
_APART = 0.3  # the space around a group, as a share of the tour's mean edge
# What each kind of split gains beside the others. A region's grows from one vertex to six.
_EDGE_PROMISE, _NECK_PROMISE, _REGION_PROMISE = 0.6, 0.9, (0.75, 1.0)
_SIMILAR = 0.45  # the share of their vertices that two splits may have in common
_MEMORY = 0.6
_ANY = Anchor(AnchorKind.REGION, 0)  # for cuts that only measure how often a set is entered
_HOPE = 0.8  # the quantile of the known yields that is expected of untried places


class Candidates:
    """A split's *yield* is the geometric mean of its sides' gains, for each unit that they move."""

    def __init__(self, network: Network, incumbent: Incumbent) -> None:
        self._network, self._incumbent = network, incumbent
        self._yields: Yields = {}
        # By vertex, of the splits that held it: on visits, and on further entries.
        self._nearby = np.full((2, len(network.costs)), np.nan)

    def learn(self, split: Split, level: float, gain: float) -> float:
        """Return the yield."""
        self._yields[split] = value = gain / _balance(level)
        nearby, members = self._nearby[min(split.times, 1)], list(split.vertices)
        blend = _MEMORY * nearby[members] + (1 - _MEMORY) * value
        nearby[members] = np.where(np.isnan(blend), value, blend)
        return value

    def ranked(
        self, relaxation: Relaxation, inherited: Yields, most: int
    ) -> Iterator[tuple[Split, float]]:
        """Yield splits and their levels, most promising first, and none much like another.

        The first are at `most` of the inherited ones, since a split far away changes them little.
        """
        point, known = relaxation.point(), self._nearby[~np.isnan(self._nearby)]
        hope = float(np.quantile(known, _HOPE)) if len(known) else 1.0
        nearby = np.nan_to_num(self._nearby, nan=hope)
        kinds = self._balls(point, nearby), self._groups(point, hope), _edges(relaxation, nearby[0])
        taken: list[tuple[int, int]] = []
        for _, split, level in chain(_still_open(inherited, point)[:most], heapq.merge(*kinds)):
            mask = sum(1 << vertex for vertex in split.vertices)
            if not any(
                times == split.times - split.is_edge
                and (mask & other).bit_count() > _SIMILAR * (mask | other).bit_count()
                for times, other in taken
            ):
                taken.append((split.times - split.is_edge, mask))
                yield split, level

    def _balls(self, point: Support, nearby: Floats) -> Iterator[Candidate]:
        centres = np.flatnonzero(point.y > 0.01)
        balls = np.column_stack((centres, self._network.neighbours[centres, :_LARGEST_BALL]))
        entries = _entries(point, balls)
        ball, last = np.nonzero(_are_regions(entries) | _are_necks(entries, len(point.y)))
        times, level = np.divmod(entries[ball, last], 1)
        mean = nearby[:, balls].cumsum(axis=2)[times.astype(int), ball, last] / (last + 1)
        kind = np.where(times, _NECK_PROMISE, np.interp(last, (0, 5), _REGION_PROMISE))
        promise = mean * _balance(level) * kind
        for i in np.argsort(-promise, kind="stable").tolist():
            members = tuple(sorted(balls[ball[i], : last[i] + 1].tolist()))
            yield -promise[i], Split(False, members, int(times[i])), level[i]

    def _groups(self, point: Support, hope: float) -> list[Candidate]:
        distances, rows = self._isolated
        times, levels = np.divmod(violations(rows, point) / 2, 1)
        found = []
        for members, entries, level in zip(distances, times.tolist(), levels.tolist(), strict=True):
            if _OPEN < level < 1 - _OPEN:
                split, apart = Split(False, members, int(entries)), distances[members]
                guess = hope * (0.5 + min(apart / self._incumbent.mean_edge, 3))
                found.append((-self._yields.get(split, guess) * _balance(level), split, level))
        return sorted(found)

    @cached_property
    def _isolated(self) -> tuple[dict[tuple[int, ...], int], Rows]:
        costs = self._network.costs
        either_way = np.minimum(costs, costs.T) if self._network.is_directed else costs
        groups = isolated_groups(either_way, _APART * self._incumbent.mean_edge)
        return groups, pack([inequalities.few_crossings(_ANY, members, 0) for members in groups])


def _still_open(yields: Yields, point: Support) -> list[Candidate]:
    if not yields:
        return []
    rows = pack([inequalities.few_crossings(_ANY, split.vertices, split.times) for split in yields])
    pairs = zip(yields.items(), (violations(rows, point) / 2).tolist(), strict=True)
    return sorted(
        (-value * _balance(level), split, level)
        for (split, value), level in pairs
        if _OPEN < level < 1 - _OPEN
    )


def _are_regions(entries: Floats) -> Bools:
    """Mark each centre, its largest ball that is seldom visited, and the ball of half that size."""
    size = np.arange(1, entries.shape[1] + 1)
    is_rare = np.maximum.accumulate(entries, axis=1) < _FULLEST_REGION
    largest = is_rare.sum(axis=1, keepdims=True)
    is_chosen = (size == 1) | (size == largest) | (size == (largest + 1) // 2)
    return np.asarray(is_chosen & (entries > _WHOLE) & (entries < 1 - _WHOLE))


def _are_necks(entries: Floats, n: int) -> Bools:
    """Mark the balls that are entered about one and a half times, and no larger one less often."""
    size = np.arange(1, entries.shape[1] + 1)
    is_least = entries <= np.minimum.accumulate(entries[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(is_least & (abs(entries - 1.5) < 0.3) & (size > 8) & (2 * size < n))


def _edges(relaxation: Relaxation, nearby: Floats) -> Iterator[Candidate]:
    edges, x = relaxation.on_edges(relaxation.x)
    columns = np.flatnonzero((x > _WHOLE) & (x < 1 - _WHOLE))
    edges, levels = edges[columns], x[columns]
    promise = _EDGE_PROMISE * nearby[edges].mean(axis=1) * _balance(levels)
    for i in np.argsort(-promise, kind="stable").tolist():
        yield -promise[i], Split(True, tuple(edges[i].tolist())), levels[i]


def _balance(level: Level) -> Level:
    balance: Level = (level * (1 - level)) ** 0.5
    return balance


@compiled
def _entries(point: Support, balls: Ints) -> Floats:
    """Return x(δ(S)) / 2 for each prefix S of each row of vertices."""
    inside, levels = np.full(len(point.y), -1), np.empty(balls.shape)
    for ball in range(len(balls)):
        level = 0.0
        for i in range(balls.shape[1]):
            v = balls[ball, i]
            for arc in range(point.start[v], point.start[v + 1]):
                level += -point.x[arc] / 2 if inside[point.head[arc]] == ball else point.x[arc] / 2
            inside[v], levels[ball, i] = ball, level
    return levels
