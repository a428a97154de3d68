"""How a graph and the options become the fields of an instance."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.reading import covers
from cspbench.reading.distances.blocks import Distances
from cspbench.reading.distances.costs import make_costs
from cspbench.reading.distances.listed import ListedCosts
from cspbench.reading.distances.points import Points
from cspbench.reading.feasibility import check_clusters, check_demands
from cspbench.reading.formats.covers.cover_file import read_cover
from cspbench.reading.formats.covers.sets import CoverSets
from cspbench.reading.formats.sites_file import read_sites
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import Label
from cspbench.reading.limits import MAX_STOPS, MAX_STOPS_TIMES_VERTICES
from cspbench.reading.options import NO_COVER, Options, check_whole
from cspbench.reading.sites import SiteValues
from cspbench.reading.source import Source, quote


def instance_fields(graph: Graph, options: Options) -> dict[str, Any]:
    """Put the stops first and the homes after them, each in the order of the input."""
    source, places = graph.source, graph.places
    # The options are checked before anything large is made.
    if options.cover is NO_COVER and graph.clusters:
        options = replace(options, cover=None)
    _check_rule(graph, options)
    sites, own_columns = _sites(graph, options)
    order = np.argsort(sites.is_home, kind="stable")
    stops = int((~sites.is_home).sum())
    _check_size(source, stops, len(order))
    labels = tuple(graph.labels[place] for place in order.tolist())
    demands = sites.demands[order]
    required = tuple(np.flatnonzero(sites.is_required[order]).tolist())
    if not required and not demands.any():
        raise source.error("there is nothing to solve: nothing is required, and every demand is 0")

    distances: Distances
    drawing, one_way = graph.drawing, None
    if isinstance(places, Points):
        distances, drawing = places.distances(order, stops), places.drawing
    else:
        distances = places.distances(order, stops, options.symmetric)
        one_way = places.one_way(order[:stops]) if options.symmetric else None
    cover_sets = _covers(graph, options, labels, order, distances)
    if options.exactly_once:
        check_clusters(source, labels, cover_sets, demands, required)
    if options.cover is not NO_COVER:
        check_demands(source, labels, cover_sets, demands, distances)
    costs = make_costs(
        source,
        distances,
        sites.visit_costs[order[:stops]],
        given=None if options.decimals is None else int(options.decimals),
        prescribed=graph.decimals,
    )
    reading = _reading(graph, options, own_columns)
    if options.radius is not None or isinstance(options.cover, str | os.PathLike):
        _warn_if_one_covers_all(source, labels, cover_sets, reading)
    has_homes = stops < len(order)
    vertex_at = np.argsort(order)
    return {
        "costs": costs.travel,
        "covers": cover_sets,
        "labels": labels,
        "k": None if options.k is None else int(options.k),
        "decimals": costs.decimals,
        "coordinates": None if drawing is None else np.ascontiguousarray(drawing[order]),
        "required": required,
        "demands": demands,
        "visit_costs": costs.visits,
        "exactly_once": bool(options.exactly_once),
        "depot": int(vertex_at[sites.depots[0]]) if sites.depots else None,
        "on_globe": isinstance(places, Points) and places.metric.on_globe,
        "file_order": vertex_at if has_homes else None,
        "one_way": one_way,
        "reading": reading,
        "unrounded": distances if has_homes or isinstance(places, Points) else None,
    }


def _check_rule(graph: Graph, options: Options) -> None:
    source, n = graph.source, len(graph.labels)
    if options.exactly_once and options.cover is None and (options.rules or not graph.clusters):
        raise source.error(
            "--exactly-once needs clusters, from a GTSPLIB file or a cover, and no k or radius"
        )
    if not options.rules and not graph.clusters:
        raise source.error("say what each vertex covers: give k, radius or cover")
    if options.rules and graph.clusters:
        source.warn(f"the file's GTSP sets are ignored, because {options.rules[0]} is given")
    check_whole(source, "k", options.k, n - 1, f" for {n} vertices")
    if options.distance is not None and isinstance(graph.places, ListedCosts):
        raise source.error("--distance is for points, but this file lists its costs")


def _sites(graph: Graph, options: Options) -> tuple[SiteValues, dict[str, str]]:
    """Return the values, and the headings of the instance's own table that gave any."""
    sites, own_columns = SiteValues(graph, options), {}
    if isinstance(options.sites, Mapping):
        sites.set_from_mapping(options.sites)
    elif options.sites is not None:
        own_columns = read_sites(options.sites, graph, options, sites)
    if options.depot is not None:
        sites.set_depots(options.depot)
    return sites, own_columns


def _check_size(source: Source, stops: int, n: int) -> None:
    if stops == 0:
        raise source.error("no tour exists: every vertex is never to be visited")
    if stops > MAX_STOPS:
        raise source.error(f"{stops:,} vertices can be visited, past the limit of {MAX_STOPS:,}")
    if stops * n > MAX_STOPS_TIMES_VERTICES:
        raise source.error(
            f"{stops:,} stops × {n:,} vertices is past the limit of {MAX_STOPS_TIMES_VERTICES:,}"
        )


def _covers(
    graph: Graph, options: Options, labels: tuple[Label, ...], order: Ints, distances: Distances
) -> Bools:
    if options.k is not None:
        return covers.nearest(distances, labels, order, int(options.k))
    if options.radius is not None:
        return covers.within(distances, float(options.radius))
    if options.cover is None:
        vertex_at = np.argsort(order)
        clusters = (vertex_at[list(cluster)] for cluster in graph.clusters)
        return covers.clustered(distances.stops, distances.n, clusters)
    if isinstance(options.cover, Mapping):
        return covers.listed(graph.source, labels, distances.stops, options.cover)
    names = [graph.names[place] for place in order.tolist()] if graph.names else []
    sets = CoverSets(labels, names, distances.stops, np.argsort(order).tolist())
    read_cover(options.cover, sets, options)
    return sets.covers


def _reading(graph: Graph, options: Options, own_columns: dict[str, str]) -> Reading:
    if isinstance(graph.places, Points):
        metric = graph.places.metric
        distance, unit = metric.name, "km" if metric.on_globe else graph.reading.unit
    else:
        merged = f"the {options.symmetric} of both directions' " if options.symmetric else ""
        distance, unit = f"{merged}listed", graph.reading.unit
    if options.k is not None:
        cover = f"k = {options.k}"
    elif options.radius is not None:
        cover = f"radius {float(options.radius):.15g} {unit}".strip()
    elif options.cover is NO_COVER:
        cover = ""
    else:
        cover = "the file's clusters" if options.cover is None else "listed cover sets"
    used = {**graph.reading.used, **own_columns}
    ignored = tuple(name for name in graph.reading.ignored if name not in own_columns.values())
    return replace(
        graph.reading, used=used, ignored=ignored, distance=distance, unit=unit, cover=cover
    )


def _warn_if_one_covers_all(
    source: Source, labels: tuple[Label, ...], cover_sets: Bools, reading: Reading
) -> None:
    if len(labels) > 1 and (full := np.flatnonzero(cover_sets.all(axis=1))).size:
        source.warn(
            f"with {reading.cover}, {quote(labels[full[0]])} alone covers every vertex; "
            "check the units, and what 'cspbench inspect' says was read"
        )
