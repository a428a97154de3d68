"""--travel: the costs between the stops, from a table of their own."""

import numpy as np

from cspbench.instance.distances.listed import Gaps, ListedCosts, Tabulated, entries_of
from cspbench.instance.distances.stand_ins import doubtful_zero, zero_in_words
from cspbench.instance.layers.matching import (
    Matching,
    addition_of,
    match,
    matched_entries,
    warn_of_guesses,
)
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import Options
from cspbench.reading.formats.costs.cost_file import read_cost_table
from cspbench.reading.formats.costs.table import CostTable, Wanted
from cspbench.reading.graph import Addition
from cspbench.reading.source import Source, quote


def read_travel(
    instance: Source, vertices: Vertices, options: Options
) -> tuple[Tabulated, Addition]:
    assert options.travel is not None
    wanted = Wanted("travel", options.columns or {}, options.travel_sheet, vertices.count_known)
    table = read_cost_table(options.travel, instance, wanted)
    layers = [vertices.stop_layer]
    if vertices.first_of_both([*table.rows.labels, *table.columns.labels]) is None:
        layers.append(vertices.whole_layer)
    layers += vertices.other_orders if table.is_located else []
    matching = match(table, vertices, [(layer, layer) for layer in layers])
    _check_stops(table, matching, vertices)
    warn_of_guesses(table, matching)

    stops = vertices.stops
    starts, ends, costs, entries = matched_entries(table, matching, vertices)
    among = (starts < stops) & (ends < stops)
    square = np.full((stops, stops), np.nan)
    square[starts[among], ends[among]] = costs[among]

    def line_of(start: int, end: int) -> int | None:
        return next(map(table.line, entries[(starts == start) & (ends == end)]), None)

    # A routing engine has null for no road, so its zeros are true.
    if table.lines is not None and (zero := doubtful_zero(square, np.arange(stops))):
        table.source.warn(zero_in_words(*(vertices.labels[stop] for stop in zero)), line_of(*zero))
    gaps = Gaps.NO_ROAD if table.lines is None else Gaps.MIRRORED_IN_A_HALF
    listed = ListedCosts(table.source, vertices.labels, entries_of(square), line_of, gaps)
    addition = addition_of(table, matching, vertices)
    return listed.distances(np.arange(stops), stops, options.symmetric), addition


def _check_stops(table: CostTable, matching: Matching, vertices: Vertices) -> None:
    """Some tools leave out a stop that has no road. Beside an unknown label it is misspelled."""
    if {table.rows.holds, table.columns.holds} == {"homes", "stops"}:
        raise table.source.error("this is between homes and stops, so it goes in --reach")
    absent = np.intersect1d(matching.rows.absent, matching.columns.absent)
    if not len(absent := absent[absent < vertices.stops]):
        return
    others = f" and {len(absent) - 1:,} more" * (len(absent) > 1)
    cause = f"there are no costs for the stop {quote(vertices.labels[absent[0]])}{others}"
    if unknown := matching.rows.unknown + matching.columns.unknown:
        raise table.source.error(f"{cause}, and {quote(unknown[0])} is no stop")
    table.source.warn(f"{cause}, so no road leads there")
