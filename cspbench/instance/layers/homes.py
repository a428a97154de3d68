"""--homes: a second file of points, whose places are served and never visited."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.instance.distances.points import Points
from cspbench.instance.distances.systems import in_system_of
from cspbench.instance.objects import graph_of_points
from cspbench.instance.options import POINT_ROLES, Options
from cspbench.reading.formats.instance_file import read_graph
from cspbench.reading.formats.tables.records import position_of
from cspbench.reading.graph import Graph
from cspbench.reading.source import Source

_FAR_IN_EXTENTS = 5
_ADVICE = re.compile(rf"(--column '?)((?:{'|'.join(POINT_ROLES)})=)")


def read_homes(graph: Graph, options: Options) -> Graph:
    if not isinstance(options.homes, str | os.PathLike):
        source = Source(f"the homes of {graph.source.name}", has_sites=True)
        on_globe = isinstance(graph.places, Points) and graph.places.metric.on_globe
        return graph_of_points(source, options.homes, None, on_globe=on_globe)  # type: ignore[arg-type]
    try:
        homes = _read_file(Path(options.homes), options)
    except InputError as error:
        # The readers word their advice for the instance's own file.
        raise InputError(_ADVICE.sub(r"\1home_\2", str(error))) from None
    if not isinstance(homes.places, Points):
        raise homes.source.error(
            f"the homes must be points, but this is {homes.reading.format}; "
            "distances between homes and stops go in --reach"
        )
    return homes


def _read_file(path: Path, options: Options) -> Graph:
    """A column that is named for the stops serves the homes too, if they have it."""
    named = options.columns or {}
    shared = {role: named[role] for role in POINT_ROLES if role in named}
    own = {role.removeprefix("home_"): named[role] for role in named if role.startswith("home_")}
    own |= {role: named[role] for role in ("demand", "weight") if role in named}
    suffix = Path(path.stem).suffix if path.suffix.lower() == ".gz" else path.suffix

    def read(columns: dict[str, str]) -> Graph:
        chosen = replace(options, columns=columns | own, sheet=options.homes_sheet)
        return read_graph(Source(path, has_sites=True, layer="homes"), path, suffix.lower(), chosen)

    axes = {role: heading for role, heading in shared.items() if role != "id"}
    try:
        homes = read(axes)
    except InputError:
        if not axes:
            raise
        homes, axes = read({}), {}
    headings = [*homes.reading.used.values(), *homes.reading.ignored]
    has_id = "id" in shared and position_of(shared["id"], headings) is not None
    return read(axes | {"id": shared["id"]}) if has_id else homes


def joined(graph: Graph, homes: Graph) -> Graph:
    """Return one graph with the homes after the instance's own places."""
    assert isinstance(homes.places, Points)
    places, drawing = graph.places, graph.drawing
    if isinstance(places, Points):
        both = np.concatenate([places.coordinates, _beside(places, homes.places, homes.source)])
        places = replace(places, coordinates=both)
    elif drawing is not None:
        drawing = np.concatenate([drawing, homes.places.drawing])

    def chained(own: Sequence[str], theirs: Sequence[str]) -> Sequence[str]:
        names = [*(own or [""] * len(graph.labels)), *(theirs or [""] * len(homes.labels))]
        return names if any(names) else ()

    return replace(
        graph,
        labels=graph.labels + homes.labels,
        names=chained(graph.names, homes.names),
        codes=chained(graph.codes, homes.codes),
        places=places,
        drawing=drawing,
        homes=homes,
    )


def _beside(stops: Points, homes: Points, source: Source) -> Floats:
    def kind(points: Points) -> str:
        return "degrees" if points.metric.on_globe else f"a plane of {points.metric.axes} axes"

    converted = in_system_of(homes, stops)
    if converted is None or kind(converted) != kind(stops):
        raise source.error(
            f"the homes are in {kind(homes)} and the stops in {kind(stops)}; "
            "give both in one system, or say which they are in with --distance"
        )
    _warn_if_swapped(stops.coordinates[:, :2], converted.coordinates[:, :2], source)
    return converted.coordinates


def _warn_if_swapped(stops: Floats, homes: Floats, source: Source) -> None:
    middle, centre = np.median(stops, axis=0), np.median(homes, axis=0)
    extent = np.hypot(*np.ptp(stops, axis=0)) + np.hypot(*np.ptp(homes, axis=0))
    if np.hypot(*(centre - middle)) > _FAR_IN_EXTENTS * max(
        extent, np.hypot(*centre[::-1] - middle)
    ):
        source.warn(
            "the homes are far from the stops, and would be among them with their two coordinates "
            "swapped; exchange the headings, or name the columns with --column"
        )
