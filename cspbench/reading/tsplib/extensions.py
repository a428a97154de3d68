"""What others add to TSPLIB: GTSPLIB's clusters, OPLib's scores and VRPLIB's loads."""

from dataclasses import replace
from itertools import groupby, takewhile
from operator import itemgetter

import numpy as np

from cspbench.label import Label
from cspbench.reading.graph import Graph
from cspbench.reading.labels import VertexFinder
from cspbench.reading.numbers import read_numbers
from cspbench.reading.source import quote
from cspbench.reading.tsplib.sections import Sections

CLUSTERS = "GTSP_SET_SECTION"
SCORES = "NODE_SCORE_SECTION"
LOADS = "DEMAND_SECTION"
DEPOTS = "DEPOT_SECTION"


def with_clusters(file: Sections, graph: Graph) -> Graph:
    """Read sets of the form `number vertex … -1`, which must partition the vertices."""
    source, section, labels = file.source, file.section(CLUSTERS), graph.labels
    finder = VertexFinder(source, labels)
    clusters: list[list[int]] = []
    unplaced = set(range(len(labels)))
    words = section.words()
    for first_line, number in words:
        if not number.isdecimal():
            raise source.error(f"expected a set's number, not {quote(number)}", first_line)
        clusters.append([])
        for line, word in words:
            if word == "-1":
                break
            vertex = finder.find(word, line)
            if vertex not in unplaced:
                raise source.error(f"vertex {word} is in a set already", line)
            unplaced.remove(vertex)
            clusters[-1].append(vertex)
        else:
            raise source.error(f"set {number} does not end with -1", first_line)
        if not clusters[-1]:
            raise source.error(f"set {number} is empty", first_line)
    if (stated := file.count("GTSP_SETS")) not in (None, len(clusters)):
        raise file.error("GTSP_SETS", f"GTSP_SETS is {stated}, but there are {len(clusters)} sets")
    if unplaced:
        raise source.error(f"vertex {labels[min(unplaced)]} is in no set", section.line)
    return replace(graph, clusters=clusters)


def with_scores(file: Sections, graph: Graph) -> Graph:
    return _with_weights(file, graph, SCORES, "score", budget=_stated_amount(file, "COST_LIMIT"))


def with_loads(file: Sections, graph: Graph) -> Graph:
    if "SERVICE_TIME" in file.keys and _stated_amount(file, "SERVICE_TIME"):
        cause = "SERVICE_TIME is not supported: it would count for DISTANCE, but not as a cost"
        raise file.error("SERVICE_TIME", cause)
    if not (capacity := _stated_amount(file, "CAPACITY")):
        raise file.error("CAPACITY", "CAPACITY must be above 0")
    presets = {"capacity": capacity}
    # Files have 0 where they mean no limit.
    if "DISTANCE" in file.keys and (longest := _stated_amount(file, "DISTANCE")):
        presets["max_cost"] = longest
    if vehicles := file.count("VEHICLES"):
        presets["vehicles"] = vehicles
    return _with_weights(file, graph, LOADS, "demand", **presets)


def _stated_amount(file: Sections, key: str) -> float:
    if key not in file.keys:
        raise file.source.error(f"{key} is missing, and TYPE {file.word('TYPE')} needs it")
    line = file.keys[key][0]
    amount = float(read_numbers(file.source, [(line, file.word(key) or "")])[0])
    if not 0 <= amount < np.inf:
        raise file.source.error(f"{key} must be finite and not negative", line)
    return amount


def _stated_depot(file: Sections, labels: tuple[Label, ...]) -> Label:
    if DEPOTS not in file.sections:
        return labels[0]
    section = file.sections[DEPOTS]
    depots = list(takewhile(lambda cell: cell[1] != "-1", section.words()))
    if len(depots) != 1:
        raise file.source.error(f"{DEPOTS} must name one vertex", section.line)
    line, word = depots[0]
    return labels[VertexFinder(file.source, labels).find(word, line)]


def _with_weights(file: Sections, graph: Graph, name: str, noun: str, **presets: float) -> Graph:
    depot = _stated_depot(file, graph.labels)
    source, section, labels = file.source, file.section(name), graph.labels
    finder, cells = VertexFinder(source, labels), {}
    for line, words in groupby(section.words(), key=itemgetter(0)):
        (_, label), *amount = words
        if len(amount) != 1:
            raise source.error(f"expected a vertex and its {noun}", line)
        if (vertex := finder.find(label, line)) in cells:
            raise source.error(f"vertex {label} has a {noun} already", line)
        cells[vertex] = amount[0]
    if lacking := set(range(len(labels))) - set(cells):
        raise source.error(f"vertex {labels[min(lacking)]} has no {noun}", section.line)
    amounts = read_numbers(source, [cells[vertex] for vertex in range(len(labels))])
    for vertex in np.flatnonzero((amounts < 0) | np.isinf(amounts)).tolist():
        cause = f"the {noun} of vertex {labels[vertex]} must be finite and not negative"
        raise source.error(cause, cells[vertex][0])
    sites = {"weight": amounts.tolist()}
    return replace(graph, sites=sites, presets={"k": 0, "depot": depot, **presets})
