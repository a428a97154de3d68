"""The .xpress files of the school bus benchmark of Schittekat et al.

The first line has the numbers of stops, pupils and vehicles, the seats and the longest walk. Then
come the school, the stops and the pupils, as `x y`. The literature does not limit the vehicles.
"""

import math
from itertools import islice

from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import whole_number
from cspbench.reading.numbers import Cell, read_numbers
from cspbench.reading.source import Source
from cspbench.reading.text import filled_lines

_HEADER = "the numbers of stops, pupils and vehicles, the seats and the longest walk"


def read_xpress(source: Source, text: str) -> Graph:
    rows = filled_lines(text)
    top, header = next(rows)
    words = header.split()
    stops, pupils = (whole_number(word) or 0 for word in [*words, ""][:2])
    if len(words) != 5 or min(stops, pupils) < 1:
        raise source.error(f"expected {_HEADER}", top)
    source.check_size(n := 1 + stops + pupils, top)
    cells: list[Cell] = [(top, word) for word in words[3:]]
    lines = []
    for line, content in islice(rows, n + 1):
        if len(point := content.split()) != 2:
            raise source.error("expected x and y", line)
        cells += [(line, word) for word in point]
        lines.append(line)
    if len(lines) != n:
        found = "more" if len(lines) > n else len(lines)
        stated = f"the school, {stops} stops and {pupils} pupils are {n} points"
        raise source.error(f"{stated}, but there are {found}", top)
    numbers = read_numbers(source, cells).reshape(-1, 2)
    seats, walk = numbers[0].tolist()
    if not (0 < seats < math.inf and 0 <= walk < math.inf):
        raise source.error("the seats must be above 0, and the longest walk 0 or more", top)
    return Graph(
        source=source,
        labels=tuple(range(n)),
        reading=Reading("the school bus benchmark"),
        xy=numbers[1:],
        lines=lines,
        metric="plane",
        sites={
            "visit": ["required"] + ["optional"] * stops + ["never"] * pupils,
            "demand": [0] * (1 + stops) + [1] * pupils,
        },
        idle=[0],
        presets={"depot": 0, "capacity": seats, "radius": walk},
    )
