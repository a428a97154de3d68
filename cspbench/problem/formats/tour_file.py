"""Tours as TSPLIB `.tour` files."""

import csv
from collections.abc import Sequence
from pathlib import Path

from cspbench.atomic import write_atomically
from cspbench.printable import printable
from cspbench.problem.export.tables import labels_in_tour_csv
from cspbench.problem.formats.names import names_in, written
from cspbench.problem.formats.text import read_text
from cspbench.problem.formats.tsplib.sections import Section, split_sections
from cspbench.problem.instance import Instance
from cspbench.problem.labels import Label, VertexFinder
from cspbench.problem.source import Source

_MAX_BYTES = 4 * 2**20
_END = ("-1", False)


def write_tour(path: str | Path, instance: Instance, labels: Sequence[Label]) -> None:
    """Write the tour that visits `labels` in order. Text labels are put in double quotes."""
    finder = VertexFinder(Source(path), instance.labels)
    tour = [finder.find(label) for label in labels]
    length = instance.in_user_units(int(instance.costs[tour, tour[1:] + tour[:1]].sum()))
    cover = "" if instance.k is None else f", k = {instance.k}"
    lines = [
        f"NAME : {printable(instance.name)}",
        f"COMMENT : Covering tour of length {length}{cover}",
        "TYPE : TOUR",
        f"DIMENSION : {len(tour)}",
        "TOUR_SECTION",
        *(written(instance.labels[vertex]) for vertex in tour),
        "-1",
        "EOF",
    ]
    write_atomically(path, "\n".join(lines) + "\n")


def read_tour(path: str | Path, instance: Instance) -> list[int]:
    """Return the vertices, as indices, of a TSPLIB tour, of our CSV tour or of a list of labels.

    Whether they make a covering tour is for `check_tour` to say.

    Raises:
        InputError: The file is unreadable, holds no tour or several, or names an unknown vertex.
    """
    source = Source(path)
    text = read_text(path, max_bytes=_MAX_BYTES)
    finder = VertexFinder(source, instance.labels)
    try:
        if stops := labels_in_tour_csv(text, instance):
            return [finder.find(label, line) for line, label in stops]
    except csv.Error as error:
        raise source.error(f"it is not a table: {error}") from None
    file = split_sections(source, text)
    section = file.section("TOUR_SECTION") if file.keys or file.sections else Section(1, text)
    tour = _read_vertices(source, section, finder)
    # Some programs state the size of the tour, and some that of the instance.
    if (stated := file.count("DIMENSION")) not in (None, len(tour), instance.n):
        source.warn(f"DIMENSION is {stated}, but the tour has {len(tour)} vertices")
    return tour


def _read_vertices(source: Source, section: Section, finder: VertexFinder) -> list[int]:
    tour: list[int] = []
    has_ended = False
    for line, text in section.lines():
        for name, is_quoted in names_in(text, finder):
            if (name, is_quoted) == _END:
                has_ended = True
            elif not has_ended:
                tour.append(finder.find(name, line))
            elif name.upper() != "EOF":
                raise source.error("more follows the tour's closing -1; give one tour a file", line)
    if not tour:
        raise source.error("there is no tour in this file")
    return tour
