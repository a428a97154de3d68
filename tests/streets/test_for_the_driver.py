from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.streets.town import degrees

pytestmark = pytest.mark.streets


def test_the_track_the_page_and_the_map_follow_a_one_way_street(lab, extract):
    yard, mill = degrees((0, 200), (300, 400)).tolist()
    Path("stops.csv").write_text("name,lon,lat\nYard,{},{}\nMill,{},{}\n".format(*yard, *mill))
    town = ["stops.csv", "--roads", str(extract), "--radius", "10m", "--depot", "Yard"]
    files = ["--start", "08:00", "--tour", "a.gpx", "--plot", "a.html"]
    assert lab.call("solve", *town, *files).exit_code == 0
    points = ElementTree.parse("a.gpx").iterfind(".//{*}trkpt")
    track = np.array([(point.get("lon"), point.get("lat")) for point in points], float)
    corners = degrees((0, 400), (400, 400), (400, 0), (0, 0))
    away = np.linalg.norm(track - corners[:, None], axis=2)
    assert away.min(axis=1).max() < 1e-5
    assert (np.diff(away.argmin(axis=1)) > 0).all()
    page = Path("a.html").read_text(encoding="utf-8")
    assert "by High Street, Mill Lane" in page
    assert "by Mill Lane, High Street" in page
    assert lab.call("verify", *town, "a.gpx").exit_code == 0
    assert lab.call("solve", *town, "--plot", "a.svg").exit_code == 0
    assert "© OpenStreetMap contributors" in Path("a.svg").read_text(encoding="utf-8")
