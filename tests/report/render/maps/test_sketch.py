import math
from dataclasses import replace

from cspbench.execution.drawing import drawing_with_homes
from cspbench.records.drawing import Drawing
from cspbench.report.render.maps.sketch import tour_map
from tests.report.samples import SQUARE, record
from tests.village import BUDGET, ROUNDS


def sketch(drawing):
    return tour_map(drawing, record().result, with_homes=True)


def paths(drawn):
    return {layer.kind: layer.path for layer in drawn.layers}


def test_north_is_up_and_the_map_is_not_stretched():
    wide = replace(SQUARE, points=[(2 * x, y) for x, y in SQUARE.points])
    assert paths(sketch(wide))["route"] == "M0 500 1000 500 1000 0 0 0Z"


def test_homes_and_the_depot_are_told_apart():
    assert not {"homes", "depot"} & paths(sketch(SQUARE)).keys()
    drawn = sketch(replace(SQUARE, stops=4, depot=1))
    layers = paths(drawn)
    assert (layers["homes"], layers["depot"]) == ("M100 800h0", "M1000 1000h0")
    assert layers["homes"] not in layers["unvisited"]
    assert "4 of 4 stops" in drawn.caption


def test_by_default_nothing_depends_on_where_the_homes_of_an_old_record_are():
    old = drawing_with_homes(BUDGET, [0, 1])
    moved = replace(old, points=old.points[:5] + [(40, 7)] * 4, radii=[30, 20])
    for served_by in (old.served_by, None):
        drawn = [tour_map(replace(d, served_by=served_by), record().result) for d in (old, moved)]
        assert drawn[0] == drawn[1]
        assert not {"homes", "left-out", "covers"} & paths(drawn[0]).keys()


def test_a_crowd_is_thinned():
    points = [(x, y) for x in range(250) for y in range(200)]
    drawn = sketch(Drawing(points=points, tour=[0, 9], radii=[1, 1]))
    assert 2000 < paths(drawn)["unvisited"].count("M") < 7000


def test_points_that_coincide_or_are_no_numbers():
    assert sketch(Drawing(points=[(1, 1)] * 2, tour=[0], radii=[0])).caption.startswith("The tour")
    assert sketch(Drawing(points=[(1, math.nan)], tour=[0], radii=[0])) is None


def test_a_path_is_not_closed_and_those_left_out_are_marked():
    drawn = sketch(drawing_with_homes(replace(BUDGET, open=True), [0, 1]))
    assert "Z" not in paths(drawn)["route"]
    assert paths(drawn)["left-out"].count("M") == 3
    assert "Serves 1 of 4 homes" in drawn.caption


def test_each_round_has_its_colour():
    drawn = sketch(drawing_with_homes(ROUNDS, [0, 1, 0, 2, 3]))
    assert len({layer.colour for layer in drawn.layers if layer.kind == "route"} - {""}) == 2
    assert drawn.caption.startswith("The 2 rounds visit 4 of 5 stops.")
