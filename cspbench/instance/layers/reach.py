"""--reach: how far each home is from each stop, from a table that may list only the near pairs."""

from dataclasses import replace

import numpy as np

from cspbench.instance.building.amounts import is_in
from cspbench.instance.building.sites import Sites
from cspbench.instance.distances.sparse import Sparse
from cspbench.instance.distances.stand_ins import blame_among, clear_stand_ins, refuse_stand_ins
from cspbench.instance.layers.matching import addition_of, in_vertices, match, read_layer
from cspbench.instance.layers.snapping import refuse_far_moves
from cspbench.instance.layers.vertices import Layer, Vertices
from cspbench.instance.options import Options
from cspbench.reading.graph import Addition
from cspbench.reading.headings import TIME_UNITS
from cspbench.reading.links import Links
from cspbench.reading.units import ratio

_SECONDS_FOR_A_METRE = 0.72  # at 5 km/h
_ONE_ZERO_IN = 8


def read_reach(vertices: Vertices, sites: Sites, options: Options) -> tuple[Sparse, Addition]:
    """Where a pair is listed in both directions, the way to the stop counts."""
    is_timed = is_in(options.radius, "s") or sites.radius_units & {"times", *TIME_UNITS}
    measure = "times" if is_timed else "distances"
    table = _with_snaps(read_layer("reach", vertices, options, measure))
    matching = match(table, vertices, _ways(table, vertices), options)
    for side in matching:
        refuse_far_moves(table.source, side.side, side.layer, vertices, options, is_walk=True)
    links = in_vertices(table, matching, options)
    links = links.only((links.starts != links.ends) & ~np.isnan(links.values))
    links = links.only(np.argsort(links.starts * vertices.n + links.ends, kind="stable"))
    is_full = len(table.values) == table.rows.size * table.columns.size
    _check_values(links, is_full, vertices, sites, options)
    to_stop, from_stop = (links.ends, links.starts), (links.starts, links.ends)
    ways = {True: [to_stop], False: [from_stop], None: [to_stop, from_stop]}[links.is_home_first]
    stops, others = map(np.concatenate, zip(*ways, strict=True))
    values = np.tile(links.values, len(ways))
    is_kept = (stops < vertices.stops) & (values < np.inf)
    reach = Sparse.of(vertices.stops, vertices.n, stops[is_kept], others[is_kept], values[is_kept])
    if vertices.stops < vertices.n and (others[is_kept] < vertices.stops).all():
        raise links.source.error("there is no distance between a home and a stop")
    reach = reach.with_copies(vertices.twins)
    addition, pairs = addition_of(links, matching, vertices), len(reach.keys) - vertices.stops
    return reach, addition._replace(outcome=f"{pairs:,} pairs {addition.outcome}")


def _with_snaps(links: Links) -> Links:
    """An engine's walk starts and ends where it moved each place to."""
    sides = (links.rows, links.starts), (links.columns, links.ends)
    metres = sum(np.nan_to_num(side.snaps)[at] for side, at in sides if side.snaps is not None)
    if not np.any(metres):
        return links
    unit = links.reading.unit
    if not (factor := _SECONDS_FOR_A_METRE if unit == "s" else ratio("m", unit)):
        raise links.source.error("the unit of its distances is none that we know")
    reading = replace(links.reading, rulings=(*links.reading.rulings, "snaps"))
    return replace(links, values=links.values + metres * float(factor), reading=reading)


def _check_values(
    links: Links, is_full: bool, vertices: Vertices, sites: Sites, options: Options
) -> None:
    """The links are in order. Those that stand for no way become infinite."""
    values, blame = links.values, blame_among(links, vertices.labels)
    is_again = (np.diff(links.starts) == 0) & (np.diff(links.ends) == 0)
    for entry in np.flatnonzero(is_again & (values[1:] != values[:-1]))[:1].tolist():
        raise blame(entry + 1, f"differs from that on {links.source.part} {links.line(entry)}")
    clear_stand_ins(values, options, blame)
    if links.may_have_marks:
        _refuse_zeros(links, vertices, is_full, options)
        # Past every radius, a number is out of reach whatever it means.
        radii = sites.radii_in(links.reading.unit or options.reach_unit or "")
        if radii is None or radii.max() >= values.max(where=values < np.inf, initial=0):
            refuse_stand_ins(values, options, blame)


def _refuse_zeros(links: Links, vertices: Vertices, is_full: bool, options: Options) -> None:
    """A 0 for "too far" would put a home within any radius. A table with gaps has no need of it."""
    zeros, count = int((links.values == 0).sum()), len(links.values)
    if not zeros or options.no_road is not None:
        return
    if zeros <= max(1, count // _ONE_ZERO_IN) and not _is_a_zero_far(links, vertices):
        return
    if np.isin(links.values, (0, 1)).all():
        raise links.source.error(
            "this has only 0 and 1, which are no distances; give it as --cover"
        )
    if is_full and np.isfinite(links.values).all():
        raise links.source.error(
            f"{zeros:,} of its {count:,} distances are 0, which may mean no distance or out of "
            "reach; give --no-road none for the first, or --no-road 0 for the second"
        )


def _is_a_zero_far(links: Links, vertices: Vertices) -> bool:
    """Say whether the map puts the ends of some 0 further apart than those of most pairs."""
    if (places := vertices.coordinates) is None:
        return False
    apart = np.linalg.norm(places[links.starts] - places[links.ends], axis=1)
    return bool(apart[links.values == 0].max() > np.median(apart))


def _ways(links: Links, vertices: Vertices) -> list[tuple[Layer, Layer]]:
    """Return the layers that the rows and the columns may be."""
    stops, homes, whole = vertices.stop_layer, vertices.home_layer, vertices.whole_layer
    # Unless the two share a label, either side may have both.
    is_mixed = vertices.first_of_both([*links.rows.labels, *links.columns.labels]) is None
    if links.is_home_first is not None:
        served = [homes] * bool(len(homes)) + [whole] * is_mixed
        return [(one, stops) if links.is_home_first else (stops, one) for one in served]
    ways = [(homes, stops), (stops, homes)] * bool(len(homes)) + [(whole, whole)] * is_mixed
    if links.is_located and vertices.other_orders:
        # A request may name only its sources or its destinations, and gets all places for the rest.
        ways += [(one, one) for one in vertices.other_orders]
        for both in (whole, *vertices.other_orders):
            ways += [way for one in (homes, stops) for way in ((one, both), (both, one))]
    return ways
