"""Who is served by which stop of a tour, and from how far."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.instance.model import Instance
from cspbench.problem.rounds import rounds_of
from cspbench.problem.usable import finish_of
from cspbench.writing.boarding import plan_of
from cspbench.writing.coverage import coverage
from cspbench.writing.route import tidy


class Service(NamedTuple):
    """One unit of a vertex's demand, or with seats one part of its load.

    Attributes:
        distance: The one that `k` and `radius` go by. Listed cover sets may leave it infinite.
        round: From 1. A stop of several rounds counts for the first, unless somebody boards there.
            With seats, one who walks to where the rounds end has none.
        load: In the units of the instance's `weights`.
    """

    vertex: int
    stop: int
    distance: float
    round: int | None
    load: int = 0


def assign(instance: Instance, tour: Sequence[int]) -> list[Service]:
    """Say who goes to which stop, in the order of the input and with the nearest stop first."""
    nearest = to_nearest_stops(instance, rounds_of(instance, tour))
    if instance.capacity is None:
        return nearest
    parts = defaultdict(list)
    for home, stop, number, load in plan_of(instance, tour).boardings:
        parts[home].append(Service(home, stop, _distance(instance, stop, home), number + 1, load))
    end, services = finish_of(instance), []
    for service in nearest:
        if (vertex := service.vertex) in parts:
            services += sorted(parts[vertex], key=lambda part: part.distance)
        elif instance.covers[end, vertex]:
            services.append(Service(vertex, end, _distance(instance, end, vertex), None))
        else:
            services.append(service)
    return services


def to_nearest_stops(instance: Instance, rounds: Sequence[Sequence[int]]) -> list[Service]:
    """Meet each demand from the nearest visited stops that cover it, whatever the seats.

    A vertex whose demand cannot be met in whole gets no stop.
    """
    numbers: dict[int, int] = {}
    for number, its_stops in enumerate(rounds, 1):
        numbers = dict.fromkeys(its_stops, number) | numbers
    tour = list(numbers)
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
    rows = zip(vertices[chosen].tolist(), stops[chosen].tolist(), distances[chosen], strict=True)
    return [Service(vertex, stop, tidy(way), numbers[stop]) for vertex, stop, way in rows]


def first_of_each(services: Sequence[Service]) -> dict[int, Service]:
    """Return each served vertex's shortest way to a stop."""
    return {service.vertex: service for service in reversed(services)}


def farthest(instance: Instance, services: Sequence[Service]) -> Service | None:
    """Return the longest way of a home, or in an instance without homes, of any vertex."""
    first = instance.stops if instance.stops < instance.n else 0
    ways = (way for way in services if way.vertex >= first and math.isfinite(way.distance))
    return max(ways, key=lambda service: service.distance, default=None)


def in_file_order(instance: Instance) -> list[int]:
    order = np.arange(instance.n) if instance.file_order is None else instance.file_order
    return list(order.tolist())


def _distance(instance: Instance, stop: int, vertex: int) -> float:
    return 0 if stop == vertex else tidy(float(instance.distances([stop], [vertex])[0, 0]))
