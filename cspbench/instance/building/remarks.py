"""What a user should know of how the input was read: the whole `Reading`, and what looks amiss."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cspbench.instance.distances.points import Points
from cspbench.instance.feasibility.usable import anchor_of
from cspbench.instance.layers.measures import Measures
from cspbench.instance.options import NO_COVER, Options
from cspbench.label import Label
from cspbench.problem.model import Problem
from cspbench.reading.formats.costs.engines import KEYS
from cspbench.reading.formats.costs.table import measure_of
from cspbench.reading.formats.tables.records import column_option, position_of
from cspbench.reading.formats.tables.site_columns import heads_weights, may_count_people
from cspbench.reading.graph import Addition, Graph, Reading
from cspbench.reading.source import Source, quote


def final_reading(
    graph: Graph,
    options: Options,
    measures: Measures,
    own_columns: Mapping[str, str],
    home_columns: Mapping[str, str],
) -> Reading:
    """The columns are those of the instance's file and of the homes' that gave sites."""
    reading, additions = _with_columns(graph.reading, own_columns), dict(measures.additions)
    if homes := graph.homes:
        outcome = f"{len(homes.labels):,} homes"
        added = Addition(
            str(homes.source.name), _with_columns(homes.reading, home_columns), outcome
        )
        additions = {"homes": added, **additions}
    merged = f"the {options.symmetric} of both directions' " if options.symmetric else ""
    distance, own_unit = f"{merged}listed", reading.unit
    if isinstance(graph.places, Points):
        own_unit = "km" if graph.places.metric.on_globe else own_unit
        distance = distance if "travel" in additions else graph.places.metric.name
    unit = additions["travel"].reading.unit if "travel" in additions else own_unit
    reach_unit, way = None, ""
    if "reach" in additions:
        reach_unit = additions["reach"].reading.unit
    elif measures.reach is not measures.travel and isinstance(graph.places, Points):
        reach_unit, way = own_unit, " in a straight line"
    elif "travel" in additions:
        way = " by road"
    cover = _cover_in_words(options, unit if reach_unit is None else reach_unit, way)
    reading = replace(
        reading,
        distance=distance,
        unit=unit,
        reach_unit=reach_unit,
        cover=cover,
        additions=additions,
    )
    _check_named_columns(graph.source, reading, options)
    _warn_of_unused_weights(graph, reading, options)
    return reading


def warn_of_a_lone_stop(source: Source, problem: Problem, labels: Sequence[Label]) -> None:
    within = " within the limits" * problem.has_rounds
    source.warn(
        f"no other stop can be on a tour with {quote(labels[anchor_of(problem)])}: "
        f"no road leads there and back{within}"
    )


def warn_if_one_covers_all(
    source: Source, problem: Problem, labels: Sequence[Label], reading: Reading, options: Options
) -> None:
    is_wanted = problem.demands > 0
    if is_wanted.sum() < 2 or problem.demands.max() > 1:
        is_wanted = np.ones(problem.n, bool)
    full = np.flatnonzero(problem.covers.all(axis=1, where=is_wanted))
    if problem.n > 1 and full.size:
        whom = "every vertex" if is_wanted.all() else "every vertex with a demand"
        remedy = (
            "check the units" if options.cover is None else "distances go in --reach; check that"
        )
        source.warn(
            f"with {reading.cover}, {quote(labels[full[0]])} alone covers {whom}; "
            f"{remedy}, and what 'cspbench inspect' says was read"
        )


def _with_columns(reading: Reading, columns: Mapping[str, str]) -> Reading:
    ignored = tuple(name for name in reading.ignored if name not in columns.values())
    return replace(reading, used={**reading.used, **columns}, ignored=ignored)


def _cover_in_words(options: Options, unit: str, way: str) -> str:
    if options.k is not None:
        return f"k = {options.k}{way}"
    if options.radius is not None:
        return f"radius {float(options.radius):.15g} {unit}".strip() + way
    if options.cover is NO_COVER:
        return ""
    return "the file's clusters" if options.cover is None else "listed cover sets"


def _check_named_columns(source: Source, reading: Reading, options: Options) -> None:
    """A column for pairs may be in any of the tables, so none of them insists on it."""
    readings = [reading, *(addition.reading for addition in reading.additions.values())]
    used = [heading for one in readings for heading in one.used.values()]
    measures = {measure_of(key) for key in KEYS.values() if key in used}
    for role, heading in (options.columns or {}).items():
        is_shared = bool(reading.additions) and role in ("from", "to", "cost")
        if is_shared or role in ("travel", "reach", "stop") or role.startswith("home"):
            # Any word for times or distances names those of a routing engine.
            is_used = position_of(heading, used) is not None or measure_of(str(heading)) in measures
            if not is_used:
                cause = f"no table that is given has a column {quote(heading)} for {role}"
                raise source.error(cause)


def _warn_of_unused_weights(graph: Graph, reading: Reading, options: Options) -> None:
    """Under a budget, counting places in place of people answers another question."""
    served = graph.homes or graph
    reading = reading.additions["homes"].reading if graph.homes else reading
    if options.budget is None or options.sites is not None or "weight" in reading.used:
        return
    named = [heading for role, heading in (options.columns or {}).items() if role == "weight"]
    for heading in (named or [*filter(may_count_people, reading.ignored)])[:1]:
        fixes = [f"--sites {shlex.quote(str(graph.source.name))}"] * (graph.homes is None)
        fixes += [column_option("weight", heading)] * (not named and not heads_weights(heading))
        fix = " ".join(fixes)
        served.source.warn(f"ignoring {quote(heading)}; to apply it as weights, give {fix}")
