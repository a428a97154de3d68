"""How a graph and the options become the fields of an instance."""

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.instance.building import covers
from cspbench.instance.building.aims import check_aims, limit_fields, whole_weights
from cspbench.instance.building.remarks import (
    final_reading,
    warn_if_one_covers_all,
    warn_of_a_lone_stop,
)
from cspbench.instance.building.sites import SiteValues
from cspbench.instance.distances.blocks import Distances
from cspbench.instance.distances.costs import make_costs
from cspbench.instance.distances.listed import ListedCosts, Tabulated
from cspbench.instance.feasibility.clusters import check_clusters
from cspbench.instance.feasibility.demands import Feasibility
from cspbench.instance.feasibility.usable import usable_stops
from cspbench.instance.keywords import check_whole
from cspbench.instance.layers.homes import joined, read_homes
from cspbench.instance.layers.measures import measure
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import NO_COVER, Options
from cspbench.problem.model import Problem
from cspbench.reading.formats.covers.cover_file import read_cover
from cspbench.reading.formats.covers.sets import CoverSets
from cspbench.reading.formats.sites.sites_file import read_home_columns, read_sites
from cspbench.reading.graph import Graph
from cspbench.reading.limits import MAX_STOPS, MAX_STOPS_TIMES_VERTICES
from cspbench.reading.source import Source, quote


def instance_fields(graph: Graph, options: Options) -> dict[str, Any]:
    """The options are checked before anything large is made."""
    source, options = graph.source, _with_presets(graph, options)
    if options.homes is not None:
        graph = joined(graph, read_homes(graph, options))
    _check_rule(graph, options)
    sites = SiteValues(graph, options)
    home_columns = read_home_columns(graph, options, sites)
    own_columns = _apply_sites(graph, options, sites)
    vertices = Vertices(graph, sites.is_home)
    _check_size(source, vertices.stops, vertices.n)
    order, labels = vertices.order, vertices.labels
    ends = _ends(graph, options, sites, vertices)
    demands = sites.demands[order]
    required = tuple(np.flatnonzero(sites.is_required[order]).tolist())
    if not required and not demands.any():
        raise source.error("there is nothing to solve: nothing is required, and every demand is 0")

    measures = measure(graph, vertices, options)
    reading = final_reading(graph, options, measures, own_columns, home_columns)
    cover_sets = _covers(graph, options, vertices, measures.reach, demands)
    if options.exactly_once:
        check_clusters(source, labels, cover_sets, demands, required)
    costs = make_costs(
        source,
        measures.travel,
        sites.visit_costs_in(reading.unit)[order[: vertices.stops]],
        given=None if options.decimals is None else int(options.decimals),
        prescribed=graph.decimals if options.travel is None else None,
    )
    has_budget = options.budget is not None
    weights, weight_decimals = whole_weights(source, sites.weights[order], do_count=has_budget)
    problem = Problem(
        costs=costs.travel,
        covers=cover_sets,
        decimals=costs.decimals,
        required=required,
        demands=demands,
        visit_costs=costs.visits,
        exactly_once=bool(options.exactly_once),
        weights=weights,
        weight_decimals=weight_decimals,
        **ends,
        **limit_fields(options, costs.decimals),
    )
    unreachable: list[int] = []
    if options.cover is not NO_COVER:
        feasibility = Feasibility(source, problem, labels, measures.reach)
        problem, unreachable = _without_unreachable(feasibility, options)
    if problem.stops > 1 and usable_stops(problem).sum() == 1:
        warn_of_a_lone_stop(source, problem, labels)
    elif options.radius is not None or isinstance(options.cover, str | os.PathLike):
        warn_if_one_covers_all(source, problem, labels, reading, options)
    has_homes = vertices.stops < vertices.n
    goes_by_costs = measures.reach is measures.travel and isinstance(measures.reach, Tabulated)
    return {one.name: getattr(problem, one.name) for one in fields(Problem)} | {
        "labels": labels,
        "names": vertices.names,
        "k": None if options.k is None else int(options.k),
        "coordinates": vertices.coordinates,
        "on_globe": vertices.on_globe,
        "file_order": vertices.at if has_homes else None,
        "unreachable": tuple(unreachable),
        "one_way": measures.one_way,
        "detours": measures.detours,
        "system": getattr(graph.places, "system", None),
        "reading": reading,
        "unrounded": None if goes_by_costs and not has_homes else measures.reach,
    }


def _with_presets(graph: Graph, options: Options) -> Options:
    """What the file itself says counts where the user says nothing."""
    if options.cover is NO_COVER and (graph.clusters or "k" in graph.presets):
        options = replace(options, cover=None)
    given = {name for name in graph.presets if getattr(options, name) not in (None, ())}
    given |= {"k"} if options.rules else set()
    return replace(options, **{n: value for n, value in graph.presets.items() if n not in given})


def _check_rule(graph: Graph, options: Options) -> None:
    source, n = graph.source, len(graph.labels)
    if options.exactly_once and options.cover is None and (options.rules or not graph.clusters):
        raise source.error(
            "--exactly-once needs clusters, from a GTSPLIB file or a cover, and no k or radius"
        )
    if not options.rules and not graph.clusters:
        raise source.error("say what each vertex covers: give k, radius or cover")
    if options.rules and graph.clusters:
        source.warn(f"the file's GTSP sets are ignored, because {options.rules[0]} is given")
    if options.k is not None:
        check_whole(source, "k", options.k, 0, n - 1, f" for {n} vertices")
    if options.distance is not None and isinstance(graph.places, ListedCosts) and not graph.homes:
        raise source.error("--distance is for points, but this file lists its costs")


def _apply_sites(graph: Graph, options: Options, sites: SiteValues) -> dict[str, str]:
    """Return the headings of the instance's own table that gave any values."""
    own_columns = {}
    if isinstance(options.sites, Mapping):
        sites.set_from_mapping(options.sites)
    elif options.sites is not None:
        own_columns = read_sites(options.sites, graph, options, sites)
    if options.depot is not None:
        sites.set_depots(options.depot)
    return own_columns


def _check_size(source: Source, stops: int, n: int) -> None:
    if stops == 0:
        raise source.error("no tour exists: every vertex is never to be visited")
    if stops > MAX_STOPS:
        raise source.error(f"{stops:,} vertices can be visited, past the limit of {MAX_STOPS:,}")
    if stops * n > MAX_STOPS_TIMES_VERTICES:
        raise source.error(
            f"{stops:,} stops × {n:,} vertices is past the limit of {MAX_STOPS_TIMES_VERTICES:,}"
        )


def _ends(graph: Graph, options: Options, sites: SiteValues, vertices: Vertices) -> dict[str, Any]:
    depot = int(vertices.at[sites.depots[0]]) if sites.depots else None
    end = depot if options.end is None else int(vertices.at[sites.require("end", options.end)])
    check_aims(
        graph.source,
        options,
        has_depot=depot is not None,
        is_path=bool(options.open) or end != depot,
        has_clusters=bool(options.exactly_once or (graph.clusters and not options.rules)),
    )
    return {"depot": depot, "end": None if end == depot else end, "open": bool(options.open)}


def _covers(
    graph: Graph, options: Options, vertices: Vertices, distances: Distances, demands: Ints
) -> Bools:
    labels = vertices.labels
    if options.k is not None:
        # Beside a file of homes, a stop that needs no cover takes no place among the nearest.
        idle = np.flatnonzero(demands[: graph.own if graph.homes else 0] == 0)
        return covers.nearest(distances, labels, vertices.order, int(options.k), idle)
    if options.radius is not None:
        return covers.within(distances, float(options.radius))
    if options.cover is None:
        clusters = (vertices.at[list(cluster)] for cluster in graph.clusters)
        return covers.clustered(vertices.stops, vertices.n, clusters)
    if graph.homes and options.cover is not NO_COVER:
        shared = vertices.first_of_both([*map(str, labels[: graph.own])])
        if shared is not None:
            raise graph.source.error(
                f"a cover cannot tell the stop {quote(shared)} from the home; give the homes "
                "other labels, or list the pairs under home, stop and distance for --reach"
            )
    if isinstance(options.cover, Mapping):
        return covers.listed(graph.source, labels, vertices.stops, options.cover)
    sets = CoverSets(labels, (vertices.names, vertices.codes), vertices.stops, vertices.at.tolist())
    read_cover(options.cover, sets, options)
    return sets.covers


def _without_unreachable(feasibility: Feasibility, options: Options) -> tuple[Problem, list[int]]:
    """Return the problem to solve and whom it cannot serve, or refuse it."""
    problem, unreachable = feasibility.problem, feasibility.unreachable
    feasibility.check_required()
    if problem.budget is not None:
        return problem, unreachable
    demands = problem.demands.copy()
    demands[unreachable] = 0
    if not options.skip_unreachable or problem.exactly_once or not demands.any():
        feasibility.check_demands()
    feasibility.check_parts(demands)
    return replace(problem, demands=demands), unreachable
