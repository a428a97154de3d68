"""GTSPLIB's clusters."""

from cspbench.label import Label
from cspbench.reading.formats.tsplib.sections import Sections
from cspbench.reading.labels import VertexFinder
from cspbench.reading.source import quote

CLUSTERS = "GTSP_SET_SECTION"


def read_clusters(file: Sections, labels: tuple[Label, ...]) -> list[list[int]]:
    """Read sets of the form `number vertex … -1`, which must partition the vertices."""
    source, section = file.source, file.section(CLUSTERS)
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
    return clusters
