"""How a graph and the options become an instance."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from cspbench.errors import NoTourError
from cspbench.instance.building import aims
from cspbench.instance.building.amounts import amount_in
from cspbench.instance.building.covers import cover_sets
from cspbench.instance.building.site_files import read_sites
from cspbench.instance.building.sites import Sites
from cspbench.instance.building.summary import final_reading
from cspbench.instance.building.walks import with_walks
from cspbench.instance.distances.costs import Pricing
from cspbench.instance.distances.listed import Tabulated
from cspbench.instance.feasibility.clusters import check_clusters
from cspbench.instance.feasibility.demands import Feasibility
from cspbench.instance.keywords import check_whole
from cspbench.instance.layers.measures import Measures, measure
from cspbench.instance.layers.places import gather
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import NO_COVER, Options
from cspbench.problem.model import Problem
from cspbench.reading.graph import Graph
from cspbench.reading.limits import MAX_STOPS, MAX_STOPS_TIMES_VERTICES

_Instance = TypeVar("_Instance", bound=Problem)


def build(make: Callable[..., _Instance], name: str, graph: Graph, options: Options) -> _Instance:
    """The options and the sizes are checked before anything large is made.

    Raises:
        NoTourError: It plainly has no tour. The error has the instance, for a proof of that.
    """
    source, options = graph.source, _with_presets(graph, options)
    places = gather(graph, options)
    sites, used = read_sites(places, options)
    vertices = Vertices(places, sites.is_home)
    ends, order = aims.end_fields(vertices, sites, options), vertices.order
    _check(vertices, sites, options)

    measures = measure(vertices, sites, options)
    covers, cover_reading = cover_sets(vertices, sites, measures, options)
    used["cover"] = dict(cover_reading.used)
    reading = final_reading(places, sites, measures, options, used)
    pricing = _pricing(vertices, sites, measures, options)

    def priced(decimals: int) -> dict[str, Any]:
        limits = aims.limit_fields(source, options, measures.unit, decimals)
        return pricing.fields(decimals) | limits

    problem = Problem(
        covers=covers,
        required=tuple(np.flatnonzero(sites.is_required[order]).tolist()),
        demands=sites.demands[order],
        exactly_once=bool(options.exactly_once),
        **aims.weight_fields(source, sites.weights[order], options),
        **priced(pricing.decimals),
        **ends,
    )
    feasibility = Feasibility(source, problem, vertices.labels, measures.reach, measures.left_out)
    unreachable = [] if options.cover is NO_COVER else feasibility.unreachable
    demands = problem.demands.copy()
    demands[unreachable] = 0
    can_skip = options.skip_unreachable and not problem.exactly_once and demands.any()
    if can_skip and problem.budget is None:
        problem = replace(problem, demands=demands)
    # A leg so dear that it would take the others' decimals is left out, if no optimum needs it.
    has_rates = options.walk_cost is not None or options.travel_cost not in (None, 1)
    if pricing.wanted > pricing.decimals and not has_rates:
        finer = replace(problem, **priced(pricing.wanted))
        problem = finer if aims.needs_no_huge_cost(finer) else problem
    pricing.refuse_if_coarse(problem.decimals)

    is_by_costs = measures.reach is measures.travel and isinstance(measures.reach, Tabulated)
    has_homes = vertices.stops < vertices.n
    instance = make(
        **{one.name: getattr(problem, one.name) for one in fields(Problem)},
        name=name,
        labels=vertices.labels,
        names=vertices.names,
        k=None if options.k is None else int(options.k),
        coordinates=vertices.coordinates,
        on_globe=vertices.on_globe,
        system=vertices.system,
        file_order=vertices.at if has_homes else None,
        unreachable=tuple(unreachable),
        one_way=measures.one_way,
        detours=measures.detours,
        roads=Path(options.roads).absolute() if options.roads and options.travel is None else None,
        left_out=measures.left_out,
        reading=replace(reading, rulings=pricing.rulings),
        unrounded=None if is_by_costs and not has_homes else measures.reach,
    )
    if has_rates:
        instance = with_walks(instance, source, measures, pricing, options)
    try:
        if options.exactly_once:
            check_clusters(source, vertices.labels, problem)
        if options.cover is not NO_COVER:
            feasibility.check(demands, can_skip=bool(can_skip))
    except NoTourError as error:
        error.instance = instance
        raise
    return instance


def _with_presets(graph: Graph, options: Options) -> Options:
    """What the file itself says counts where the user says nothing."""
    rules = {"k", "radius", "cover"}
    if options.cover is NO_COVER and (graph.clusters or rules & {*graph.presets}):
        options = replace(options, cover=None)
    given = {name for name in graph.presets if getattr(options, name) not in (None, (), [])}
    given |= rules if options.rules else set()
    return replace(options, **{n: value for n, value in graph.presets.items() if n not in given})


def _check(vertices: Vertices, sites: Sites, options: Options) -> None:
    source, clusters = vertices.places.source, vertices.places.own.clusters
    stops, n = vertices.stops, vertices.n
    if options.exactly_once and options.cover is None and (options.rules or not clusters):
        raise source.error(
            "--exactly-once needs clusters, from a GTSPLIB file or a cover, and no k or radius"
        )
    if not options.rules and not clusters and not sites.has_radii and options.walk_cost is None:
        raise source.error("say what each vertex covers: give k, radius or cover")
    if options.k is not None:
        check_whole(source, "k", options.k, 0, n - 1, f" for {n} vertices")
    if stops == 0:
        raise source.error("every vertex is never to be visited")
    if stops > MAX_STOPS:
        raise source.error(
            f"{stops:,} vertices can be visited, past the limit of {MAX_STOPS:,}; "
            "more must be homes, which --homes or a column of visits marks"
        )
    if stops * n > MAX_STOPS_TIMES_VERTICES:
        raise source.error(
            f"{stops:,} stops × {n:,} vertices is past the limit of {MAX_STOPS_TIMES_VERTICES:,}"
        )
    if not sites.is_required.any() and not sites.demands.any():
        raise source.error("there is nothing to solve: nothing is required, and every demand is 0")


def _pricing(vertices: Vertices, sites: Sites, measures: Measures, options: Options) -> Pricing:
    places = vertices.places
    limit = options.budget if options.max_cost is None else options.max_cost
    flag = "--budget" if options.max_cost is None else "--max-cost"
    is_measured = places.points is not None and "travel" not in measures.additions
    # Between points, --decimals defines the distances, as TSPLIB's rounding does.
    is_defined = is_measured and options.decimals is not None
    return Pricing(
        places.source,
        measures.travel,
        sites.visit_costs_in(measures.unit)[vertices.order[: vertices.stops]],
        given=None if options.decimals is None else int(options.decimals),
        prescribed=places.decimals if is_measured and options.speed is None else None,
        limit=None
        if limit is None or is_defined
        else float(amount_in(places.source, flag, limit, measures.unit)),
    )
