import gzip
import json
import tracemalloc

import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

STOPS = "id,lon,lat\nA,5.00,52.0\nB,5.01,52.0\nC,5.02,52.0\n"
SECONDS = [[0, 30, None], [40, 0, 50], [60, 70, 0]]
COSTS = [[0, 30, -1], [40, 0, 50], [60, 70, 0]]


def distance_matrix(order=(0, 1, 2), names="xyz", **more):
    def element(seconds):
        values = {"duration": {"value": seconds}, "distance": {"text": "1 mi", "value": 9}}
        return {"status": "ZERO_RESULTS"} if seconds is None else {"status": "OK", **values, **more}

    rows = [{"elements": [element(SECONDS[i][j]) for j in order]} for i in order]
    ends = {"origin_addresses": list(names), "destination_addresses": list(names)}
    return {"status": "OK", "rows": rows, **ends}


def route_matrix():
    pairs = [
        {"originIndex": i, "destinationIndex": j, "status": {}, "duration": f"{seconds or 0}s"}
        | {"condition": "ROUTE_NOT_FOUND" if seconds is None else "ROUTE_EXISTS"}
        for i, row in enumerate(SECONDS)
        for j, seconds in enumerate(row)
    ]
    return [{key: value for key, value in pair.items() if value != 0} for pair in pairs[::-1]]


@pytest.fixture
def driven(save):
    def loaded(reply, **options):
        travel = save("t.json", json.dumps(reply))
        return load(save("a.csv", STOPS), 0, travel=travel, direct_legs=True, **options)

    return loaded


@pytest.mark.parametrize(
    "reply",
    [
        distance_matrix(),
        distance_matrix((2, 0, 1), "CAB"),
        route_matrix(),
        {"code": "Ok", "durations": [[0, 30, 99], *SECONDS[1:]], "fallback_speed_cells": [[0, 2]]},
    ],
    ids=["Google", "Google, by name", "Google's Routes", "OSRM's estimates"],
)
def test_replies(driven, reply):
    instance = driven(reply)
    assert (instance.costs.tolist(), instance.reading.unit) == (COSTS, "s")


def test_times_in_traffic_must_be_chosen(driven, refusal):
    reply = distance_matrix(duration_in_traffic={"value": 77})
    assert refusal(driven, reply).endswith("choose, as with --column travel=durations")
    assert driven(reply, columns={"travel": "durations"}).costs[0, 1] == 30
    assert driven(reply, columns={"travel": "duration_in_traffic"}).costs[0, 1] == 77


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"status": "REQUEST_DENIED", "error_message": "No key", "rows": []}, "no table: No key"),
        (route_matrix()[1:], "some pairs are missing"),
        ({"rows": [{"elements": [3]}]}, "lacks the pair from 0 to 0"),
        ({"durations": SECONDS, "fallback_speed_cells": [[0, 9]]}, "must list cells of the table"),
    ],
)
def test_refusals(driven, refusal, reply, message):
    assert message in refusal(driven, reply)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            b'{"durations": [' + b"[" + b"0," * 2_100_000,
            "far too many values for a table of 3 places",
        ),
        (gzip.compress(b'{"durations": [[') + gzip.compress(b"0," * 2**19) * 70, "of 64 MiB"),
        (b"1," * 16_000 + b"\n" + b"1,2,3\n" * 60_000, "is too large for this instance"),
    ],
    ids=["reply", "packed reply", "ragged matrix"],
)
def test_a_table_far_larger_than_the_instance_takes_little_memory(save, refusal, content, message):
    stops, reach = save("a.csv", STOPS), save("reach", content)
    load(stops, 0)
    tracemalloc.start()
    line = refusal(load, stops, radius=1, reach=reach)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert message in line
    assert peak < 20 * 2**20
