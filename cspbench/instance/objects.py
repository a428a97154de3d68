"""Graphs from Python objects: coordinates, a cost matrix or a networkx graph."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.listed import ListedCosts, entries_of
from cspbench.instance.distances.points import points_from_xy
from cspbench.instance.keywords import is_length
from cspbench.label import Label
from cspbench.reading.graph import Graph
from cspbench.reading.labels import as_label, check_labels
from cspbench.reading.source import Source, quote


def graph_of_points(
    source: Source, points: ArrayLike, labels: Iterable[Any] | None, *, on_globe: bool
) -> Graph:
    table = table_of(source, "the coordinates", points).astype(np.float64)
    if table.shape[1] not in (2, 3):
        raise source.error(f"a point must have 2 or 3 coordinates, not {table.shape[1]}")
    return Graph(
        source=source,
        labels=_labels(source, labels, len(table)),
        places=points_from_xy(source, table, on_globe=on_globe),
    )


def graph_of_matrix(
    source: Source, costs: ArrayLike, labels: Iterable[Any] | None, coordinates: ArrayLike | None
) -> Graph:
    matrix = table_of(source, "the costs", costs)
    n, width = matrix.shape
    if n != width:
        raise source.error(f"the costs must be a square matrix, not {n} × {width}")
    names = _labels(source, labels, n)
    return Graph(
        source=source,
        labels=names,
        places=ListedCosts(source, names, entries_of(matrix)),
        drawing=None if coordinates is None else _drawing(source, coordinates, n),
    )


def graph_of_network(source: Source, network: Any, weight: str | None) -> Graph:
    """Complete a networkx graph: a missing edge costs the shortest path between its ends."""
    import networkx as nx  # Slow to import, and only this needs it.

    if not isinstance(network, nx.Graph):
        raise source.error(f"expected a networkx graph, not {type(network).__name__}")
    n = len(network)
    source.check_size(n)
    labels = _labels(source, network, n)
    plain = nx.empty_graph(n, nx.DiGraph if network.is_directed() else nx.Graph)
    plain.add_weighted_edges_from(_cheapest_edges(source, network, weight))

    @cache
    def costs_from(start: int, *, backwards: bool) -> Floats:
        graph = plain.reverse(copy=False) if backwards else plain
        row = {other: edge["weight"] for other, edge in graph[start].items()}
        if len(row) < n - 1:
            row = nx.single_source_dijkstra_path_length(graph, start) | row
        costs = np.full(n, np.inf)
        costs[list(row)] = list(row.values())
        return costs

    def take(starts: Ints, ends: Ints) -> Floats:
        # Searching from the smaller side means searching from stops alone.
        if len(starts) <= len(ends):
            return np.array([costs_from(v, backwards=False)[ends] for v in starts.tolist()])
        backwards = plain.is_directed()
        return np.array([costs_from(v, backwards=backwards)[starts] for v in ends.tolist()]).T

    positions = list(nx.get_node_attributes(network, "pos").values())
    drawable = len(positions) == n and all(np.shape(place) == (2,) for place in positions)
    return Graph(
        source=source,
        labels=labels,
        places=ListedCosts(source, labels, take),
        drawing=_drawing(source, positions, n) if drawable else None,
    )


def _cheapest_edges(
    source: Source, network: Any, weight: str | None
) -> list[tuple[int, int, float]]:
    vertices = {node: vertex for vertex, node in enumerate(network)}
    cheapest: dict[tuple[int, int], float] = {}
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
        ends = vertices[one], vertices[other]
        cheapest[ends] = min(float(cost), cheapest.get(ends, np.inf))
    return [(*ends, cost) for ends, cost in cheapest.items()]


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


def _labels(source: Source, labels: Iterable[Any] | None, n: int) -> tuple[Label, ...]:
    if labels is None:
        return tuple(range(n))
    if not np.iterable(labels):
        raise source.error(f"labels must be a list, not {quote(labels)}")
    names = tuple(as_label(label) for label in labels)
    if len(names) != n:
        raise source.error(f"there are {len(names)} labels for {n} vertices")
    check_labels(source, names)
    return names


def _drawing(source: Source, coordinates: ArrayLike, n: int) -> Floats:
    points = table_of(source, "the coordinates", coordinates).astype(np.float64)
    if points.shape != (n, 2) or not np.isfinite(points).all():
        raise source.error(f"the coordinates must be {n} pairs of finite numbers")
    return points
