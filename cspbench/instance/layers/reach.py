"""--reach: how far each home is from each stop, from a table that may list only the near pairs."""

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.sparse import Sparse
from cspbench.instance.layers.matching import addition_of, match, matched_entries, warn_of_guesses
from cspbench.instance.layers.vertices import Layer, Vertices
from cspbench.instance.options import Options
from cspbench.reading.formats.costs.cost_file import read_cost_table
from cspbench.reading.formats.costs.table import CostTable, Wanted
from cspbench.reading.graph import Addition
from cspbench.reading.source import Source

_ONE_ZERO_IN = 8


def read_reach(instance: Source, vertices: Vertices, options: Options) -> tuple[Sparse, Addition]:
    """Where a pair is listed in both directions, the way to the stop counts."""
    assert options.reach is not None
    wanted = Wanted("reach", options.columns or {}, options.reach_sheet, vertices.count_known)
    table = read_cost_table(options.reach, instance, wanted)
    is_home_first = _is_home_first(table)
    matching = match(table, vertices, _ways(table, vertices, is_home_first))
    warn_of_guesses(table, matching)

    starts, ends, costs, _ = matched_entries(table, matching, vertices)
    _doubt_zeros(table, costs[starts != ends])
    ways = {True: [(ends, starts)], False: [(starts, ends)], None: [(ends, starts), (starts, ends)]}
    keys, values = [], []
    for stops, others in ways[is_home_first]:
        is_kept = (stops < vertices.stops) & (costs < np.inf)
        keys.append(stops[is_kept] * vertices.n + others[is_kept])
        values.append(costs[is_kept])
    reach = Sparse.of(vertices.stops, vertices.n, np.concatenate(keys), np.concatenate(values))
    if vertices.stops < vertices.n and (reach.keys % vertices.n < vertices.stops).all():
        raise table.source.error("there is no distance between a home and a stop")
    addition, pairs = addition_of(table, matching, vertices), len(reach.keys) - vertices.stops
    return reach, addition._replace(outcome=f"{pairs:,} pairs {addition.outcome}")


def _doubt_zeros(table: CostTable, costs: Floats) -> None:
    """A 0 that means "too far" or "no" would put every home within any radius."""
    zeros = int((costs == 0).sum())
    if table.lines is None or zeros <= max(1, len(costs) // _ONE_ZERO_IN):
        return
    if np.isin(costs, (0, 1)).all():
        raise table.source.error(
            "this has only 0 and 1, which are no distances; give it as --cover"
        )
    table.source.warn(
        f"{zeros:,} of its {len(costs):,} distances are 0, and so within any radius; "
        "if 0 stands for out of reach, leave those cells empty"
    )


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
    ways = apart + [(whole, whole)] * is_mixed
    if table.is_located and vertices.other_orders:
        # A request may name only its sources or its destinations, and gets all places for the rest.
        ways += [(one, one) for one in vertices.other_orders]
        for both in (whole, *vertices.other_orders):
            ways += [way for one in (homes, stops) for way in ((one, both), (both, one))]
    return ways
