"""The walks to each stop. None is shorter than the straight line, so only near pairs are routed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.globe import in_space
from cspbench.progress_bar import steps

if TYPE_CHECKING:
    from cspbench.streets.engine import Engine

# The engine's earth is no sphere, and it rounds each piece of a path.
_SLACK, _SLACK_METRES = 1.02, 2
# Maps have many scraps of path that join nothing, such as platforms and courtyards. A walker at one
# may go this much further to a path that leads somewhere, and that counts as part of the walk.
_METRES_OFF_A_SCRAP = 50


class Walks(NamedTuple):
    """An entry for each pair that was routed, and that a path joins."""

    stops: Ints
    places: Ints
    metres: Floats


def walks_within(engine: "Engine", stops: Floats, places: Floats, metres: float) -> Walks:
    walker = _Walker(engine, stops, places)
    return _joined([walker.within(stop, metres) for stop in walker.each_stop()])


def walks_to_nearest(engine: "Engine", stops: Floats, places: Floats, count: int) -> Walks:
    walker = _Walker(engine, stops, places)
    return _joined([walker.nearest(stop, count) for stop in walker.each_stop()])


class _Walker:
    def __init__(self, engine: "Engine", stops: Floats, places: Floats) -> None:
        from scipy.spatial import KDTree  # Slow to import, and not needed for a kept table.

        self._engine, self._stops, self._places = engine, stops, places
        self._tree, self._centres = KDTree(in_space(places)), in_space(stops)
        self._stop_moves = engine.metres_to_road(stops) + _METRES_OFF_A_SCRAP
        self._place_moves = engine.metres_to_road(places) + _METRES_OFF_A_SCRAP

    def each_stop(self) -> Iterator[int]:
        return steps(range(len(self._stops)), "Walking to the stops")

    def within(self, stop: int, metres: float) -> Walks:
        return self._routed(stop, self._near(stop, metres))

    def nearest(self, stop: int, count: int) -> Walks:
        """Widen a circle until it holds enough walks that are no longer than its radius."""
        count = min(count, len(self._places))
        metres = float(self._tree.query(self._centres[stop], [count])[0][0])
        while True:
            metres = 2 * metres + _METRES_OFF_A_SCRAP
            walks = self._routed(stop, near := self._near(stop, metres))
            if np.count_nonzero(walks.metres <= metres) >= count or len(near) == len(self._places):
                return walks

    def _near(self, stop: int, metres: float) -> Ints:
        radius = metres * _SLACK + _SLACK_METRES
        return np.sort(np.array(self._tree.query_ball_point(self._centres[stop], radius), np.int64))

    def _routed(self, stop: int, near: Ints) -> Walks:
        metres = np.zeros(0)
        if len(near):
            moves = np.append(self._place_moves[near], self._stop_moves[stop])
            metres = self._engine.whole_metres(self._places[near], self._stops[stop], moves)
        is_joined = np.isfinite(metres)
        return Walks(np.full(is_joined.sum(), stop), near[is_joined], metres[is_joined].round(1))


def _joined(parts: list[Walks]) -> Walks:
    return Walks(*map(np.concatenate, zip(*parts, strict=True)))
