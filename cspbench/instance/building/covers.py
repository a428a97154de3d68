"""Cover sets: the k nearest neighbours, all within a radius, or sets that the user lists."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.instance.building.sites import Sites
from cspbench.instance.distances.blocks import NOISE, Distances
from cspbench.instance.distances.points import Measured
from cspbench.instance.layers.measures import Measures
from cspbench.instance.layers.vertices import UNKNOWN, Vertices
from cspbench.instance.options import NO_COVER, Options
from cspbench.label import Label
from cspbench.reading.content import read_cover
from cspbench.reading.graph import Reading
from cspbench.reading.labels import VertexFinder
from cspbench.reading.links import Indices, Links, Side
from cspbench.reading.source import Source, quote

_FAR = 100
_FARTHEST = np.finfo(np.float64).max


def cover_sets(
    vertices: Vertices, sites: Sites, measures: Measures, options: Options
) -> tuple[Bools, Reading]:
    """Return them with how their file was read, if they have one."""
    places, reading = vertices.places, Reading()
    is_wanted = sites.demands[vertices.order] > 0
    covers = np.eye(vertices.stops, vertices.n, dtype=bool)
    if options.k is not None:
        # Beside a file of homes, a stop that needs no cover takes no place among the nearest.
        idle = np.flatnonzero(~is_wanted[: places.first_home if places.homes else 0])
        covers = _nearest(measures.reach, vertices.labels, vertices.order, int(options.k), idle)
    elif (radii := sites.radii_in(measures.reach_unit)) is not None:
        radii = radii[vertices.order]
        covers, is_within_all = _within(measures.reach, radii)
        is_own = ~np.isnan(sites.amounts["radius"][vertices.order])
        are_bare = not isinstance(options.radius, str), sites.radius_units <= {"distances"}
        for whose, is_bare in zip((is_wanted & ~is_own, is_wanted & is_own), are_bare, strict=True):
            if is_bare and whose.any() and is_within_all[whose].all() and vertices.n > 1:
                least = radii[whose].min()
                _refuse_bare_radius(places.source, measures.reach_unit, least, is_own[whose][0])
    elif options.cover is None and options.walk_cost is not None and not places.own.clusters:
        for rows, block in measures.reach.to_all():
            covers[rows] |= np.isfinite(block)
    elif options.cover is None:
        for cluster in (vertices.at[list(cluster)] for cluster in places.own.clusters):
            covers[np.ix_(cluster[cluster < vertices.stops], cluster)] = True
    elif isinstance(options.cover, Mapping):
        _add_mapping(covers, vertices, options.cover)
    else:
        links = read_cover(options.source_of("cover"), vertices.known)
        _add_links(covers, vertices, links)
        reading = links.reading
    for stop in vertices.at[list(places.own.idle)]:
        covers[stop] = np.arange(vertices.n) == stop
    return covers, reading


def _nearest(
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


def _within(distances: Distances, radii: Floats) -> tuple[Bools, Bools]:
    """Return the cover sets, and whose radius bars no stop that has a distance to it."""
    covers = np.empty((distances.stops, distances.n), bool)
    is_within_all = np.ones(distances.n, bool)
    # A listed distance is as exact as its own size allows, however large another is.
    radii = radii + (distances.noise if isinstance(distances, Measured) else NOISE * radii)
    for rows, block in distances.to_all():
        covers[rows] = block <= radii
        if is_within_all.any():
            is_within_all &= (covers[rows] | np.isinf(block)).all(axis=0)
    return covers, is_within_all


def _refuse_bare_radius(source: Source, unit: str, radius: float, is_own: bool) -> None:
    if unit in ("km", "mi") and radius >= _FAR:
        fix = f"give --radius {radius:.15g}m or --radius {radius:.15g}{unit}"
        fix = "put a unit in the heading of the radii, as in 'radius (m)'" if is_own else fix
        cause = f"with a radius of {radius:.15g} every stop serves every home"
        raise source.error(f"the reach is in {unit}, so {cause}; {fix}")


def _add_mapping(covers: Bools, vertices: Vertices, cover: Mapping[Any, Iterable[Any]]) -> None:
    if cover is NO_COVER:
        return
    source = vertices.places.source
    _refuse_shared_labels(source, vertices, [*map(str, vertices.labels[: vertices.stops])])
    finder = VertexFinder(Source(f"the cover of {source.name}"), vertices.labels)
    for label, covered in cover.items():
        if isinstance(covered, str | bytes) or not np.iterable(covered):
            raise source.error(
                f"the cover of {quote(label)} must be a list of vertices, not {quote(covered)}"
            )
        vertex, others = finder.find(label), [finder.find(other) for other in covered]
        if vertex < vertices.stops:
            covers[vertex, others] = True


def _add_links(covers: Bools, vertices: Vertices, links: Links) -> None:
    """What a home would cover does not count."""
    source, stops = links.source, vertices.stops
    if links.shape == "pairs" and not links.rows.size:
        raise source.error("there are no cover sets; expected lines such as '1: 2 3'")
    if links.is_home_first is None:
        _refuse_shared_labels(source, vertices, [*links.rows.labels, *links.columns.labels])

    def found(side: Side, codes: Indices, *, are_homes: bool) -> Ints:
        if not side.labels and side.size != vertices.n:
            raise source.error(
                f"a matrix of 0 and 1 without labels needs {vertices.n} × {vertices.n} cells, "
                f"not {links.rows.size} × {links.columns.size}"
            )
        layers = (vertices.stop_layer, vertices.home_layer)[:: -1 if are_homes else 1]
        first, second = (layer.find(side.labels) for layer in layers)
        some = np.where(first == UNKNOWN, second, first) if side.labels else vertices.at
        for code in np.flatnonzero(some == UNKNOWN).tolist():
            if label := side.labels[code]:  # An empty one stands for nobody.
                line = next(map(links.line, np.flatnonzero(codes == code)), None)
                raise source.error(layers[0].finder.fault(label), line)
        return some

    rows = found(links.rows, links.starts, are_homes=False)
    columns = found(links.columns, links.ends, are_homes=links.is_home_first is not None)
    starts, ends = rows[links.starts], columns[links.ends]
    # Homes cover nothing, so where only one side has them, it is the other that covers.
    are_rows, are_columns = (bool((some >= stops).any()) for some in (rows, columns))
    if links.doubt and are_rows == are_columns:
        raise links.doubt
    may_turn = links.shape == "matrix" or links.doubt or rows.min() >= stops
    if are_rows and not are_columns and may_turn:
        starts, ends = ends, starts
    is_kept = (starts < stops) & (np.minimum(starts, ends) != UNKNOWN)
    covers[starts[is_kept], ends[is_kept]] = True
    for twin, first in vertices.twins.items():
        if twin not in columns:
            covers[:, twin] = covers[:, first]


def _refuse_shared_labels(source: Source, vertices: Vertices, labels: Sequence[str]) -> None:
    if vertices.places.homes and (shared := vertices.first_of_both(labels)) is not None:
        raise source.error(
            f"a cover cannot tell the stop {quote(shared)} from the home; give the homes "
            "other labels, or list the pairs in a file under the headings stop and home"
        )
