"""Refuse an instance that has no tour, or nothing to solve. Solvers rely on these checks."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.reading.distances.blocks import Distances, row_blocks
from cspbench.reading.labels import Label
from cspbench.reading.source import Source, quote

_MOST_NAMED = 5


def check_demands(
    source: Source, labels: Sequence[Label], covers: Bools, demands: Ints, distances: Distances
) -> None:
    """A tour of all stops meets every demand that any tour can meet."""
    offered = covers.sum(axis=0, dtype=np.int32)
    unserved = np.flatnonzero(offered < demands).tolist()
    if not unserved:
        return

    def reason(vertex: int) -> str:
        if offered[vertex]:
            stops = "1 stop covers" if offered[vertex] == 1 else f"{offered[vertex]} stops cover"
            return f"its demand is {demands[vertex]}, but only {stops} it"
        away = distances.between(slice(distances.stops), np.array([vertex]))[:, 0]
        nearest = quote(labels[int(away.argmin())])
        return f"no stop covers it, and the nearest, {nearest}, is {away.min():.6g} away"

    named = ", ".join(f"{quote(labels[v])} ({reason(v)})" for v in unserved[:_MOST_NAMED])
    rest = f" and {len(unserved) - _MOST_NAMED:,} more" if len(unserved) > _MOST_NAMED else ""
    if demands.max() > distances.stops:
        remedy = f"no radius would serve all, as a demand is above the {distances.stops} stops"
    else:
        remedy = f"a radius of {_radius_for_all(distances, demands)} would serve all"
    raise source.error(f"no tour exists: it cannot serve {named}{rest}; {remedy}")


def check_clusters(
    source: Source, labels: Sequence[Label], covers: Bools, demands: Ints, required: Sequence[int]
) -> None:
    """Check that the cover sets are disjoint clusters, each of which one visit can serve."""

    def refusal(fault: str, vertex: int) -> Exception:
        return source.error(f"with --exactly-once, {fault.format(quote(labels[vertex]))}")

    if (odd := np.flatnonzero(demands != 1)).size:
        raise refusal(f"every demand must be 1, but that of {{}} is {demands[odd[0]]}", odd[0])
    # A cluster goes by the first of its stops.
    cluster = np.full(len(labels), -1)
    for stop in range(len(covers) - 1, -1, -1):
        cluster[covers[stop]] = stop
    if (lost := np.flatnonzero(cluster < 0)).size:
        raise refusal("no tour exists: the cluster of {} has no vertex to visit", lost[0])
    for stop, row in enumerate(covers):
        if (row != (cluster == cluster[stop])).any():
            raise refusal("the cover sets must be disjoint clusters, but that of {} is none", stop)
    taken: dict[int, int] = {}
    for stop in required:
        if (other := taken.setdefault(int(cluster[stop]), stop)) != stop:
            both = f"{quote(labels[other])} and {quote(labels[stop])}"
            cause = f"no tour exists: {both} are both required, and share a cluster"
            raise source.error(f"with --exactly-once, {cause}")


def _radius_for_all(distances: Distances, demands: Ints) -> str:
    """Return the least radius that serves all, rounded up so that it works as it is printed."""
    wanting, radius = np.flatnonzero(demands), 0.0
    for some in row_blocks(len(wanting), distances.stops):
        vertices = wanting[some]
        away = np.sort(distances.between(slice(distances.stops), vertices).T)
        radius = max(radius, away[np.arange(len(vertices)), demands[vertices] - 1].max())
    least = Decimal(max(0.0, radius - distances.noise / 2))
    return f"{Context(prec=6, rounding=ROUND_CEILING).normalize(least):f}"
