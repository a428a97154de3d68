"""What OPLib adds for the orienteering problem: a score for each vertex, a budget and a depot."""

from dataclasses import replace
from itertools import groupby, takewhile
from operator import itemgetter

import numpy as np

from cspbench.arrays import Floats
from cspbench.label import Label
from cspbench.reading.formats.numbers import read_numbers
from cspbench.reading.formats.tsplib.sections import Sections
from cspbench.reading.graph import Graph
from cspbench.reading.labels import VertexFinder

SCORES = "NODE_SCORE_SECTION"
DEPOTS = "DEPOT_SECTION"


def with_scores(file: Sections, graph: Graph) -> Graph:
    presets = {"k": 0, "budget": _budget(file), "depot": _depot(file, graph.labels)}
    return replace(graph, weights=_scores(file, graph.labels), presets=presets)


def _budget(file: Sections) -> float:
    if "COST_LIMIT" not in file.keys:
        raise file.source.error("COST_LIMIT is missing, and TYPE OP needs it")
    line = file.keys["COST_LIMIT"][0]
    budget = float(read_numbers(file.source, [(line, file.word("COST_LIMIT") or "")])[0])
    if not 0 <= budget < np.inf:
        raise file.source.error("COST_LIMIT must be finite and not negative", line)
    return budget


def _depot(file: Sections, labels: tuple[Label, ...]) -> Label:
    if DEPOTS not in file.sections:
        return labels[0]
    section = file.sections[DEPOTS]
    depots = list(takewhile(lambda cell: cell[1] != "-1", section.words()))
    if len(depots) != 1:
        raise file.source.error(f"{DEPOTS} must name one vertex", section.line)
    line, word = depots[0]
    return labels[VertexFinder(file.source, labels).find(word, line)]


def _scores(file: Sections, labels: tuple[Label, ...]) -> Floats:
    source, section = file.source, file.section(SCORES)
    finder, cells = VertexFinder(source, labels), {}
    for line, words in groupby(section.words(), key=itemgetter(0)):
        (_, label), *score = words
        if len(score) != 1:
            raise source.error("expected a vertex and its score", line)
        if (vertex := finder.find(label, line)) in cells:
            raise source.error(f"vertex {label} has a score already", line)
        cells[vertex] = score[0]
    if lacking := set(range(len(labels))) - set(cells):
        raise source.error(f"vertex {labels[min(lacking)]} has no score", section.line)
    scores = read_numbers(source, [cells[vertex] for vertex in range(len(labels))])
    for vertex in np.flatnonzero((scores < 0) | np.isinf(scores)).tolist():
        cause = f"the score of vertex {labels[vertex]} must be finite and not negative"
        raise source.error(cause, cells[vertex][0])
    return scores
