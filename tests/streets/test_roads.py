import subprocess
import sys

import numpy as np
import pytest

from cspbench.streets.roads import Roads
from tests.streets.town import WAYS, degrees, write_extract

pytestmark = pytest.mark.streets

STOPS = degrees((100, 400), (300, 400), (800, 0))
DRIVE = (
    "import sys, numpy; from cspbench.streets.roads import Roads\n"
    f"print(Roads(sys.argv[1]).driving(numpy.array({STOPS.tolist()}), 100).seconds[0, 1])"
)


def test_a_car_keeps_to_one_way_streets_and_off_footpaths(extract):
    roads = Roads(extract)
    seconds = roads.driving(STOPS, 100).seconds
    assert seconds[1, 0] / seconds[0, 1] == pytest.approx(1400 / 200, rel=0.05)
    way_round = [(300, 400), (400, 400), (400, 0), (200, 0), (0, 0), (0, 400), (100, 400)]
    assert roads.line(STOPS[1], STOPS[0]) == pytest.approx(degrees(*way_round), abs=2e-6)


def test_no_stop_is_moved_to_a_road_that_fits(extract):
    driving = Roads(extract).driving(
        degrees((0, 0), (50, -90), (800, 0), (200, -300), (-30, 200)), 100
    )
    assert np.isfinite(driving.seconds[0]).tolist() == [True, True, False, False, False]
    assert driving.left_out() == {3: "299 m from the nearest road", 4: "outside the extract"}


def test_a_stop_stays_on_its_island_beside_a_large_network(tmp_path, cache):
    rows = [[(x, y) for x in range(0, 600, 20)] for y in range(0, 600, 20)]
    grid = [({}, list(line)) for line in (*rows, *zip(*rows, strict=True))]
    scrap = ({}, [(600, 0), (600, 100)])
    roads = Roads(write_extract(tmp_path / "grid.osm.pbf", [*grid, scrap, WAYS[2]]))
    assert np.isinf(roads.driving(degrees((0, 0), (600, 60)), 100).seconds[0, 1])
    # A walker steps off a scrap of path, but does not swim.
    walks = roads.walks_within(degrees((500, 60)), degrees((600, 60), (710, 0)), 1000)
    assert (walks.places.tolist(), walks.metres) == ([0], pytest.approx([100], rel=0.01))


def test_a_walk_includes_the_ways_to_and_from_the_path(extract):
    homes = degrees((230, 300), (800, 0), (0, 400))
    walks = Roads(extract).walks_within(degrees((300, -10)), homes, 480)
    assert walks.places.tolist() == [0]  # The second has no path, and the third is not near.
    assert walks.metres == pytest.approx([30 + 300 + 100 + 10], rel=0.01)


def test_the_nearest_are_those_on_foot(extract):
    homes = degrees((200, 200), (0, 400), (800, 0))
    walks = Roads(extract).walks_to_nearest(degrees((0, 150)), homes, 1)
    assert walks.places[walks.metres.argmin()] == 1
    assert Roads(extract).walks_to_nearest(degrees((0, 150)), homes, 5).places.tolist() == [0, 1]


def test_the_streets_around_some_points(extract):
    streets = Roads(extract).streets_around(degrees((150, 350), (180, 380)), 30)
    expected = [("High Street", "residential"), ("Mill Lane", "residential"), ("", "footway")]
    assert [(street.name, street.kind) for street in streets] == expected


def test_the_store_goes_by_content(extract, cache):
    first = Roads(extract).driving(STOPS, 100).seconds
    renamed = extract.rename(extract.with_name("a b.PBF"))
    assert (Roads(renamed).driving(STOPS, 100).seconds == first).all()
    assert len([*cache.iterdir()]) == 1
    write_extract(extract, [({}, line) for _, line in WAYS])
    assert Roads(extract).driving(STOPS, 100).seconds[1, 0] == pytest.approx(first[0, 1], abs=0.2)


def test_two_runs_at_once_and_a_full_disk(extract, cache):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))\n"
    command = [sys.executable, "-B", "-c", full + DRIVE, extract]
    failed = subprocess.run(command, capture_output=True, text=True)
    assert "InputError: " in failed.stderr
    assert [path.name for path in cache.glob("*/*") if path.is_dir()] == []
    command = [sys.executable, "-c", DRIVE, extract]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    printed = {float(run.communicate()[0]) for run in runs}
    assert printed == {Roads(extract).driving(STOPS, 100).seconds[0, 1]}


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda content: content[:-20], "this is cut off"),
        (lambda content: b"", "the file is empty"),
        (lambda content: b"<html>Not found</html>", "no OpenStreetMap extract"),
    ],
)
def test_a_damaged_extract_is_refused(extract, refusal, spoil, cause):
    extract.write_bytes(spoil(extract.read_bytes()))
    message = refusal(lambda: Roads(extract).driving(STOPS, 100))
    assert message.startswith("town.osm.pbf: ")
    assert cause in message


@pytest.mark.parametrize("ways", [[], WAYS[3:]])
def test_an_extract_without_roads_is_refused(tmp_path, cache, refusal, ways):
    roads = Roads(write_extract(tmp_path / "park.osm.pbf", ways))
    assert (
        refusal(roads.driving, STOPS, 100) == "park.osm.pbf: this extract has no roads for driving"
    )
