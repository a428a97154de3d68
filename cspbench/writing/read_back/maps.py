"""The points of our GeoJSON files, and the waypoints of a GPX file."""

import json
from xml.etree import ElementTree

from cspbench.instance.model import Instance
from cspbench.reading.source import Source, quote
from cspbench.writing.read_back.stops import (
    Entry,
    StopFinder,
    by_round,
    check_count,
    in_order,
    number_in,
)


def from_geojson(
    source: Source, text: str, finder: StopFinder, instance: Instance
) -> list[list[int]]:
    """Go by the points' `order` and `round`. The depot and a shared end are there once."""
    try:
        about = [feature["properties"] or {} for feature in json.loads(text)["features"]]
        visited = [point for point in about if point.get("order") not in (None, "")]
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
        raise source.error("it is not a GeoJSON collection of features") from None
    check_count(source, len(visited))
    entries = []
    for point in visited:
        label, order = point.get("label"), number_in(point["order"])
        if order is None:
            raise source.error(f"the order of {quote(label)} is no number: {quote(point['order'])}")
        entries.append(Entry(number_in(point.get("round")), order, finder.find(label)))
    lines = [number_in(line.get("round")) for line in about if line.get("role") == "tour"]
    if not instance.has_rounds or not any([*lines, *(entry.round for entry in entries)]):
        return [in_order(source, some) for some in by_round(entries)]
    shared = [e for e in entries if e.round is None and e.stop in (instance.depot, instance.end)]
    first, last = (
        [e.stop for e in shared if e.stop == at] for at in (instance.depot, instance.end)
    )
    own = {some[0].round: some for some in by_round(e for e in entries if e not in shared)}
    # A round straight to a shared end has a line, but no point of its own.
    own = ({number: [] for number in lines if number} if last else {}) | own
    return [[*first, *in_order(source, some), *last] for some in own.values() or [[]]]


def from_gpx(source: Source, text: str, finder: StopFinder) -> list[list[int]]:
    """Go by the order of the waypoints. If there are none, each route is a round."""
    if "<!ENTITY" in text:
        raise source.error("it declares entities, which no GPX file does")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise source.error(f"it is not a GPX file: {error}") from None
    points = [(point.findtext(".//{*}round"), point) for point in root.iterfind("{*}wpt")] or [
        (str(number), point)
        for number, route in enumerate(root.iterfind("{*}rte"))
        for point in route.iterfind("{*}rtept")
    ]
    check_count(source, len(points))
    entries = []
    for number, point in points:
        label = point.findtext("{*}extensions/{*}label") or point.findtext("{*}name", "")
        entries.append(Entry(number_in(number), None, finder.find(label)))
    return [[entry.stop for entry in some] for some in by_round(entries)]
