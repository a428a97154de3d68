import re
from dataclasses import replace

import numpy as np
import pytest

from cspbench import Instance
from cspbench.report.render.driver.page import driver_page
from cspbench.writing.itinerary import Itinerary
from tests.report.browser import CHROMIUM, chromium
from tests.village import BUDGET, PATH, ROUNDS, VILLAGE, Grid, at_eight, on_the_globe


def rows(page):
    """Return the words of each stop, and of the way on from it."""
    stops = re.findall("<tbody>(.*?)</tbody>", page, re.DOTALL)
    return [" ".join(re.sub("<.*?>", " ", stop).replace("&nbsp;", " ").split()) for stop in stops]


def test_each_round_lists_its_stops_with_name_time_and_people():
    page = driver_page(at_eight(ROUNDS, [0, 1, 0, 2, 3]))
    assert rows(page)[:3] == [
        "1 Clinic id 1 08:00 0 ↓ 1 min",
        "2 =Mill id 2 08:01 1 ↓ 4 min",
        "1 Back at Clinic id 1 08:05",
    ]
    assert (page.count("<section"), page.count("<svg")) == (2, 2)
    assert "OpenStreetMap" not in page


def test_a_path_has_no_way_back_and_needs_no_coordinates():
    page = driver_page(Itinerary(replace(PATH, coordinates=None), [0, 1, 2, 3]))
    assert (rows(page)[-1], "<svg" in page) == ("4 Pond id 4 1", False)


def test_the_depot_alone_has_a_page():
    assert rows(driver_page(Itinerary(BUDGET, [0]))) == ["1 Clinic id 1 0"]


def test_nothing_depends_on_where_the_homes_are_or_what_they_are_called():
    instance = on_the_globe(VILLAGE)
    places = instance.coordinates.copy()
    places[5:] += 0.5
    moved = replace(instance, coordinates=places, labels=(*VILLAGE.labels[:5], *"wxyz"))
    assert len({driver_page(at_eight(one, [0, 1, 2, 3], Grid())) for one in (instance, moved)}) == 1


def test_the_streets_are_drawn_and_named_as_text_with_their_credit():
    page = driver_page(at_eight(on_the_globe(VILLAGE), [0, 2], Grid()))
    assert rows(page)[0].endswith("2 min by &lt;b&gt;High&lt;/b&gt; Street, Mill Lane")
    assert ">Mill Lane</text>" in page
    assert "© OpenStreetMap contributors" in page


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
def test_a_long_round_fits_a_phone_and_each_stop_is_in_a_picture(tmp_path):
    turns = np.linspace(0, 6, 45)
    names = [f"<script>{'Long' * 20}{number}" for number in range(45)]
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    instance = Instance.from_coordinates(ring, k=0, labels=names, depot=names[0])
    (path := tmp_path / "a.html").write_text(driver_page(Itinerary(instance, range(45))))
    with chromium(tmp_path / "profile") as browser:
        browser.open(path, width=320)
        assert browser.evaluate("document.documentElement.scrollWidth") <= 320
        assert browser.evaluate("document.scripts.length") == 0
        texts = "[...document.querySelectorAll('{}')].map(each => each.textContent)".format
        assert browser.evaluate(texts("bdi")) == [*names, f"Back at {names[0]}"]
        assert set(browser.evaluate(texts(".part .badge"))) == set(map(str, range(1, 46)))
