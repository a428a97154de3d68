import io
import zipfile

import pytest

from cspbench.cli.description import gist
from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

HEADER = "stop_code,stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n"
STOPS = HEADER + (
    '2,S,"Mill, the station",52.1,5.1,1,\n'
    '3,1,"Mill ""North""",52.25,5.25,0,S\n'
    ",E,Gate,52.2,5.2,2,S\n"
    ",N,,,,3,S\n"
    ",B,,,,4,1\n"
    "1,#3,Total,52.75,5.75,,\n"
)


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        STOPS,
        STOPS.replace("location_type", "Location Type"),
        "\ufeff" + STOPS.replace("\n", "\r\n"),
        zipped({"agency.txt": "", "stops.txt": "\ufeff" + STOPS, "locations.geojson": "{}"}),
        zipped({"a feed/": "", "a feed/Stops.txt": STOPS, "__MACOSX/a feed/._stops.txt": "\0"}),
        zipped({"feed\\stops.txt": STOPS, "feed\\route_stops.txt": "", "lines.kml": ""}),
        zipped({"one table.csv": STOPS}),
    ],
    ids=range(7),
)
def test_only_boarding_stops_count(save, content):
    instance = load(save("feed", content), 0)
    assert instance.labels == ("1", "#3")
    assert instance.coordinates.tolist() == [[5.25, 52.25], [5.75, 52.75]]
    assert (
        "without 1 station, 1 entrance, 1 generic node, 1 boarding area" in gist(instance, "a")[0]
    )


def test_a_feed_that_is_its_own_sites(save):
    header, *rows = STOPS.splitlines()
    path = save(
        "stops.txt", "\n".join([header + ",demand", *(f"{r},0" for r in rows[:-1]), rows[-1]])
    )
    assert load(path, 0, sites=path).demands.tolist() == [0, 1]


def test_stations_do_not_count_towards_the_limit(save):
    nodes = "".join(f",n{number},,,,3,S\n" for number in range(10_000))
    assert load(save("stops.txt", STOPS + nodes), 0).n == 2


def test_words_under_location_type_are_not_gtfs(save):
    assert load(save("a.csv", HEADER + ",1,a,52,5,kerb\n,2,b,53,6,bay"), 0).n == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STOPS + ",9,Pond,,,0,", "feed, line 8: a number is missing"),
        (STOPS + ",9,Pond,52,5,7,", "line 8: GTFS has the location_types 0 to 4, and not '7'"),
        (HEADER + ",S,Mill,52,5,1,", "no row is a stop, with location_type 0; there are 1 station"),
        (
            zipped({"stops.txt": STOPS + "4,1,Pond,52,5,0,"}),
            "feed, stops.txt, line 8: the id '1' is repeated from stops.txt, line 3",
        ),
        (zipped({"a/stops.txt": STOPS, "b/stops.txt": STOPS}), "not 'a/stops.txt', 'b/stops.txt'"),
        (zipped({"agency.txt": "", "routes.txt": ""}), "expected one GTFS feed, map or table"),
        (zipped({"stops.txt": STOPS})[:-9], "damaged or cut short"),
        (zipped({"stops.txt": STOPS}).replace(b"stops.txt", b"stops.tx_", 1), "damaged"),
    ],
    ids=range(8),
)
def test_refusals(save, refusal, content, message):
    assert message in refusal(load, save("feed", content), 0)
