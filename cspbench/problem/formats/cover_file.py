"""Cover files: on each line a vertex, and then the vertices that it covers."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from cspbench.arrays import Bools
from cspbench.problem.formats.names import names_in
from cspbench.problem.formats.text import filled_lines, read_text
from cspbench.problem.labels import Label, VertexFinder
from cspbench.problem.source import Source

_HEADINGS = ("vertex", "id", "node")
_HEADER_WITHIN = 50


def read_cover(path: str | Path, labels: Sequence[Label], stops: int) -> Bools:
    source = Source(path)
    finder = VertexFinder(source, labels)
    text = read_text(path)
    header = _header_line(text, finder)
    covers = np.eye(stops, len(labels), dtype=bool)
    is_empty = True
    for line, content in filled_lines(text):
        names = [name for name, _ in names_in(content, finder)]
        if line <= header or not names or _is_header(names[0], finder):
            continue
        if content[0] in ",;:":
            raise source.error("the line must start with the vertex that covers the others", line)
        vertex, *covered = (finder.find(name, line) for name in names)
        if vertex < stops:
            covers[vertex, covered] = True
        is_empty = False
    if is_empty:
        raise source.error("there are no cover sets; expected lines such as '1: 2 3'")
    return covers


def _is_header(first_name: str, finder: VertexFinder) -> bool:
    return first_name.casefold() in _HEADINGS and finder.get(first_name) is None


def _header_line(text: str, finder: VertexFinder) -> int:
    """Return the line of a header that is above all cover sets, or 0. A title may precede it."""
    for line, content in islice(filled_lines(text), _HEADER_WITHIN):
        first_name, _ = next(names_in(content, finder), ("", False))
        if _is_header(first_name, finder):
            return line
        if finder.get(first_name) is not None:
            break
    return 0
