"""TSPLIB instances, with what GTSPLIB and OPLib add to them."""

from dataclasses import replace
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.metrics import TSPLIB_METRICS
from cspbench.instance.distances.points import checked_points, doubt_plane, points_from_xy
from cspbench.instance.options import Options
from cspbench.reading.formats.numbers import Cell, read_numbers
from cspbench.reading.formats.tsplib.clusters import CLUSTERS, read_clusters
from cspbench.reading.formats.tsplib.scores import DEPOTS, SCORES, with_scores
from cspbench.reading.formats.tsplib.sections import Sections, split_sections
from cspbench.reading.formats.tsplib.weights import read_weights
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import check_labels, whole_number
from cspbench.reading.source import Source, quote

_TYPES = ("TSP", "STSP", "ATSP", "GTSP", "AGTSP", "CSP", "OP")
_POINTS = "NODE_COORD_SECTION"
_DISPLAY = "DISPLAY_DATA_SECTION"
_WEIGHTS = "EDGE_WEIGHT_SECTION"


class _Points(NamedTuple):
    """The rows of a section of points, in the order of their ids."""

    ids: tuple[int, ...]
    lines: tuple[int, ...]
    coordinates: Floats


def read_tsplib(source: Source, text: str, options: Options) -> Graph:
    file = split_sections(source, text)
    _refuse_unsupported(file)
    if (n := file.count("DIMENSION")) is not None:
        source.check_size(n, file.keys["DIMENSION"][0])
    weight_type = file.word("EDGE_WEIGHT_TYPE")
    if weight_type == "EXPLICIT":
        graph = _explicit_graph(file, n)
    elif weight_type in TSPLIB_METRICS:
        graph = _measured_graph(file, n, weight_type, options)
    else:
        fault = "is missing" if weight_type is None else f"{quote(weight_type)} is not supported"
        raise file.error(
            "EDGE_WEIGHT_TYPE",
            f"EDGE_WEIGHT_TYPE {fault}; use one of {', '.join(TSPLIB_METRICS)}, EXPLICIT",
        )
    if CLUSTERS in file.sections or "GTSP_SETS" in file.keys:
        return replace(graph, clusters=read_clusters(file, graph.labels))
    return with_scores(file, graph) if file.word("TYPE") == "OP" else graph


def _refuse_unsupported(file: Sections) -> None:
    if (kind := file.word("TYPE")) not in (None, *_TYPES):
        raise file.error("TYPE", f"TYPE {quote(kind)} is not supported, only {', '.join(_TYPES)}")
    own = (SCORES, DEPOTS) if kind == "OP" else (CLUSTERS,)
    for name, section in file.sections.items():
        if name not in (_POINTS, _DISPLAY, _WEIGHTS, *own):
            raise file.source.error(f"{name} is not supported", section.line)


def _measured_graph(file: Sections, n: int | None, weight_type: str, options: Options) -> Graph:
    if _WEIGHTS in file.sections:
        raise file.source.error(
            f"{_WEIGHTS} needs EDGE_WEIGHT_TYPE EXPLICIT, not {weight_type}",
            file.sections[_WEIGHTS].line,
        )
    metric = TSPLIB_METRICS[weight_type]
    points = _read_points(file, _POINTS, n, metric.axes)
    distance = options.distance
    on_globe = distance == "great-circle"
    if distance is None:
        places = checked_points(file.source, points.coordinates, metric, points.lines)
    elif on_globe and metric.on_globe:
        raise file.error(
            "EDGE_WEIGHT_TYPE",
            "GEO gives great circles already, from degrees and minutes with the latitude first; "
            "leave --distance out, or for decimal degrees use a CSV file with lat and lon",
        )
    else:
        places = points_from_xy(
            file.source, points.coordinates, on_globe=on_globe, lines=points.lines
        )
    if metric.on_globe and distance is None:
        _warn_of_decimal_degrees(file.source, points.coordinates)
    elif distance is None:
        doubt_plane(file.source, points.coordinates, options.radius)
    # Whole units would be too coarse for degrees that TSPLIB does not define the distances of.
    is_defined = distance is None or not (on_globe or metric.on_globe)
    return Graph(
        source=file.source,
        labels=points.ids,
        places=places,
        decimals=0 if is_defined else None,
        reading=Reading(f"TSPLIB {weight_type}"),
    )


def _warn_of_decimal_degrees(source: Source, points: Floats) -> None:
    # Four in ten decimal fractions are past .60. TSPLIB's own files have a stray few.
    if np.mean(np.abs(points) % 1 > 0.605) > 0.15:
        source.warn(
            "GEO reads 12.30 as 12° 30′, but many of these have over 60 minutes; "
            "for decimal degrees, use a CSV file with the columns lat and lon"
        )


def _explicit_graph(file: Sections, n: int | None) -> Graph:
    if n is None:
        raise file.source.error("DIMENSION is missing, and EXPLICIT weights need it")
    labels = tuple(range(1, n + 1))
    coordinates = None
    if _DISPLAY in file.sections:
        coordinates = _read_points(file, _DISPLAY, n, axes=2).coordinates
    elif _POINTS in file.sections:
        axes = 3 if file.word("NODE_COORD_TYPE") == "THREED_COORDS" else 2
        coordinates = _read_points(file, _POINTS, n, axes).coordinates[:, :2]
    return Graph(
        source=file.source,
        labels=labels,
        places=read_weights(file, labels),
        drawing=coordinates,
        reading=Reading(f"TSPLIB {file.word('EDGE_WEIGHT_FORMAT')}"),
    )


def _read_points(file: Sections, name: str, n: int | None, axes: int) -> _Points:
    source, section = file.source, file.section(name)
    ids: list[int] = []
    lines: list[int] = []
    cells: list[Cell] = []
    for line, words in groupby(section.words(), key=itemgetter(0)):
        (_, first), *rest = islice(words, axes + 2)
        number = whole_number(first)
        if number is None or number < 0:
            raise source.error(f"expected a vertex number, not {quote(first)}", line)
        if len(rest) != axes:
            found = len(rest) if len(rest) < axes else "more"
            raise source.error(f"vertex {number} needs {axes} coordinates, but has {found}", line)
        if len(ids) == n:
            raise source.error(f"there are more points than DIMENSION, which is {n}", line)
        ids.append(number)
        lines.append(line)
        cells += rest
        source.check_size(len(ids), line)
    if n is not None and len(ids) < n:
        last = lines[-1] if lines else section.line
        raise source.error(f"{name} ends after {len(ids)} points, but DIMENSION is {n}", last)
    source.check_size(len(ids), section.line)
    check_labels(source, ids, lines)
    coordinates = read_numbers(source, cells).reshape(-1, axes)
    order = np.argsort(ids).tolist()
    return _Points(tuple(sorted(ids)), tuple(lines[row] for row in order), coordinates[order])
