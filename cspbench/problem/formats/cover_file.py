"""Cover files: on each line a vertex, and then the vertices that it covers."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cspbench.arrays import Bools
from cspbench.problem.formats.names import names_in
from cspbench.problem.labels import Label, VertexFinder
from cspbench.problem.source import Source
from cspbench.problem.text import filled_lines, read_text

_HEADINGS = ("vertex", "id", "node")


def read_cover(path: str | Path, labels: Sequence[Label]) -> Bools:
    source = Source(path)
    finder = VertexFinder(source, labels)
    covers = np.eye(len(labels), dtype=bool)
    is_empty = True
    for line, text in filled_lines(read_text(path)):
        names = [name for name, _ in names_in(text, finder)]
        if not names or (names[0].casefold() in _HEADINGS and finder.get(names[0]) is None):
            continue
        vertex, *covered = (finder.find(name, line) for name in names)
        covers[vertex, covered] = True
        is_empty = False
    if is_empty:
        raise source.error("there are no cover sets; expected lines such as '1: 2 3'")
    return covers
