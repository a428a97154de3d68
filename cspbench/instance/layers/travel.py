"""The costs between the stops, from the instance's own table or from --travel."""

from dataclasses import replace

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.blocks import row_blocks
from cspbench.instance.distances.listed import MERGERS, filled, settle_gaps
from cspbench.instance.distances.stand_ins import checked, refuse_stand_ins, without_stand_ins
from cspbench.instance.layers.matching import addition_of, in_vertices, match, read_layer
from cspbench.instance.layers.snapping import refuse_far_moves
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import Options
from cspbench.reading.graph import Addition
from cspbench.reading.links import Links
from cspbench.reading.source import quote

_SAMPLE = 200


def own_costs(vertices: Vertices, options: Options) -> Floats:
    """Return the costs from each stop to each of the instance's own places, or infinity.

    That to a home may be listed in either direction.
    """
    graph, stops = vertices.places.own, vertices.stops
    order = vertices.order[: len(graph.labels)]
    if isinstance(graph.costs, Links):
        at = vertices.at.astype(np.int32)
        links = replace(graph.costs, starts=at[graph.costs.starts], ends=at[graph.costs.ends])
        _refuse_two_layers(links, vertices, options)
        there, back = _tabulate(links, len(order), vertices, options, is_own=True)
    else:
        assert graph.costs is not None
        there, back = np.empty((stops, len(order))), np.empty((stops, len(order) - stops))
        for rows in row_blocks(stops, len(order)):
            there[rows] = graph.costs[np.ix_(order[rows], order)]
            back[rows] = graph.costs[np.ix_(order[stops:], order[rows])].T
        np.fill_diagonal(there, 0)
        for costs in (there, back):
            for start, end in np.argwhere(without_stand_ins(costs, options) < 0)[:1]:
                ends = (quote(vertices.labels[v]) for v in (start, end + stops * (costs is back)))
                fault = f"is {costs[start, end]:.15g}, but costs must not be negative"
                raise graph.source.error(f"the cost between {' and '.join(ends)} {fault}")
    ways = filled(there[:, stops:], back), filled(back, there[:, stops:])
    there[:, stops:] = MERGERS[options.symmetric](*ways)
    there[np.isnan(there)] = np.inf
    return there


def read_travel(vertices: Vertices, options: Options) -> tuple[Floats, Addition]:
    """Return the costs from each stop to each, or infinity."""
    links = read_layer("travel", vertices, options, "distances" if options.speed else "times")
    if {links.rows.holds, links.columns.holds} == {"homes", "stops"}:
        raise links.source.error("this is between homes and stops, so it goes in --reach")
    layers = [vertices.stop_layer]
    if vertices.first_of_both([*links.rows.labels, *links.columns.labels]) is None:
        layers.append(vertices.whole_layer)
    layers += vertices.other_orders if links.is_located else []
    matching = match(links, vertices, [(layer, layer) for layer in layers], options)
    for side in matching:
        refuse_far_moves(links.source, side.side, side.layer, vertices, options, is_walk=False)
    absent = np.intersect1d(matching.rows.absent, matching.columns.absent)
    if len(absent := absent[absent < vertices.stops]) and not options.partial:
        others = f" and {len(absent) - 1:,} more" * (len(absent) > 1)
        unknown = "".join(f", and {quote(label)} is no stop" for label in matching.unknown[:1])
        raise links.source.error(
            f"there are no costs for the stop {quote(vertices.labels[absent[0]])}{others}"
            f"{unknown}; correct the table, or give --partial if no road leads there"
        )
    found = in_vertices(links, matching, options)
    found = found.only(np.maximum(found.starts, found.ends) < vertices.stops)
    square, _ = _tabulate(found, vertices.stops, vertices, options, is_own=False)
    square[np.isnan(square)] = np.inf
    return square, addition_of(links, matching, vertices)


def _tabulate(
    links: Links, n: int, vertices: Vertices, options: Options, *, is_own: bool
) -> tuple[Floats, Floats]:
    """Return the costs from each stop to the first n vertices, and back from their homes."""
    stops = vertices.stops
    is_needed = (links.starts != links.ends) & (np.minimum(links.starts, links.ends) < stops)
    has_blanks = bool(np.isnan(links.values[is_needed]).any())
    links = checked(links.only(is_needed & ~np.isnan(links.values)), vertices.labels, options)
    # One array has a stop's costs to all n, and after them those back from the homes.
    is_back = links.starts >= stops
    rows = np.where(is_back, links.ends, links.starts)
    columns = np.where(is_back, links.starts + (n - stops), links.ends)
    costs = np.full((stops, 2 * n - stops), np.nan)
    costs[rows, columns] = links.values
    for entry in np.flatnonzero(costs[rows, columns] != links.values)[:1]:
        last = np.flatnonzero((rows == rows[entry]) & (columns == columns[entry]))[-1]
        start, end = (quote(vertices.labels[some[entry]]) for some in (links.starts, links.ends))
        cause = f"differs from that on {links.source.part} {links.line(entry)}"
        raise links.source.error(f"the cost from {start} to {end} {cause}", links.line(last))
    square = costs[:, :stops]
    np.fill_diagonal(square, 0)
    if links.shape != "directed":
        settle_gaps(links, square, options, has_blanks=has_blanks, is_own=is_own)
    if links.lines is not None:  # An engine has null for no road, so its numbers are all true.
        refuse_stand_ins(links, vertices.labels, options, square)
    return costs[:, :n], costs[:, n:]


def _refuse_two_layers(links: Links, vertices: Vertices, options: Options) -> None:
    """Where homes and stops are both numbered from 1, home 1 is far from stop 1."""
    some = links.only((links.starts < _SAMPLE) & (links.values < 10**9))
    is_own = some.starts == some.ends
    nearest = np.full(_SAMPLE, np.inf)
    np.minimum.at(nearest, some.starts[~is_own], some.values[~is_own])
    far = np.flatnonzero(is_own & (some.values > nearest[some.starts]))
    is_odd = len({*some.values[far]}) > 1 and 2 * len(far) > is_own.sum()
    if is_odd and not options.symmetric and not options.one_way:
        among = some.only(some.ends < _SAMPLE)
        costs = dict(zip(zip(among.starts, among.ends, strict=True), among.values, strict=True))
        if any(costs.get((end, start), cost) != cost for (start, end), cost in costs.items()):
            label = quote(vertices.labels[some.starts[far[0]]])
            raise links.source.error(
                f"the cost from {label} to {label} is {some.values[far[0]]:.15g}, so the ends "
                "may be homes and stops that share their labels; give the stops as the instance, "
                "with --homes and this as --reach, or else --one-way to read it as roads",
                some.line(far[0]),
            )
