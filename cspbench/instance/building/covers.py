"""Cover sets: the k nearest neighbours, all within a radius, or sets that the user lists."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.instance.distances.blocks import Distances
from cspbench.label import Label
from cspbench.reading.labels import VertexFinder
from cspbench.reading.source import Source, quote

_FARTHEST = np.finfo(np.float64).max


def nearest(
    distances: Distances, labels: Sequence[Label], places: Ints, k: int, passed_over: Ints
) -> Bools:
    """Let each stop cover itself and its k nearest others in reach, but for those passed over.

    A tie goes to the higher vertex number, or if the labels are not numbers, to the vertex with
    the later of the `places` in the input.
    """
    n = distances.n
    numbered = all(isinstance(label, int) for label in labels)
    ranks: Sequence[Any] = labels if numbered else places.tolist()
    order = np.array(sorted(range(n), key=ranks.__getitem__, reverse=True))
    back = np.argsort(order)
    covers = np.empty((distances.stops, n), dtype=bool)
    for rows, block in distances.to_all():
        block[:, passed_over] = np.inf
        # A vertex comes before another at the same place.
        np.fill_diagonal(block[:, rows], -np.inf)
        block = block.take(order, axis=1)
        farthest = np.partition(block, k, axis=1)[:, k, None]
        inside = block < farthest - distances.noise
        tied = ~inside & (block <= np.minimum(farthest + distances.noise, _FARTHEST))
        places_left = k + 1 - inside.sum(axis=1, keepdims=True)
        if (np.count_nonzero(tied, axis=1, keepdims=True) > places_left).any():
            tied &= tied.cumsum(axis=1) <= places_left
        covers[rows] = (inside | tied).take(back, axis=1)
    return covers


def within(distances: Distances, radius: float) -> Bools:
    covers = np.empty((distances.stops, distances.n), dtype=bool)
    for rows, block in distances.to_all():
        covers[rows] = block <= radius + distances.noise
    return covers


def clustered(stops: int, n: int, clusters: Iterable[Ints]) -> Bools:
    covers = np.eye(stops, n, dtype=bool)
    for cluster in clusters:
        covers[np.ix_(cluster[cluster < stops], cluster)] = True
    return covers


def listed(
    source: Source, labels: Sequence[Label], stops: int, cover: Mapping[Any, Iterable[Any]]
) -> Bools:
    """Let each stop cover itself and the labels that its own label maps to."""
    finder = VertexFinder(Source(f"the cover of {source.name}"), labels)
    covers = np.eye(stops, len(labels), dtype=bool)
    for label, covered in cover.items():
        if isinstance(covered, str | bytes) or not np.iterable(covered):
            raise source.error(
                f"the cover of {quote(label)} must be a list of vertices, not {quote(covered)}"
            )
        vertex, others = finder.find(label), [finder.find(other) for other in covered]
        if vertex < stops:
            covers[vertex, others] = True
    return covers
