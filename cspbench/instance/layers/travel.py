"""The costs between the stops, from the instance's own table or from --travel."""

from dataclasses import replace

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.instance.building.amounts import is_in
from cspbench.instance.distances.blocks import row_blocks
from cspbench.instance.distances.listed import MERGERS, filled, settle_gaps
from cspbench.instance.distances.network import are_streets, directed
from cspbench.instance.distances.stand_ins import (
    Blame,
    blame_among,
    clear_stand_ins,
    refuse_stand_ins,
)
from cspbench.instance.layers.matching import addition_of, in_vertices, match, read_layer
from cspbench.instance.layers.snapping import refuse_far_moves
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import Options
from cspbench.reading.graph import Addition
from cspbench.reading.links import Links
from cspbench.reading.source import quote

_SAMPLE = 200


def own_costs(vertices: Vertices, options: Options) -> tuple[Floats, Links | None]:
    """Return the costs from each stop to each of the instance's own places, and any streets.

    A cost is infinite where none is listed. That to a home may be listed in either direction.
    """
    graph, stops = vertices.places.own, vertices.stops
    n, given, streets = len(graph.labels), graph.costs, None
    assert given is not None
    if isinstance(given, Links):
        if stops < n:
            given = replace(given, starts=vertices.at[given.starts], ends=vertices.at[given.ends])
        _refuse_two_layers(given, vertices, options)
        streets = given if graph.is_network else _streets(given, vertices, options)
    there, back = np.hsplit(_tabulate(streets or given, n, vertices, options, is_own=True), [n])
    ways = filled(there[:, stops:], back), filled(back, there[:, stops:])
    there[:, stops:] = MERGERS[options.symmetric](*ways)
    there[np.isnan(there)] = np.inf
    return there, streets


def read_travel(vertices: Vertices, options: Options) -> tuple[Floats, Links | None, Addition]:
    """Return the costs from each stop to each, or infinity, and any streets."""
    by_length = options.speed or any(is_in(one, "m") for one in (options.budget, options.max_cost))
    links = read_layer("travel", vertices, options, "distances" if by_length else "times")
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
    streets = _streets(found, vertices, options)
    found = streets or found
    found = found.only(np.maximum(found.starts, found.ends) < vertices.stops)
    square = _tabulate(found, vertices.stops, vertices, options, is_own=False)
    if not links.may_have_marks and len(square) > 2 and not square.any() and links.reading.used:
        raise links.source.error("every cost is 0, as for places that are all off the engine's map")
    square[np.isnan(square)] = np.inf
    return square, streets, addition_of(links, matching, vertices)


def _streets(links: Links, vertices: Vertices, options: Options) -> Links | None:
    """Return the ways that they go, if the links are a list of streets."""
    if not are_streets(links, vertices.stops):
        return None
    links = links.only(links.starts != links.ends)
    blame = blame_among(links, vertices.labels)
    clear_stand_ins(links.values, options, blame)
    streets = directed(links, options)
    refuse_stand_ins(links.values, options, blame)
    return streets


def _tabulate(
    given: Links | Floats, n: int, vertices: Vertices, options: Options, *, is_own: bool
) -> Floats:
    """Return for each stop its costs to the first n vertices, and then those from their homes."""
    stops, links = vertices.stops, given if isinstance(given, Links) else None
    costs = np.full((stops, 2 * n - stops), np.nan)

    def blame(entry: int, fault: str) -> InputError:
        start, end = divmod(entry, costs.shape[1])
        start, end = (start, end) if end < n else (end - n + stops, start)
        pair = f"the cost from {quote(vertices.labels[start])} to {quote(vertices.labels[end])}"
        lines = links.lines_of(start, end) if links else []
        return (links or vertices.places).source.error(f"{pair} {fault}", max(lines, default=None))

    if isinstance(given, Links):
        _scatter(given, costs, n, blame)
    else:
        order = vertices.order[:n]
        for rows in row_blocks(stops, n):
            costs[rows, :n] = given[np.ix_(order[rows], order)]
            costs[rows, n:] = given[np.ix_(order[stops:], order[rows])].T
    np.fill_diagonal(costs, 0)
    clear_stand_ins(costs, options, blame)
    if links and links.shape != "directed":
        settle_gaps(links, costs[:, :stops], options, is_own=is_own)
    if links and links.may_have_marks:
        refuse_stand_ins(costs, options, blame)
    return costs


def _scatter(links: Links, costs: Floats, n: int, blame: Blame) -> None:
    """Refuse a pair that is listed twice, with different costs."""
    stops, width = costs.shape
    for part in row_blocks(len(links.values), 1):
        some = links.only(part)
        is_needed = (some.starts != some.ends) & (np.minimum(some.starts, some.ends) < stops)
        some = some.only(is_needed & ~np.isnan(some.values))
        starts, ends = some.starts.astype(np.int64), some.ends.astype(np.int64)
        at = np.where(starts < stops, starts * width + ends, ends * width + starts + n - stops)
        before = costs.take(at)
        costs.put(at, some.values)
        differs = (costs.take(at) != some.values) | (~np.isnan(before) & (before != some.values))
        for entry in np.flatnonzero(differs)[:1].tolist():
            line = links.lines_of(starts[entry], ends[entry])[0]
            raise blame(int(at[entry]), f"differs from that on {links.source.part} {line}")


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
