import math
from dataclasses import replace

import pytest

from cspbench.records.record import Drawing
from cspbench.report.render.sketches import bounds_chart, tour_map
from tests.report.samples import SQUARE, record


def test_bounds_are_steps_on_labelled_axes():
    run = record(seconds=4, history=[(0, 0, None), (1, 50, 9000), (2, 50, 150), (3, 100, 150)])
    chart = bounds_chart(run.result)
    assert chart.levels == [(220, "0"), (147, "50"), (73, "100"), (0, "150")]
    assert chart.moments[::4] == [(0, "0 s"), (360, "4 s")]
    assert chart.lower == "M0 220H90V147H180V147H270V73H360V73"
    assert chart.upper == "M180 0H270V0H360V73"  # without the first tour, which is far too long


@pytest.mark.parametrize(
    "fields",
    [
        {"lb": 0, "ub": 0, "seconds": 0},
        {"lb": None, "ub": 0.003},
        {"lb": 10**15, "ub": None},
        {"history": [(None, math.nan, math.inf), (-1, -5, None), (math.nan, 1, None)]},
    ],
)
def test_any_bounds_can_be_drawn(fields):
    chart = bounds_chart(record(**fields).result)
    assert chart.ends
    assert 2 <= len({text for _, text in chart.levels}) == len(chart.levels) <= 6


def test_a_run_without_bounds_has_no_chart():
    assert bounds_chart(record(lb=None, ub=None).result) is None


def test_north_is_up_and_the_map_is_not_stretched():
    wide = replace(SQUARE, points=[(2 * x, y) for x, y in SQUARE.points])
    assert dict(tour_map(wide).layers)["route"] == "M0 500 1000 500 1000 0 0 0Z"


def test_homes_and_the_depot_are_told_apart():
    assert not {"homes", "depot"} & dict(tour_map(SQUARE).layers).keys()
    drawn = tour_map(replace(SQUARE, stops=4, depot=1))
    layers = dict(drawn.layers)
    assert (layers["homes"], layers["depot"]) == ("M100 800h0", "M1000 1000h0")
    assert layers["homes"] not in layers["unvisited"]
    assert "4 of 4 stops" in drawn.caption


def test_a_crowd_is_thinned():
    points = [(x, y) for x in range(250) for y in range(200)]
    drawn = tour_map(Drawing(points=points, tour=[0, 9], radii=[1, 1]))
    assert 2000 < dict(drawn.layers)["unvisited"].count("M") < 7000


def test_points_that_coincide_or_are_no_numbers():
    assert tour_map(Drawing(points=[(1, 1)] * 2, tour=[0], radii=[0])).caption.startswith(
        "The tour"
    )
    assert tour_map(Drawing(points=[(1, math.nan)], tour=[0], radii=[0])) is None
