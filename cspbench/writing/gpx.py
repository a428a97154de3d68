"""A tour as GPX 1.1, for a navigation app: its stops as waypoints, and a track for each round."""

import math
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from cspbench.arrays import Floats
from cspbench.printable import for_markup
from cspbench.streets.roads import CREDIT
from cspbench.writing.itinerary import Itinerary, Visit, time_of_day
from cspbench.writing.route import name_of

_GPX = "http://www.topografix.com/GPX/1/1"
_OURS = "urn:cspbench:tour:1"
_LICENCE = "https://www.openstreetmap.org/copyright"


def tour_gpx(itinerary: Itinerary) -> str:
    """The places must be on the globe. No home is in it."""
    instance = itinerary.instance
    root = Element("gpx", {"xmlns": _GPX, "xmlns:tour": _OURS}, version="1.1", creator="cspbench")
    about = _add(SubElement(root, "metadata"), name=instance.name)
    if itinerary.roads is not None:
        _add(about, desc=f"Roads {CREDIT}")
        _add(SubElement(about, "copyright", author=CREDIT.removeprefix("© ")), license=_LICENCE)
    for visit in itinerary.visits:
        point = _point(root, "wpt", itinerary.places[visit.stop])
        label = instance.called(visit.stop)
        _add(point, name=name_of(instance, visit.stop) or label, desc=_described(itinerary, visit))
        # What `verify` goes by, as several stops may share a name.
        ours = {"tour:label": label, "tour:round": visit.round, "tour:order": visit.order}
        _add(SubElement(point, "extensions"), **ours)
    for one in itinerary.rounds:
        name = f"Round {one.number}" if instance.has_rounds else instance.name
        track = _add(SubElement(root, "trk"), name=name)
        segment = SubElement(track, "trkseg")
        for place in itinerary.whole_line(one):
            _point(segment, "trkpt", place)
    ElementTree.indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _described(itinerary: Itinerary, visit: Visit) -> str:
    """GPX has times only with a date, which we do not know, so the arrival is told in words."""
    instance = itinerary.instance
    words = [f"Round {visit.round}, stop" if instance.has_rounds else "Stop", f" {visit.order}"]
    if visit.arrival is not None:
        words.append(f"; arrival {time_of_day(visit.arrival)}")
    if instance.capacity is not None:
        words.append(f"; load {visit.load}, on board {visit.on_board}")
    elif visit.served:
        words.append(f"; serves {visit.weight}")
    if visit.via:
        words.append(f"; then via {', '.join(map(instance.called, visit.via))}")
    return "".join(words)


def _point(parent: Element, kind: str, place: Floats) -> Element:
    longitude = math.remainder(place[0], 360)
    degrees = place[1], -180.0 if longitude == 180 else longitude
    lat, lon = (np.format_float_positional(angle, 7, trim="-") for angle in degrees)
    return SubElement(parent, kind, lat=lat, lon=lon)


def _add(parent: Element, /, **texts: object) -> Element:
    for tag, text in texts.items():
        SubElement(parent, tag).text = for_markup(str(text))
    return parent
