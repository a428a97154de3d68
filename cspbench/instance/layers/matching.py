"""Which vertices the rows and the columns of a table are: by their labels, or else by order."""

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.instance.layers.snapping import misplacement
from cspbench.instance.layers.vertices import UNKNOWN, Layer, Vertices
from cspbench.instance.objects import table_of
from cspbench.instance.options import Options
from cspbench.reading.content import read_links
from cspbench.reading.graph import Addition, Reading
from cspbench.reading.labels import whole_number
from cspbench.reading.links import Links, Side
from cspbench.reading.source import Source, listed, quote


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
    def unknown(self) -> list[str]:
        return self.rows.unknown + self.columns.unknown


def read_layer(layer: str, vertices: Vertices, options: Options, measure: str) -> Links:
    """Read the file of the "travel" or the "reach", or take its rows of numbers."""
    if isinstance(given := getattr(options, layer), str | os.PathLike):
        links = read_links(options.source_of(layer), vertices.known, measure)
    else:
        source = Source(f"the {layer} of {vertices.places.source.name}")
        links = Links.of_array(source, Reading(), table_of(source, "it", given).astype(float))
    side = str((options.columns or {}).get("home")).casefold()
    if layer == "reach" and side in ("rows", "columns"):
        reading = replace(links.reading, used={**links.reading.used, "home": side})
        rows = replace(links.rows, holds="homes" if side == "rows" else "stops")
        return replace(links, reading=reading, rows=rows)
    return links


def match(
    links: Links, vertices: Vertices, ways: Sequence[tuple[Layer, Layer]], options: Options
) -> Matching:
    """Return the one of these layers for the rows and the columns that fits, or refuse."""
    sides = links.rows, links.columns
    tried = ([*map(_match_side, sides, way, [options] * 2)] for way in ways)
    fitting = [Matching(rows, columns) for rows, columns in tried if rows and columns]
    if not fitting:
        places = " × ".join(f"{len(layer):,} {layer.noun}" for layer in ways[0])
        raise links.source.error(
            f"a table without labels is matched by order, but this has {links.rows.size:,} × "
            f"{links.columns.size:,} costs for {places}; labels that are numbers must stand both "
            "above it and before it"
        )

    def fault(one: Matching) -> str:
        return next(filter(None, (misplacement(s.side, s.layer, vertices) for s in one)), "")

    def rank(one: Matching) -> tuple[bool, int, int]:
        return bool(fault(one)), len(one.unknown), sum(side.is_by_order for side in one)

    (best_rank, best), *others = sorted(((rank(one), one) for one in fitting), key=lambda p: p[0])
    if best_rank[0]:
        raise links.source.error(fault(best))
    for side in best:
        _refuse_strange_labels(links.source, side)
    for other_rank, other in others:
        is_turned = other.rows.layer is best.columns.layer is not best.rows.layer
        # Labels that fit neither way are weak evidence for the way in which fewer are left over.
        if is_turned and (other_rank == best_rank or 0 < other_rank[1] < 2 * best_rank[1]):
            raise links.source.error(f"either side of this table may be the homes; {_sides(links)}")
    return best


def in_vertices(links: Links, matching: Matching, options: Options) -> Links:
    """Make the ends vertices. A label of no vertex is dropped only if it can be no misspelling."""
    starts, ends = matching.rows.vertices[links.starts], matching.columns.vertices[links.ends]
    links = replace(links, starts=starts, ends=ends)
    if not (unknown := [*dict.fromkeys(matching.unknown)]):
        return links
    links = links.only((starts != UNKNOWN) & (ends != UNKNOWN))
    if not options.partial and not _is_complete(links, matching):
        raise links.source.error(
            f"{listed(unknown, 3)} may be misspelt, or be other places than the instance's; "
            "correct the table, or give --partial to pass over them"
        )
    return links


def addition_of(links: Links, matching: Matching, vertices: Vertices) -> Addition:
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
    if unknown := {*matching.unknown}:
        outcome += f", without {len(unknown):,} other places"
    is_unchecked = "order" in ways and not is_checked
    return Addition(str(links.source.name), links.reading, outcome, is_unchecked)


def _match_side(side: Side, layer: Layer, options: Options) -> Match | None:
    fits = side.size == len(layer)
    found = layer.find(side.labels or side.addresses)
    if not side.labels and (UNKNOWN in found or len({*found.tolist()}) < side.size):
        return Match(side, layer, layer.vertices, True) if fits else None
    is_no_label = options.by_order or layer.is_numbered or (found == UNKNOWN).all()
    if fits and is_no_label and UNKNOWN in found and (places := _counted(side.labels)):
        return Match(side, layer, layer.vertices[places], True)
    return Match(side, layer, found, False)


def _counted(labels: Sequence[str]) -> list[int] | None:
    """Return the places that labels stand for if they are only an index, as pandas and R write."""
    numbers = [whole_number(label.lstrip("VX")) for label in labels]
    for first in (0, 1):
        if set(numbers) == set(range(first, first + len(labels))):
            return [(number or 0) - first for number in numbers]
    return None


def _refuse_strange_labels(source: Source, side: Match) -> None:
    unknown, noun, size = side.unknown, side.layer.noun, side.side.size
    if not unknown:
        return
    if size == len(side.layer) and _counted(side.side.labels):
        raise source.error(
            f"its labels may be ids, though {quote(unknown[0])} is none of the {noun}, or may "
            f"count the {noun} in the order of their file; correct that id, or give --by-order"
        )
    if "0" in unknown and side.layer.get(1) is not None and len(side.absent):
        fix = "if it lists them all in the order of their file, give --by-order"
        raise source.error(f"this counts from 0, but the labels of the {noun} start at 1; {fix}")
    if ambiguity := next(filter(None, map(side.layer.finder.ambiguity, unknown)), None):
        raise source.error(ambiguity)
    if 2 * (size - len(unknown)) < max(1, min(size, len(side.layer))):
        raise source.error(
            f"{quote(unknown[0])} is the id or name of none of the {noun}, and nor are most labels"
        )


def _is_complete(links: Links, matching: Matching) -> bool:
    """Say whether the table has every pair without its unknown labels, or one half of them."""
    if links.shape == "matrix":
        return not any(len(side.absent) for side in matching if side.unknown)
    pairs = np.unique(
        np.column_stack([links.starts, links.ends])[links.starts != links.ends], axis=0
    )
    rows, columns = (side.layer for side in matching)
    every = len(rows) * (len(columns) - (rows is columns))
    is_a_half = rows is columns and len(np.unique(np.sort(pairs), axis=0)) == len(pairs)
    return len(pairs) * (1 + is_a_half) >= every


def _sides(links: Links) -> str:
    if all(ends := [links.reading.used.get(role) for role in ("from", "to")]):
        fix = links.source.naming(("home", str(ends[0])), ("stop", str(ends[1])))
        return f"give {fix}, or the other way round"
    return "give --column home=rows or --column home=columns"
