"""The sites that the files give: the instance's own, that of the homes, and --sites."""

import os
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from cspbench.instance.building.columns import ROLES, SiteColumns
from cspbench.instance.building.sites import Sites
from cspbench.instance.layers.places import Places
from cspbench.instance.layers.vertices import StopsFirst
from cspbench.instance.options import Options
from cspbench.reading.cells.header import Records
from cspbench.reading.content import read_records
from cspbench.reading.headings import columns_headed, label_rank, layer_of
from cspbench.reading.labels import counts_up
from cspbench.reading.source import Source, position_of, quote


def read_sites(places: Places, options: Options) -> tuple[Sites, dict[str, dict[str, str]]]:
    """Return them with the headings that were used, for "own", "homes" and "sites"."""
    sites, first_home, n = Sites(places, options), places.first_home, len(places.labels)
    records = _records(places, options) if isinstance(options.sites, str | os.PathLike) else None
    layers = {"own": (places.own, range(first_home)), "homes": (places.homes, range(first_home, n))}
    used: dict[str, dict[str, str]] = {"own": {}, "homes": {}}
    served, taken = [], list[str]()
    for name, (graph, vertices) in layers.items():
        if graph and graph.records:
            # The rows of a table of points are its vertices, even if they have no labels.
            are_sites = records is not None and _is_same(records.source, graph.source)
            records = None if are_sites else records
            served = [SiteColumns(graph.records, options, are_sites)]
            taken = [*graph.reading.used.values()]
            used[name] = served[0].apply(sites, vertices, taken)
            taken += used[name].values()
    if records is not None:
        served.append(columns := SiteColumns(records, options, are_sites=True))
        label = _label_column(records, places, columns.found)
        rows, heading = _vertices(records, label, places), records.headings[label]
        used["sites"] = columns.apply(sites, rows, [heading]) | {"site": heading}
        taken += used["sites"].values()
    elif isinstance(options.sites, Mapping):
        sites.set_from_mapping(options.sites)
    sites.set_depots()
    has_weights = not np.isnan(sites.amounts["weight"][sites.demands > 0]).all()
    is_said = has_weights or options.weight is not None or places.source.has_no("weight")
    for columns in served if options.weighs and not is_said else ():
        columns.refuse_unused_weights(taken)
    return sites, used


def _records(places: Places, options: Options) -> Records:
    source = options.source_of("sites")
    for graph in (places.own, places.homes):
        if graph and graph.records and _is_same(source, graph.source):
            return graph.records

    def heads_sites(cells: list[str], roles: Sequence[str]) -> bool:
        return len(cells) > 1 and bool(source.named(cells, *roles) or columns_headed(cells, *roles))

    # Many a sheet has a population, so weights alone mark the sites only if nothing else does.
    tests = (partial(heads_sites, roles=roles) for roles in (ROLES[:5], ROLES))
    if (records := read_records(source, *tests)) is None:
        raise _no_sites(source)
    return records


def _no_sites(source: Source) -> Exception:
    return source.error(
        "expected a column of labels, and one headed visit, demand, visit_cost, weight or radius"
    )


def _is_same(one: Source, other: Source) -> bool:
    is_same_sheet = str(one.sheet).casefold() == str(other.sheet).casefold()
    return is_same_sheet and os.path.realpath(one.name) == os.path.realpath(other.name)


def _label_column(records: Records, places: Places, taken: Mapping[str, int]) -> int:
    """Take the column that is headed like the instance's labels, or else that names vertices."""
    source, headings = records.source, records.headings
    free = [column for column in range(len(headings)) if column not in taken.values()]
    if not free or not (taken or columns_headed(headings, "weight", "radius")):
        raise _no_sites(source)
    same = position_of(places.own.reading.used.get("id") or "id", headings)
    if (column := source.named(headings, "site").get("site", same)) in free:
        return int(column or 0)
    finder = StopsFirst(source, places)
    headed = [column for column in free if headings[column]]
    likely = [c for c in headed if label_rank(headings[c]) is not None] or headed[:1]
    readings = {c: [*map(finder.get, records.column(c))] for c in likely[:10]}
    fitting = [column for column, vertices in readings.items() if None not in vertices]
    for other in (other for other in fitting[1:] if readings[other] != readings[fitting[0]]):
        raise source.choice("site", [headings[fitting[0]], headings[other]], records.line)
    # A column without a heading is an index of pandas', which has the labels if no other does.
    firsts = records.column(free[0])
    is_index = not (headings[free[0]] or None in map(finder.get, firsts) or counts_up(firsts))
    is_labelled = likely and label_rank(headings[likely[0]]) is not None
    return (fitting or (free if is_index and not is_labelled else likely) or free)[0]


def _vertices(records: Records, column: int, places: Places) -> list[int]:
    source, finder = records.source, StopsFirst(records.source, places)
    are_homes = _lists_homes(records, column, places, finder)
    lines: dict[int, int] = {}
    for line, label in zip(records.lines, records.column(column), strict=True):
        vertex = finder.home(label) if are_homes else finder.find(label, line)
        if vertex is None:
            raise source.error(f"{quote(label)} is none of the homes", line)
        if (first := lines.setdefault(vertex, line)) != line:
            raise source.error(f"{quote(label)} is repeated from {source.part} {first}", line)
    return list(lines)


def _lists_homes(records: Records, column: int, places: Places, finder: StopsFirst) -> bool:
    """Where a stop and a home share a label, the heading or the other labels must show which."""
    heading, labels = records.headings[column], records.column(column)
    homes = {label: home for label in labels if (home := finder.home(label)) is not None}
    shared = [label for label, home in homes.items() if finder.get(label) != home]
    if not shared or places.homes is None:
        return False
    if layer := layer_of(heading):
        return layer == "homes"
    ids = [one.reading.used.get("id", "") for one in (places.own, places.homes)]
    if position_of(heading, ids) == 1 or len(shared) < len(homes) == len(places.homes.labels):
        return True
    is_for_stops = columns_headed(records.headings, "visit", "required", "depot", "visit_cost")
    is_own = position_of(heading, ids[:1]) == 0 != position_of(heading, ids[1:])
    if len(shared) == len(homes) and (is_for_stops or is_own or len(homes) < len(labels)):
        return False
    raise records.source.error(
        f"{quote(shared[0])} is both a stop and a home; head the labels stop or home, to say which",
        records.line,
    )
