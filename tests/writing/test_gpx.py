from dataclasses import replace
from xml.etree import ElementTree

from cspbench.writing.gpx import tour_gpx
from tests.village import ROUNDS, Grid, at_eight, on_the_globe

GPX = {"": "http://www.topografix.com/GPX/1/1"}


def places(points):
    return [(point.get("lon"), point.get("lat")) for point in points]


def test_a_waypoint_for_each_visit_a_track_for_each_round_and_no_home():
    instance = replace(on_the_globe(ROUNDS), names=("<Clinic> & \x01", "", "", "Pond"))
    text = tour_gpx(at_eight(instance, [0, 1, 0, 2, 3]))
    root = ElementTree.fromstring(text)
    points = root.findall("wpt", GPX)
    names = [point.findtext("name", namespaces=GPX) for point in points]
    assert names == ["<Clinic> & \\x01", "2", "<Clinic> & \\x01", "3", "Pond"]
    assert (
        points[3].findtext("desc", namespaces=GPX) == "Round 2, stop 2; arrival 08:02:00; serves 1"
    )
    first, second = (places(track.iterfind(".//trkpt", GPX)) for track in root.findall("trk", GPX))
    assert first == [("25", "60"), ("25.01", "60"), ("25", "60")]
    assert second == places([*points[2:], points[0]])
    assert "OpenStreetMap" not in text


def test_a_track_follows_the_roads_and_gives_their_credit():
    root = ElementTree.fromstring(tour_gpx(at_eight(on_the_globe(ROUNDS), [0, 2], Grid())))
    assert places(root.iterfind(".//trkpt", GPX))[:3] == [
        *(("25", "60"), ("25.01", "60"), ("25.01", "60.01"))
    ]
    assert root.find("metadata/copyright", GPX).get("author") == "OpenStreetMap contributors"
