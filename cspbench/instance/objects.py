"""Graphs from Python objects: coordinates, a cost matrix or a networkx graph."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cspbench.arrays import Floats
from cspbench.instance.distances.network import cheapest
from cspbench.instance.keywords import is_length
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import as_label, check_labels
from cspbench.reading.links import Links, Side
from cspbench.reading.source import Source, quote


def graph_of_points(source: Source, points: Any, labels: Iterable[Any] | None) -> Graph:
    xy = table_of(source, "the coordinates", points).astype(np.float64)
    if xy.shape[1] not in (2, 3):
        raise source.error(f"a point must have 2 or 3 coordinates, not {xy.shape[1]}")
    return replace(_labelled(source, labels, len(xy)), xy=xy, metric="plane")


def graph_of_matrix(
    source: Source, costs: ArrayLike, labels: Iterable[Any] | None, coordinates: ArrayLike | None
) -> Graph:
    matrix = table_of(source, "the costs", costs)
    n, width = matrix.shape
    if n != width:
        raise source.error(f"the costs must be a square matrix, not {n} × {width}")
    xy = None if coordinates is None else _drawing(source, coordinates, n)
    return replace(_labelled(source, labels, n), costs=matrix, xy=xy)


def graph_of_network(source: Source, network: Any, weight: str | None) -> Graph:
    import networkx as nx  # Slow to import, and only this needs it.

    if not isinstance(network, nx.Graph):
        raise source.error(f"expected a networkx graph, not {type(network).__name__}")
    source.check_size(n := len(network))
    edges = [*_edges(source, network.to_directed(as_view=True), weight)]
    starts, ends, costs = np.array(edges, float).reshape(-1, 3).T
    pairs = starts.astype(np.int64), ends.astype(np.int64)
    sides = Side(n), Side(n)
    links = Links(source, Reading(), "directed", *sides, *pairs, costs, may_have_marks=False)
    positions = list(nx.get_node_attributes(network, "pos").values())
    is_drawn = len(positions) == n and all(np.shape(place) == (2,) for place in positions)
    xy = _drawing(source, positions, n) if is_drawn else None
    return replace(_labelled(source, network, n), costs=cheapest(links), is_network=True, xy=xy)


def _edges(source: Source, network: Any, weight: str | None) -> Iterator[tuple[int, int, float]]:
    vertices = {node: vertex for vertex, node in enumerate(network)}
    for one, other, attributes in network.edges(data=True):
        if one == other:
            continue
        cost = 1 if weight is None else attributes.get(weight)
        if not is_length(cost):
            fault = (
                f"has no {quote(weight)}; name the attribute with weight=, or give None for hops"
                if cost is None
                else f"costs {quote(cost)}, but costs must be finite numbers and not negative"
            )
            raise source.error(f"the edge from {quote(one)} to {quote(other)} {fault}")
        yield vertices[one], vertices[other], float(cost)


def table_of(source: Source, what: str, values: Any) -> Floats:
    """Return a two-dimensional array of numbers, without a copy if `values` is one."""
    refusal = source.error(f"{what} must be rows of real numbers, all of one length")
    try:
        rows = len(values)
    except TypeError as error:
        raise refusal from error
    source.check_size(rows)
    try:
        table = np.asarray(values)
        if table.dtype == object:
            table = table.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise refusal from error
    if table.ndim != 2 or table.dtype.kind not in "iuf" or np.ma.is_masked(values):
        raise refusal
    return table


def _labelled(source: Source, labels: Iterable[Any] | None, n: int) -> Graph:
    if labels is None:
        return Graph(source=source, labels=tuple(range(n)), is_numbered=True)
    if not np.iterable(labels):
        raise source.error(f"labels must be a list, not {quote(labels)}")
    names = tuple(as_label(label) for label in labels)
    if len(names) != n:
        raise source.error(f"there are {len(names)} labels for {n} vertices")
    check_labels(source, names)
    return Graph(source=source, labels=names)


def _drawing(source: Source, coordinates: ArrayLike, n: int) -> Floats:
    points = table_of(source, "the coordinates", coordinates).astype(np.float64)
    if points.shape != (n, 2) or not np.isfinite(points).all():
        raise source.error(f"the coordinates must be {n} pairs of finite numbers")
    return points
