"""TSPLIB instances, with what GTSPLIB, OPLib and VRPLIB add to them."""

from dataclasses import replace
from itertools import groupby, islice
from operator import itemgetter

import numpy as np

from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import check_labels, whole_number
from cspbench.reading.limits import MAX_TSPLIB_BYTES
from cspbench.reading.numbers import Cell, read_numbers
from cspbench.reading.source import Source, quote
from cspbench.reading.text import check_bytes
from cspbench.reading.tsplib import extensions
from cspbench.reading.tsplib.extensions import CLUSTERS, DEPOTS, LOADS, SCORES
from cspbench.reading.tsplib.sections import Sections, has_sections, split_sections
from cspbench.reading.tsplib.weights import WEIGHTS, read_weights

_SUFFIXES = (".tsp", ".gtsp", ".atsp", ".oplib", ".vrp")
_FIRST_SECTION_WITHIN = 2**20
_TYPES = ("TSP", "STSP", "ATSP", "GTSP", "AGTSP", "CSP", "OP", "CVRP")
_METRICS = ("EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "ATT", "GEO")
_POINTS = "NODE_COORD_SECTION"
_DISPLAY = "DISPLAY_DATA_SECTION"


def is_tsplib(text: str, suffix: str) -> bool:
    return suffix in _SUFFIXES or (suffix != ".csv" and has_sections(text[:_FIRST_SECTION_WITHIN]))


def read_tsplib(source: Source, text: str) -> Graph:
    check_bytes(source, len(text), MAX_TSPLIB_BYTES, " for TSPLIB")
    file = split_sections(source, text)
    kind = file.one_of("TYPE", _TYPES) if file.word("TYPE") else "TSP"
    own = {"OP": (SCORES, DEPOTS), "CVRP": (LOADS, DEPOTS)}.get(kind, (CLUSTERS,))
    for name, section in file.sections.items():
        if name not in (_POINTS, _DISPLAY, WEIGHTS, *own):
            raise source.error(f"{name} is not supported", section.line)
    if (n := file.count("DIMENSION")) is not None:
        source.check_size(n, file.keys["DIMENSION"][0])
    metric = file.one_of("EDGE_WEIGHT_TYPE", (*_METRICS, "EXPLICIT"))
    if metric == "EXPLICIT":
        graph = _explicit_graph(file, n)
    elif WEIGHTS in file.sections:
        cause = f"{WEIGHTS} needs EDGE_WEIGHT_TYPE EXPLICIT, not {metric}"
        raise source.error(cause, file.sections[WEIGHTS].line)
    else:
        points = _read_points(file, _POINTS, n, 3 if metric.endswith("3D") else 2)
        graph = replace(points, metric=metric, reading=Reading(f"TSPLIB {metric}"))
    if CLUSTERS in file.sections or "GTSP_SETS" in file.keys:
        return extensions.with_clusters(file, graph)
    if kind == "CVRP":
        return extensions.with_loads(file, graph)
    return extensions.with_scores(file, graph) if kind == "OP" else graph


def _explicit_graph(file: Sections, n: int | None) -> Graph:
    if n is None:
        raise file.source.error("DIMENSION is missing, and EXPLICIT weights need it")
    graph = Graph(source=file.source, labels=())
    if _DISPLAY in file.sections:
        graph = _read_points(file, _DISPLAY, n, axes=2)
    elif _POINTS in file.sections:
        axes = 3 if file.word("NODE_COORD_TYPE") == "THREED_COORDS" else 2
        graph = _read_points(file, _POINTS, n, axes)
    reading = Reading(f"TSPLIB {file.word('EDGE_WEIGHT_FORMAT')}")
    return replace(graph, labels=(*range(1, n + 1),), costs=read_weights(file, n), reading=reading)


def _read_points(file: Sections, name: str, n: int | None, axes: int) -> Graph:
    """Return them in the order of their numbers."""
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
    in_order = [lines[row] for row in order]
    return Graph(source=source, labels=(*sorted(ids),), xy=coordinates[order], lines=in_order)
