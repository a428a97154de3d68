"""Which vertex each row of a sites file is for."""

from collections.abc import Mapping

from cspbench.instance.layers.vertices import StopsFirst
from cspbench.reading.formats.costs.pairs import layer_headed
from cspbench.reading.formats.tables.records import (
    Records,
    column_option,
    label_rank,
    named_columns,
    position_of,
)
from cspbench.reading.graph import Graph
from cspbench.reading.labels import VertexFinder, counts_up
from cspbench.reading.source import quote


def vertices_of(
    records: Records, graph: Graph, taken: Mapping[str, int], named: Mapping[str, str]
) -> list[int]:
    """`taken` are the columns of values, and `named` the headings that the user gave."""
    source, finder = records.source, StopsFirst(records.source, graph)
    column = named_columns(source, records.headings, named, "site").get("site")
    if column is None:
        column = _label_column(records, graph, finder, taken)
    are_homes = _lists_homes(records, column, graph, finder)
    lines: dict[int, int] = {}
    for line, label in zip(records.lines, records.column(column), strict=True):
        vertex = finder.home(label) if are_homes else finder.find(label, line)
        if vertex is None:
            raise source.error(f"{quote(label)} is none of the homes", line)
        if (first := lines.setdefault(vertex, line)) != line:
            raise source.error(f"{quote(label)} is repeated from {source.part} {first}", line)
    return list(lines)


def _lists_homes(records: Records, column: int, graph: Graph, finder: StopsFirst) -> bool:
    """A label that a stop and a home share means the stop, unless the file shows otherwise."""
    heading, labels = records.headings[column], records.column(column)
    homes = {label: home for label in labels if (home := finder.home(label)) is not None}
    shared = [label for label, home in homes.items() if finder.get(label) != home]
    if not shared or graph.homes is None:
        return False
    if layer := layer_headed(heading):
        return layer == "homes"
    ids = [one.reading.used.get("id", "") for one in (graph, graph.homes)]
    if position_of(heading, ids) == 1 or len(shared) < len(homes) == len(graph.homes.labels):
        return True
    if len(shared) < len(homes):
        records.source.warn(
            f"{quote(shared[0])} is both a stop and a home, and is read as the stop; "
            "for the homes, head the labels home"
        )
    return False


def _label_column(
    records: Records, graph: Graph, finder: VertexFinder, taken: Mapping[str, int]
) -> int:
    """Take the column that is headed like the instance's labels, or else that names vertices."""
    headings = records.headings
    free = [column for column in range(len(headings)) if column not in taken.values()]
    if (same := position_of(graph.reading.used.get("id") or "id", headings)) in free:
        return int(same or 0)
    headed = [column for column in free if headings[column]]
    likely = [c for c in headed if label_rank(headings[c]) is not None] or headed[:1]
    readings = {c: [*map(finder.get, records.column(c))] for c in likely[:10]}
    fitting = [column for column, vertices in readings.items() if None not in vertices]
    for other in fitting[1:]:
        if readings[other] != readings[fitting[0]]:
            raise records.source.error(
                f"the labels may be {quote(headings[fitting[0]])} or {quote(headings[other])}; "
                f"choose, as with {column_option('site', headings[other])}",
                records.line,
            )
    # A column without a heading is an index of pandas', which has the labels if no other does.
    is_index = not headings[free[0]] and None not in map(finder.get, records.column(free[0]))
    is_labelled = likely and label_rank(headings[likely[0]]) is not None
    if not fitting and (
        not likely or (is_index and not is_labelled and not counts_up(records.column(free[0])))
    ):
        return free[0]
    return (fitting or likely)[0]
