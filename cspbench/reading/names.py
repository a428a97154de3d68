"""Lines that list vertices by name, as in cover files and tour files."""

import re
from collections.abc import Iterator

from cspbench.label import Label
from cspbench.reading.labels import VertexFinder
from cspbench.reading.links import Known
from cspbench.reading.source import spelling

# Double quotes work as in CSV: they protect separators, and a doubled one stands for itself.
_CELL = re.compile(r'"(?P<quoted>(?:[^"]|"")*+)"|[^\s,;:](?:[^\t,;:"]|(?<=\S)")*+')


def written(label: Label) -> str:
    """Spell a label so that it reads back as one name, and never as a keyword or a list's end."""
    if isinstance(label, int) and label >= 0:
        return str(label)
    return '"' + spelling(label).replace('"', '""') + '"'


def names_in(text: str, finder: Known | VertexFinder) -> Iterator[tuple[str, bool]]:
    """Yield each name in a line, and whether it is in quotes."""
    for cell in _CELL.finditer(text):
        if cell["quoted"] is not None:
            yield cell["quoted"].replace('""', '"'), True
        elif finder.get(cell[0]) is not None:
            # A spreadsheet leaves New York unquoted, so spaces only split what is no name.
            yield cell[0].strip(), False
        else:
            yield from ((word, False) for word in cell[0].split())
