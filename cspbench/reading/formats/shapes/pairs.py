"""A table with a row for each pair of vertices, in one direction or both."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.listed import Gaps, ListedCosts
from cspbench.label import Label
from cspbench.reading.formats.numbers import ManyNumbers
from cspbench.reading.formats.tables.header import Headed
from cspbench.reading.formats.tables.records import unit_of
from cspbench.reading.formats.tables.table import cell_at, trimmed
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import check_labels, is_summary, labels_of
from cspbench.reading.source import Source, quote


class Pairs(NamedTuple):
    """The rows, with each end as its place in `names`."""

    names: list[str]
    starts: Ints
    ends: Ints
    costs: Floats
    lines: Ints
    unit: str


def read_pairs(headed: Headed, start: int, end: int, cost: int) -> Graph:
    source = headed.table.source
    pairs = read_rows(headed, (start, end, cost))
    named = labels_of(pairs.names)
    for code, label in enumerate(named):
        if label == "" or is_summary(str(label)):
            line = int(pairs.lines[((pairs.starts == code) | (pairs.ends == code)).argmax()])
            raise source.error(f"expected a vertex at each end, not {quote(label)}", line)
    labels = _in_order(named, pairs)
    source.check_size(len(labels))
    check_labels(source, labels)
    vertices = {label: vertex for vertex, label in enumerate(labels)}
    vertex_of = np.array([vertices[label] for label in named])
    keys = vertex_of[pairs.starts] * len(labels) + vertex_of[pairs.ends]
    order = np.argsort(keys, kind="stable")
    used = {"from": start, "to": end, "cost": cost}
    return Graph(
        source=source,
        labels=labels,
        places=_listed(source, labels, keys[order], pairs.costs[order], pairs.lines[order]),
        reading=Reading.of_columns(
            f"pairs in {headed.table.format}", headed.headings, used, pairs.unit
        ),
    )


def _batches(
    headed: Headed, columns: tuple[int, int, int]
) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
    """There may be millions of rows, so only a chunk with an odd one is gone through by hand."""
    table, width, line = headed.table, len(headed.headings), headed.line + 1
    odd = {"", headed.headings[columns[0]]}
    for plain in table.plain_columns(line, width):
        if not odd.isdisjoint(map(str.strip, set(plain[columns[0]]))):
            break
        yield range(line, line + len(plain[0])), [plain[column] for column in columns]
        line += len(plain[0])
    if line > table.text.count("\n") + (not table.text.endswith("\n")):
        return
    for lines, rows in table.chunks(line):
        if {*map(len, rows)} == {width} and odd.isdisjoint(map(itemgetter(columns[0]), rows)):
            yield lines, [[*map(itemgetter(column), rows)] for column in columns]
            continue
        kept = [row for row in zip(lines, map(trimmed, rows), strict=True) if headed.is_data(*row)]
        yield [line for line, _ in kept], [[cell_at(row, c) for _, row in kept] for c in columns]


def read_rows(headed: Headed, columns: tuple[int, int, int]) -> Pairs:
    table = headed.table
    codes: dict[str, int] = defaultdict(count().__next__)
    numbers = ManyNumbers(table.source, table.usual_mark)
    starts, ends, places = [], [], []
    for lines, cells in _batches(headed, columns):
        starts.append(np.fromiter(map(codes.__getitem__, cells[0]), np.int32, len(lines)))
        ends.append(np.fromiter(map(codes.__getitem__, cells[1]), np.int32, len(lines)))
        places.append(_as_array(lines))
        numbers.add(lines, cells[2])
        # A label may be spelled in one way as a start and in another as an end.
        table.source.check_size(max(1, len(codes) // 2))
    table.source.check_size(min(1, len(codes)))
    join = np.concatenate
    costs = join(numbers.read())
    unit = numbers.unit or unit_of(headed.headings[columns[2]])
    return Pairs(list(codes), join(starts), join(ends), costs, join(places), unit)


def _as_array(lines: Sequence[int]) -> Ints:
    if isinstance(lines, range):
        return np.arange(lines.start, lines.stop, dtype=np.int32)
    return np.array(lines, np.int32)


def _in_order(named: tuple[Label, ...], pairs: Pairs) -> tuple[Label, ...]:
    """Sort numbers, and give other labels the order of the matrix that the pairs came from."""
    if all(isinstance(label, int) for label in named):
        return tuple(sorted(set(named)))

    def appearing(codes: Ints) -> list[Label]:
        firsts = np.unique(codes, return_index=True)[1]
        return [named[code] for code in codes[np.sort(firsts)].tolist()]

    starts, ends = appearing(pairs.starts), appearing(pairs.ends)
    # The first vertex of a lower triangle starts no pair.
    is_lower = len(starts) > 1 and ends[0] not in starts and starts[-1] not in ends
    return tuple(dict.fromkeys(ends + starts if is_lower else starts + ends))


def _listed(
    source: Source, labels: tuple[Label, ...], keys: Ints, costs: Floats, lines: Ints
) -> ListedCosts:
    """Look costs up by their sorted keys, so that pairs that are not listed take no memory."""
    n = len(labels)
    again = np.flatnonzero(keys[1:] == keys[:-1])
    differs = (costs[again] != costs[again + 1]) & (keys[again] % (n + 1) != 0)
    if differs.any():
        first = again[differs.argmax()]
        start, end = divmod(int(keys[first]), n)
        pair = f"from {quote(labels[start])} to {quote(labels[end])}"
        cause = f"the cost {pair} differs from that on {source.part} {lines[first]}"
        raise source.error(cause, int(lines[first + 1]))

    def find(wanted: Ints) -> Ints:
        return np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)

    def take(starts: Ints, ends: Ints) -> Floats:
        wanted = starts[:, None] * n + ends
        found = find(wanted)
        return np.where(keys[found] == wanted, costs[found], np.nan)

    def line_of(start: int, end: int) -> int | None:
        found = find(np.array(start * n + end))
        return int(lines[found]) if keys[found] == start * n + end else None

    return ListedCosts(source, labels, take, line_of, Gaps.MIRRORED_IF_USUAL)
