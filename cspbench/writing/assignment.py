"""Who is served by which stop of a tour, and from how far."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.instance.model import Instance
from cspbench.writing.coverage import coverage
from cspbench.writing.route import tidy, visits


class Service(NamedTuple):
    """One unit of a vertex's demand.

    The distance is the one that `k` and `radius` go by. Listed cover sets may leave it infinite.
    """

    vertex: int
    stop: int
    distance: float


def assign(instance: Instance, tour: Sequence[int]) -> list[Service]:
    """Meet each demand from the nearest visited stops that cover it, in the order of the input.

    A vertex whose demand cannot be met in whole gets no stop.
    """
    tour = list(dict.fromkeys(tour))  # The depot of several rounds covers only once.
    served = coverage(instance, tour).served
    covered = [np.flatnonzero(instance.covers[stop] & served) for stop in tour]
    vertices = np.concatenate(covered)
    stops = np.repeat(tour, [len(some) for some in covered])
    ways = zip(tour, covered, strict=True)
    distances = np.concatenate(
        [instance.distances([stop], some)[0] if len(some) else [] for stop, some in ways]
    )
    distances[stops == vertices] = 0
    places = np.argsort(in_file_order(instance))[vertices]
    order = np.lexsort((stops, stops != vertices, distances, places))
    ranks = np.arange(len(order)) - np.searchsorted(places[order], places[order])
    chosen = order[ranks < instance.demands[vertices[order]]]
    columns = vertices[chosen].tolist(), stops[chosen].tolist(), map(tidy, distances[chosen])
    return list(map(Service, *columns))


def nearest_services(instance: Instance, tour: Sequence[int]) -> dict[int, Service]:
    """Return each served vertex's shortest way to a stop."""
    return {service.vertex: service for service in reversed(assign(instance, tour))}


def rounds_by_stop(instance: Instance, tour: Sequence[int]) -> dict[int, int]:
    """Return the number of each stop's round. The depot is in all, and counts for the first."""
    return {visit.stop: visit.round for visit in reversed(list(visits(instance, tour)))}


def farthest(instance: Instance, services: Sequence[Service]) -> Service | None:
    """Return the longest way of a home, or in an instance without homes, of any vertex."""
    first = instance.stops if instance.stops < instance.n else 0
    ways = (way for way in services if way.vertex >= first and math.isfinite(way.distance))
    return max(ways, key=lambda service: service.distance, default=None)


def in_file_order(instance: Instance) -> list[int]:
    order = np.arange(instance.n) if instance.file_order is None else instance.file_order
    return list(order.tolist())
