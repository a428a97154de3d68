"""Who is served by which stop of a tour, and from how far."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.reading.instance import Instance
from cspbench.writing.route import tidy


class Service(NamedTuple):
    """One unit of a vertex's demand. The distance is the one that `k` and `radius` go by."""

    vertex: int
    stop: int
    distance: float


def assign(instance: Instance, tour: Sequence[int]) -> list[Service]:
    """Meet each demand from the nearest visited stops that cover it, in the order of the input."""
    covered = [np.flatnonzero(instance.covers[stop]) for stop in tour]
    vertices = np.concatenate(covered)
    stops = np.repeat(tour, [len(some) for some in covered])
    distances = np.concatenate(
        [instance.distances([stop], some)[0] for stop, some in zip(tour, covered, strict=True)]
    )
    distances[stops == vertices] = 0
    places = np.argsort(in_file_order(instance))[vertices]
    order = np.lexsort((stops, stops != vertices, distances, places))
    ranks = np.arange(len(order)) - np.searchsorted(places[order], places[order])
    chosen = order[ranks < instance.demands[vertices[order]]]
    columns = vertices[chosen].tolist(), stops[chosen].tolist(), map(tidy, distances[chosen])
    return list(map(Service, *columns))


def farthest(instance: Instance, services: Sequence[Service]) -> Service | None:
    """Return the longest way of a home, or in an instance without homes, of any vertex."""
    first = instance.stops if instance.stops < instance.n else 0
    ways = (service for service in services if service.vertex >= first)
    return max(ways, key=lambda service: service.distance, default=None)


def in_file_order(instance: Instance) -> list[int]:
    order = np.arange(instance.n) if instance.file_order is None else instance.file_order
    return list(order.tolist())
