"""Which vertices the rows and the columns of a table are: by their labels, or else by order."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.stand_ins import is_past_any_cost, likely_stand_in
from cspbench.instance.layers.snapping import Doubt, doubt_locations
from cspbench.instance.layers.vertices import UNKNOWN, Layer, Vertices
from cspbench.reading.formats.costs.table import CostTable, Side
from cspbench.reading.graph import Addition
from cspbench.reading.labels import whole_number
from cspbench.reading.source import listed, quote


class Match(NamedTuple):
    """The vertex of each place on one side of a table, or `UNKNOWN`."""

    side: Side
    layer: Layer
    vertices: Ints
    is_by_order: bool

    @property
    def unknown(self) -> list[str]:
        return list(compress(self.side.labels, self.vertices == UNKNOWN))

    @property
    def absent(self) -> Ints:
        return np.setdiff1d(self.layer.vertices, self.vertices)


class Matching(NamedTuple):
    rows: Match
    columns: Match

    @property
    def misses(self) -> int:
        return len(self.rows.unknown) + len(self.columns.unknown)


def match(table: CostTable, vertices: Vertices, ways: Sequence[tuple[Layer, Layer]]) -> Matching:
    """Return the one of these layers for the rows and the columns that fits, or refuse."""
    tried = ((_match_side(table.rows, one), _match_side(table.columns, two)) for one, two in ways)
    fitting = [Matching(rows, columns) for rows, columns in tried if rows and columns]
    if not fitting:
        raise _wrong_size(table, ways)

    def rank(one: Matching) -> tuple[bool, int, int]:
        is_misplaced = any(doubt.is_sure for doubt in _doubts(one, vertices))
        return is_misplaced, one.misses, sum(side.is_by_order for side in one)

    ranked = sorted(((rank(one), one) for one in fitting), key=lambda pair: pair[0])
    best = ranked[0][1]
    for doubt in _doubts(best, vertices):
        if doubt.is_sure:
            raise table.source.error(doubt.words)
        table.source.warn(doubt.words)
    for side in best:
        _refuse_strange_labels(table, side)
    for other_rank, other in ranked[1:]:
        is_turned = other.rows.layer is best.columns.layer is not best.rows.layer
        # Labels that fit neither way are weak evidence for the way in which fewer are left over.
        is_close = other_rank == ranked[0][0] or 0 < other.misses < 2 * best.misses
        if is_turned and is_close:
            raise table.source.error(
                "either side of this table may be the homes; head its columns home and stop, or "
                "give a matrix labels, with home or stop in its corner to say what its rows are"
            )
    return best


def warn_of_guesses(table: CostTable, matching: Matching) -> None:
    if unknown := list(dict.fromkeys(matching.rows.unknown + matching.columns.unknown)):
        shown = listed(unknown, 3)
        table.source.warn(f"ignoring labels that match no place, {len(unknown):,} in all: {shown}")
    if any(side.is_by_order and side.side.labels for side in matching):
        table.source.warn("its labels only count, and are not the instance's; matching by order")


def matched_entries(
    table: CostTable, matching: Matching, vertices: Vertices
) -> tuple[Ints, Ints, Floats, Ints]:
    """Return each entry's two vertices, its checked cost, and its place in the table."""
    starts, ends = matching.rows.vertices[table.starts], matching.columns.vertices[table.ends]
    keys = starts * vertices.n + ends
    kept = np.flatnonzero((starts != UNKNOWN) & (ends != UNKNOWN))
    kept = kept[np.argsort(keys[kept], kind="stable")]
    starts, ends, costs = starts[kept], ends[kept], table.costs[kept]

    def refusal(place: int, fault: str) -> Exception:
        start, end = (quote(vertices.labels[some[place]]) for some in (starts, ends))
        return table.source.error(
            f"the cost from {start} to {end} {fault}", table.line(kept[place])
        )

    is_between = starts != ends
    if (negative := np.flatnonzero((costs < 0) & is_between)).size:
        fault = "but costs must not be negative; where there is no way, leave the cost out"
        raise refusal(negative[0], f"is {costs[negative[0]]:.15g}, {fault}")
    is_again = (starts[1:] == starts[:-1]) & (ends[1:] == ends[:-1]) & is_between[1:]
    if (again := np.flatnonzero(is_again & (costs[1:] != costs[:-1]))).size:
        line = f"{table.source.part} {table.line(kept[again[0]])}"
        raise refusal(again[0] + 1, f"differs from that on {line}")
    costs[is_past_any_cost(costs)] = np.inf
    if (stand_in := likely_stand_in(costs[is_between])) is not None:
        table.source.warn(f"{stand_in:.15g} is far above every other cost, and is read as no way")
        costs[costs == stand_in] = np.inf
    return starts, ends, costs, kept


def addition_of(table: CostTable, matching: Matching, vertices: Vertices) -> Addition:
    def told(side: Match) -> str:
        found = len(side.layer) - len(side.absent)
        share = f"{found:,} of the" if found < len(side.layer) else "the"
        return f"{share} {len(side.layer):,} {side.layer.noun}"

    ways = dict.fromkeys("order" if side.is_by_order else "label" for side in matching)
    how = f"matched by {' and '.join(ways)}"
    is_located = any(one.side.locations is not None for one in matching)
    is_checked = is_located and vertices.degrees is not None
    if "order" in ways:
        how += ", which its coordinates confirm" if is_checked else ", which nothing confirms"
    outcome = f"from {told(matching.rows)} to {told(matching.columns)}, {how}"
    is_unchecked = "order" in ways and not is_checked
    return Addition(str(table.source.name), table.reading, outcome, is_unchecked)


def _match_side(side: Side, layer: Layer) -> Match | None:
    fits = side.size == len(layer)
    if not side.labels:
        return Match(side, layer, layer.vertices, True) if fits else None
    found = layer.find(side.labels)
    if fits and (found == UNKNOWN).any() and (places := _counted(side.labels)):
        return Match(side, layer, layer.vertices[places], True)
    return Match(side, layer, found, False)


def _counted(labels: Sequence[str]) -> list[int] | None:
    """Return the places that labels stand for if they are only an index, as pandas and R write."""
    numbers = [whole_number(label.lstrip("VX")) for label in labels]
    for first in (0, 1):
        if set(numbers) == set(range(first, first + len(labels))):
            return [(number or 0) - first for number in numbers]
    return None


def _doubts(matching: Matching, vertices: Vertices) -> list[Doubt]:
    found = (doubt_locations(side.side, side.layer, vertices) for side in matching)
    return [doubt for doubt in found if doubt]


def _refuse_strange_labels(table: CostTable, side: Match) -> None:
    unknown, noun = side.unknown, side.layer.noun
    if "0" in unknown and side.layer.finder.get(1) is not None and len(side.absent):
        raise table.source.error(f"this counts from 0, but the labels of the {noun} start at 1")
    if unknown and 2 * (side.side.size - len(unknown)) < max(
        1, min(side.side.size, len(side.layer))
    ):
        raise table.source.error(
            f"{quote(unknown[0])} is the id or name of none of the {noun}, and nor are most labels"
        )


def _wrong_size(table: CostTable, ways: Sequence[tuple[Layer, Layer]]) -> Exception:
    places = " × ".join(f"{len(layer):,} {layer.noun}" for layer in ways[0])
    return table.source.error(
        "a table without labels is matched by order, but this has "
        f"{table.rows.size:,} × {table.columns.size:,} costs for {places}; labels that are numbers "
        "must stand both above it and before it"
    )
