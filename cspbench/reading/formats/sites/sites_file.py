"""Sites files: a table with a column of labels, and any of visit, demand, visit_cost and weight."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from cspbench.errors import InputError
from cspbench.instance.building.sites import SiteValues
from cspbench.instance.options import SITE_ROLES, Options
from cspbench.reading.formats.content import read_content
from cspbench.reading.formats.maps.features import Features
from cspbench.reading.formats.shapes.points import heads_points
from cspbench.reading.formats.sites.rows import vertices_of
from cspbench.reading.formats.sites.values import (
    EMPTY,
    meant_for,
    set_columns,
    site_columns,
    weight_column,
)
from cspbench.reading.formats.tables.header import Headed, find_header
from cspbench.reading.formats.tables.opening import Tables, choose_tables
from cspbench.reading.formats.tables.records import (
    Records,
    bare,
    column_option,
    position_of,
)
from cspbench.reading.formats.tables.site_columns import heads_weights, site_role
from cspbench.reading.graph import Graph
from cspbench.reading.source import Source, quote

_MOST_LIKELY_DEMAND = 10
_NEAR_MISS = re.compile("vis|dema|cost|requir|depot")


def read_sites(
    path: str | Path, graph: Graph, options: Options, sites: SiteValues
) -> dict[str, str]:
    """Set the values that the file has. If it is the instance's own, return the headings used."""
    records, has_points = _records(path, options)
    # The rows of a table of points are its vertices, even if they have no labels.
    layers = [one for one in (graph, graph.homes) if one and _is_same(records.source, one.source)]
    layer = next((one for one in layers if has_points and one.records), None)
    records = (layer and layer.records) or records
    source = records.source
    named = meant_for(records, options.columns or {}, is_shared=graph.homes is not None)
    columns = site_columns(records, named, SITE_ROLES) | weight_column(records, named, options)
    if not 0 < len(columns) < len(records.headings):
        raise _no_sites(source)
    _warn_of_near_misses(records, columns)
    if not any(set(records.column(column)) - EMPTY for column in columns.values()):
        source.warn("there are no values under visit, demand or visit_cost")
    if layer is graph:
        return set_columns(records, range(graph.own), columns, sites, options)
    if layer is not None:
        vertices: Sequence[int] = range(graph.own, len(graph.labels))
    else:
        vertices = vertices_of(records, graph, columns, named)
    set_columns(records, vertices, columns, sites, options)
    return {}


def read_home_columns(graph: Graph, options: Options, sites: SiteValues) -> dict[str, str]:
    """Set the demands and weights that the file of homes has, and return their headings."""
    if graph.homes is None or (records := graph.homes.records) is None:
        return {}
    named = meant_for(records, options.columns or {}, is_shared=options.sites is not None)
    columns = site_columns(records, named, ["demand"]) | weight_column(records, named, options)
    used = set_columns(records, range(graph.own, len(graph.labels)), columns, sites, options)
    if "demand" in used and (most := sites.demands.max()) > min(graph.own, _MOST_LIKELY_DEMAND):
        records.source.warn(
            f"a demand of {most:,} asks for that many stops near one home; "
            f"if it counts people, give {column_option('weight', used['demand'])}"
        )
    return used


def _is_same(one: Source, other: Source) -> bool:
    return one.sheet == other.sheet and os.path.realpath(one.name) == os.path.realpath(other.name)


def _records(path: str | Path, options: Options) -> tuple[Records, bool]:
    """Return the rows, and whether they are points as well."""
    source, named = Source(path, has_sites=True), options.columns or {}
    source, content = read_content(source, path, options.sites_sheet, "--sites-sheet")
    if isinstance(content, Features):
        return content.records(options), True

    def header(tables: Tables, *, or_weights: bool) -> Headed | None:
        roles = (*SITE_ROLES, "weight") if or_weights else SITE_ROLES

        def heads_sites(cells: list[str]) -> bool:
            is_named = any(position_of(named[r], cells) is not None for r in roles if r in named)
            has_weights = or_weights and any(map(heads_weights, cells))
            return len(cells) > 1 and (is_named or has_weights or any(map(site_role, cells)))

        return find_header(tables, heads_sites)

    def find(*, or_weights: bool) -> tuple[Records, bool]:
        fits = partial(header, or_weights=or_weights)
        tables = choose_tables(
            source, content, sheet=options.sites_sheet, option="--sites-sheet", fits=fits
        )
        if (headed := fits(tables)) is None:
            raise _no_sites(tables[0].source)
        return headed.records(), heads_points(headed.headings, options)

    # Many a sheet has a population, so weights alone mark the sites only if nothing else does.
    try:
        return find(or_weights=False)
    except InputError:
        return find(or_weights=True)


def _no_sites(source: Source) -> Exception:
    return source.error(
        "expected a column of labels, and one headed visit, demand, visit_cost or weight"
    )


def _warn_of_near_misses(records: Records, columns: Mapping[str, int]) -> None:
    for column, heading in enumerate(records.headings):
        is_unused = column not in columns.values() and not set(SITE_ROLES) <= set(columns)
        if is_unused and _NEAR_MISS.search(bare(heading)):
            records.source.warn(
                f"ignoring {quote(heading)}; sites are visit, demand and visit_cost"
            )
