"""The places of the instance's file and of --homes, and what their coordinates are."""

import os
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.metrics import GREAT_CIRCLE, TSPLIB_METRICS
from cspbench.instance.distances.points import Points, checked_points, points_from_xy
from cspbench.instance.distances.systems import Placed, in_system_of, place
from cspbench.instance.layers import doubts
from cspbench.instance.objects import graph_of_points
from cspbench.instance.options import Options
from cspbench.label import Label
from cspbench.reading.content import read_places
from cspbench.reading.graph import Graph
from cspbench.reading.source import Source
from cspbench.reading.units import ratio


@dataclass(frozen=True)
class Places:
    """The instance's own places, and after them the homes, each in the order of its file.

    Attributes:
        points: What distances are measured between, unless the instance lists its costs.
        decimals: The precision that the file's format prescribes, if it does.
    """

    own: Graph
    homes: Graph | None
    labels: tuple[Label, ...]
    names: tuple[str, ...]
    codes: tuple[str, ...]
    points: Points | None
    drawing: Floats | None
    decimals: int | None

    @property
    def source(self) -> Source:
        return self.own.source

    @property
    def first_home(self) -> int:
        return len(self.own.labels)


def gather(graph: Graph, options: Options) -> Places:
    homes, points, drawing = _read_homes(graph, options), None, graph.xy
    # Beside tables that give every distance, coordinates are only for drawing.
    goes_by_tables = options.reach is not None or options.cover is not None
    do_count = options.travel is None or (homes is not None and not goes_by_tables)
    if graph.costs is None:
        graph, points = _located(graph, options, do_count=do_count)
    elif options.distance is not None and homes is None:
        raise graph.source.error("--distance is for points, but this file lists its costs")
    if homes is not None:
        is_unsaid = not (homes.metric or homes.system or homes.rival)
        if points and points.metric.on_globe and is_unsaid and homes.xy is not None:
            homes = replace(
                homes, metric="degrees" if doubts.is_a_region(homes.xy[:, :2]) else None
            )
        homes, theirs = _located(homes, options, do_count=bool(points) and not goes_by_tables)
        if points is not None:
            beside = _beside(points, theirs, homes, graph.reading.unit, do_count=not goes_by_tables)
            points = replace(points, coordinates=np.concatenate([points.coordinates, beside]))
        elif drawing is not None:
            drawing = np.concatenate([drawing[:, :2], theirs.drawing])
    layers = [graph] if homes is None else [graph, homes]
    doubts.check_labels(graph, homes, options)

    def chained(kind: str) -> tuple[Any, ...]:
        values = [*chain(*(getattr(one, kind) or [""] * len(one.labels) for one in layers))]
        return tuple(values) if kind == "labels" or any(values) else ()

    # Whole units would be too coarse for degrees that TSPLIB does not define the distances of.
    is_defined = options.distance in (None, "geo") or (
        graph.metric != "GEO" and options.distance == "euclidean"
    )
    return Places(
        own=graph,
        homes=homes,
        labels=chained("labels"),
        names=chained("names"),
        codes=chained("codes"),
        points=points,
        drawing=points.drawing if points else None if drawing is None else drawing[:, :2],
        decimals=0 if graph.metric in TSPLIB_METRICS and is_defined else None,
    )


def _read_homes(graph: Graph, options: Options) -> Graph | None:
    if options.homes is None:
        return None
    if not isinstance(options.homes, str | os.PathLike):
        homes = graph_of_points(Source(f"the homes of {graph.source.name}"), options.homes, None)
        return replace(homes, metric="degrees") if graph.metric == "degrees" else homes
    homes = read_places(options.source_of("homes"))
    if homes.costs is not None:
        raise homes.source.error(
            f"the homes must be points, but this is {homes.reading.format}; "
            "distances between homes and stops go in --reach"
        )
    return homes


def _located(graph: Graph, options: Options, *, do_count: bool) -> tuple[Graph, Points]:
    """Return the graph too, with its reading brought up to date."""
    if graph.rival and (options.distance == "great-circle" or not (options.distance or do_count)):
        graph = graph.rival
    if do_count and options.distance is None:
        doubts.check_system(graph)
    points, unit, system = _placed(graph, options.distance)
    if do_count:
        doubts.check_origin(graph, points, options)
    on_globe = points.metric.on_globe
    roles = {"x": "lon", "y": "lat", "z": ""} if on_globe else {"lon": "x", "lat": "y"}
    reading = replace(
        graph.reading,
        format=", ".join(filter(None, (graph.reading.format, system))),
        used={roles.get(r, r): name for r, name in graph.reading.used.items() if roles.get(r, r)},
        unit="km" if on_globe else unit,
    )
    return replace(graph, reading=reading), points


def _placed(graph: Graph, distance: str | None) -> Placed:
    source, xy, lines, metric = graph.source, graph.xy, graph.lines, graph.metric
    assert xy is not None
    if distance == "geo" and metric != "GEO":
        raise source.error("--distance geo is for TSPLIB files of that type")
    if metric == "GEO" and distance == "great-circle":
        return Placed(checked_points(source, xy, GREAT_CIRCLE, lines))
    if metric in TSPLIB_METRICS and distance in (None, "geo"):
        return Placed(checked_points(source, xy, TSPLIB_METRICS[metric], lines))
    if graph.system:
        return place(source, xy, graph.system, distance, lines)
    on_globe = distance == "great-circle" if distance else metric == "degrees"
    points = points_from_xy(source, xy, on_globe=on_globe, lines=lines, swap=doubts.swap_of(graph))
    return Placed(points, graph.reading.unit)


def _beside(stops: Points, homes: Points, graph: Graph, unit: str, *, do_count: bool) -> Floats:
    def kind(points: Points) -> str:
        return "degrees" if points.metric.on_globe else f"a plane of {points.metric.axes} axes"

    converted = in_system_of(homes, stops)
    if converted is None or kind(converted) != kind(stops):
        fix = "say which they are in with --distance"
        fix = fix if converted is None else "give --column z=none to leave the heights out"
        raise graph.source.error(
            f"the homes are in {kind(homes)} and the stops in {kind(stops)}; "
            f"give both in one system, or {fix}"
        )
    scale = (
        None if converted.system else ratio(graph.reading.unit or unit, unit or graph.reading.unit)
    )
    coordinates = converted.coordinates * float(scale or 1)
    if do_count:
        doubts.check_axes(graph, stops.coordinates[:, :2], coordinates[:, :2])
    return coordinates
