"""Tours from files: TSPLIB's, our CSV file, or a list of labels."""

import csv
from pathlib import Path

from cspbench.printable import without_formulas
from cspbench.reading.formats.names import names_in
from cspbench.reading.formats.text import read_text
from cspbench.reading.formats.tsplib.sections import Section, split_sections
from cspbench.reading.instance import Instance
from cspbench.reading.labels import Label, VertexFinder
from cspbench.reading.source import Source

_MAX_BYTES = 4 * 2**20
_END = ("-1", False)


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
        if stops := _labels_in_csv(text, instance):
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


def _labels_in_csv(text: str, instance: Instance) -> list[tuple[int, Label]] | None:
    """Return each stop's line and label, or None if the text is not a tour that we wrote."""
    if not text.startswith("order,label,"):
        return None
    labels = {without_formulas(label): label for label in instance.labels if isinstance(label, str)}
    rows = list(enumerate(csv.reader(text.split("\n")), 1))[1:]
    return [(line, labels.get(row[1], row[1])) for line, row in rows if len(row) > 1]
