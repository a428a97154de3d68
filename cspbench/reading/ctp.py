"""The .ctp files of the multi-vehicle covering tour benchmark.

After a name come the numbers of optional stops, homes and required stops, and two limits that the
literature does not go by. Then `i j cost` for each two stops, with the required ones first and the
depot as 0, and for each optional stop its number and a 0 or 1 for each home. The rest is unused,
but for the coordinates.
"""

from itertools import islice

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.limits import MAX_STOPS, MAX_STOPS_TIMES_VERTICES
from cspbench.reading.numbers import read_numbers
from cspbench.reading.source import Source
from cspbench.reading.text import filled_lines


def read_ctp(source: Source, text: str) -> Graph:
    lines = islice(filled_lines(text), 1, None)

    def block(height: int, width: int, what: str) -> Floats:
        cells = []
        for line, content in islice(lines, height):
            if len(words := content.split()) != width:
                raise source.error(f"expected {what}", line)
            cells += [(line, word) for word in words]
        if len(cells) < height * width:
            raise source.error(f"the file ends where it should have {what}")
        return read_numbers(source, cells).reshape(height, width)

    counts = block(1, 5, "the numbers of optional stops, homes and required stops, and two limits")
    if not np.isin(counts[0, :3], range(MAX_STOPS + 1)).all() or not counts[0, 2]:
        raise source.error(f"the counts must be whole, with a depot, and at most {MAX_STOPS:,}", 2)
    optional, homes, required = map(int, counts[0, :3])
    stops, n = optional + required, optional + required + homes
    if n * n > MAX_STOPS_TIMES_VERTICES:
        raise source.error(f"{n:,} vertices are past the limit for a file of costs", 2)
    pairs = block(stops * (stops - 1) // 2, 3, "two stops and their cost")
    flags = block(optional, 1 + homes, f"a stop and a 0 or 1 for each of {homes} homes")
    starts, ends = np.triu_indices(stops, 1)
    if (pairs[:, :2] != np.column_stack([starts, ends])).any() or (pairs[:, 2] < 0).any():
        raise source.error("expected each two stops in order, from 0 1, with a cost of 0 or more")
    if (flags[:, 0] != range(required, stops)).any() or not np.isin(flags[:, 1:], (0, 1)).all():
        raise source.error("expected each optional stop in order, with only 0 and 1 after it")
    costs = np.full((n, n), np.nan)
    costs[starts, ends] = costs[ends, starts] = pairs[:, 2]
    is_drawn = any(content.upper().startswith("NODE_COORD_SECTION") for _, content in lines)
    cover = {int(row[0]): (stops + np.flatnonzero(row[1:])).tolist() for row in flags}
    return Graph(
        source=source,
        labels=tuple(range(n)),
        reading=Reading("the covering tour benchmark"),
        xy=block(n, 3, "a vertex and its two coordinates")[:, 1:] if is_drawn else None,
        costs=costs,
        sites={
            "visit": ["required"] * required + ["optional"] * optional + ["never"] * homes,
            "demand": [0] * stops + [1] * homes,
        },
        presets={"depot": 0, "cover": cover},
    )
