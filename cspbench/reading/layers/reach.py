"""--reach: how far each home is from each stop, from a table that may list only the near pairs."""

import numpy as np

from cspbench.reading.distances.sparse import Sparse
from cspbench.reading.formats.costs.cost_file import read_cost_table
from cspbench.reading.formats.costs.table import CostTable, Wanted
from cspbench.reading.graph import Addition
from cspbench.reading.layers.matching import in_words, match, matched_entries, warn_of_guesses
from cspbench.reading.layers.vertices import Layer, Vertices
from cspbench.reading.options import Options
from cspbench.reading.source import Source


def read_reach(instance: Source, vertices: Vertices, options: Options) -> tuple[Sparse, Addition]:
    """Where a pair is listed in both directions, the way to the stop counts."""
    assert options.reach is not None
    wanted = Wanted("reach", options.columns or {}, options.reach_sheet, vertices.count_known)
    table = read_cost_table(options.reach, instance, wanted)
    is_home_first = _is_home_first(table)
    matching = match(table, vertices, _ways(table, vertices, is_home_first))
    warn_of_guesses(table, matching)

    starts, ends, costs, _ = matched_entries(table, matching, vertices)
    ways = {True: [(ends, starts)], False: [(starts, ends)], None: [(ends, starts), (starts, ends)]}
    keys, values = [], []
    for stops, others in ways[is_home_first]:
        is_kept = (stops < vertices.stops) & (costs < np.inf)
        keys.append(stops[is_kept] * vertices.n + others[is_kept])
        values.append(costs[is_kept])
    reach = Sparse.of(vertices.stops, vertices.n, np.concatenate(keys), np.concatenate(values))
    if vertices.stops < vertices.n and (reach.keys % vertices.n < vertices.stops).all():
        raise table.source.error("there is no distance between a home and a stop")
    matched = f"{len(reach.keys) - vertices.stops:,} pairs {in_words(matching, vertices)}"
    return reach, Addition(str(table.source.name), table.reading, matched)


def _is_home_first(table: CostTable) -> bool | None:
    if table.rows.holds is None and table.columns.holds is None:
        return None
    return table.rows.holds == "homes" or table.columns.holds == "stops"


def _ways(
    table: CostTable, vertices: Vertices, is_home_first: bool | None
) -> list[tuple[Layer, Layer]]:
    """Return the layers that the rows and the columns may be."""
    stops, homes, whole = vertices.stop_layer, vertices.home_layer, vertices.whole_layer
    # Unless the two share a label, either side may have both.
    is_mixed = vertices.first_of_both([*table.rows.labels, *table.columns.labels]) is None
    served = [homes] * bool(len(homes)) + [whole] * is_mixed
    if is_home_first is not None:
        return [(one, stops) if is_home_first else (stops, one) for one in served]
    apart = [(homes, stops), (stops, homes)] * bool(len(homes))
    return apart + [(whole, whole)] * is_mixed
