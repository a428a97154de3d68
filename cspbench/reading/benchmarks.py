"""The benchmarks whose files are bare numbers, and so are known only by their suffix."""

import math
from collections.abc import Iterable
from itertools import islice

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import whole_number
from cspbench.reading.limits import MAX_STOPS, MAX_STOPS_TIMES_VERTICES
from cspbench.reading.numbers import Cell, read_numbers
from cspbench.reading.source import Source
from cspbench.reading.text import filled_lines


def read_ctp(source: Source, text: str) -> Graph:
    """Read a file of the multi-vehicle covering tour benchmark.

    After a name come the counts, and two limits that the literature does not go by. The required
    stops are first, with the depot as 0. After the cover sets, only the coordinates are used.
    """
    lines = islice(filled_lines(text), 1, None)

    def block(height: int, width: int, what: str) -> Floats:
        cells = _cells(source, islice(lines, height), width, what)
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
        sites=_sites(required, optional, homes),
        presets={"depot": 0, "cover": cover},
    )


def read_xpress(source: Source, text: str) -> Graph:
    """Read a file of the school bus benchmark of Schittekat et al.

    Its points are the school, the stops and the pupils. The literature does not limit the vehicles.
    """
    rows = filled_lines(text)
    top, header = next(rows)
    what = "the numbers of stops, pupils and vehicles, the seats and the longest walk"
    counts = _cells(source, [(top, header)], 5, what)
    stops, pupils = (whole_number(word) or 0 for _, word in counts[:2])
    if min(stops, pupils) < 1:
        raise source.error(f"expected {what}", top)
    source.check_size(n := 1 + stops + pupils, top)
    cells = _cells(source, islice(rows, n + 1), 2, "x and y")
    lines = [line for line, _ in cells[::2]]
    if len(lines) != n:
        found = "more" if len(lines) > n else len(lines)
        stated = f"the school, {stops} stops and {pupils} pupils are {n} points"
        raise source.error(f"{stated}, but there are {found}", top)
    numbers = read_numbers(source, counts[3:] + cells).reshape(-1, 2)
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
        sites=_sites(1, stops, pupils),
        idle=[0],
        presets={"depot": 0, "capacity": seats, "radius": walk},
    )


def _cells(source: Source, lines: Iterable[Cell], width: int, what: str) -> list[Cell]:
    cells = []
    for line, content in lines:
        if len(words := content.split()) != width:
            raise source.error(f"expected {what}", line)
        cells += [(line, word) for word in words]
    return cells


def _sites(required: int, optional: int, homes: int) -> dict[str, list[str] | list[int]]:
    return {
        "visit": ["required"] * required + ["optional"] * optional + ["never"] * homes,
        "demand": [0] * (required + optional) + [1] * homes,
    }
