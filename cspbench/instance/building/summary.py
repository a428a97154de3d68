"""How all the files were read, as the one `Reading` of an instance."""

from collections.abc import Mapping
from dataclasses import replace

from cspbench.errors import unknown_name
from cspbench.instance.building.sites import Sites
from cspbench.instance.layers.measures import Measures
from cspbench.instance.layers.places import Places
from cspbench.instance.options import NO_COVER, Options
from cspbench.reading.graph import Addition, Reading
from cspbench.reading.headings import measure_of
from cspbench.reading.source import NO_COLUMN, position_of, quote


def final_reading(
    places: Places,
    sites: Sites,
    measures: Measures,
    options: Options,
    used: Mapping[str, Mapping[str, str]],
) -> Reading:
    """`used` has the headings that gave sites or cover sets, for "own", "homes" and other files."""
    reading, additions = _with_columns(places.own.reading, used["own"]), dict(measures.additions)
    if homes := places.homes:
        theirs = _with_columns(homes.reading, used["homes"])
        added = Addition(str(homes.source.name), theirs, f"{len(homes.labels):,} homes")
        additions = {"homes": added, **additions}
    readings = [reading, *(addition.reading for addition in additions.values())]
    _check_named_columns(places, options, [*readings, *(Reading(used=u) for u in used.values())])

    merged = f"the {options.symmetric} of both directions' " if options.symmetric else ""
    is_measured = places.points is not None and "travel" not in additions
    distance = places.points.metric.name if places.points and is_measured else f"{merged}listed"
    way = " by road" * ("travel" in additions and "reach" not in additions)
    if way and places.points and measures.travel.n < measures.reach.n:
        way = " in a straight line"
    return replace(
        reading,
        distance=distance,
        unit=measures.unit,
        reach_unit=None if measures.reach is measures.travel else measures.reach_unit,
        cover=_cover_in_words(options, sites, measures.reach_unit, way),
        additions=additions,
        named=dict(options.columns or {}),
    )


def _with_columns(reading: Reading, columns: Mapping[str, str]) -> Reading:
    ignored = tuple(name for name in reading.ignored if name not in columns.values())
    return replace(reading, used={**reading.used, **columns}, ignored=ignored)


def _cover_in_words(options: Options, sites: Sites, unit: str, way: str) -> str:
    if options.k is not None:
        return f"k = {options.k}{way}"
    if options.cover is not None and not (options.cover is NO_COVER and sites.has_radii):
        return "" if options.cover is NO_COVER else "listed cover sets"
    radii = ["each home's own radius"] * sites.has_radii
    if isinstance(options.radius, str):
        radii.append(f"radius {options.radius}")
    elif options.radius is not None:
        radii.append(f"radius {float(options.radius):.15g} {unit}".strip())
    return ", or else ".join(radii) + way if radii else "the file's clusters"


def _check_named_columns(places: Places, options: Options, readings: list[Reading]) -> None:
    """A column may be in any of the files, so none of their readers insists on it."""
    used = [heading for one in readings for heading in one.used.values()]
    others = [heading for one in readings for heading in one.ignored]
    # Any word for times or for distances names those of a routing engine.
    replies = {measure_of(one.used["cost"]) for one in readings if "'s table" in one.format}
    for role, heading in (options.columns or {}).items():
        is_measure = role in ("cost", "travel", "reach") and measure_of(str(heading)) in replies
        if position_of(heading, [*used, NO_COLUMN]) is None and not is_measure:
            cause = unknown_name("column", str(heading), used + others)
            if position_of(heading, others) is not None or not used:
                cause = f"no file that is given has a use for {quote(heading)} as its {role}"
            raise places.source.error(cause)
