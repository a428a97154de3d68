from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure

from cspbench import Instance
from cspbench.execution.drawing import drawing_with_homes
from cspbench.report.render.maps.tour import draw_tour
from tests.report.samples import SQUARE, record
from tests.village import BUDGET, PATH, ROUNDS, VILLAGE, result_of


def drawn(instance, tour):
    axes = Figure().subplots()
    draw_tour(axes, result_of(instance, tour), drawing_with_homes(instance, tour))
    return axes


def marks(axes):
    return {line.get_label(): line.get_xydata() for line in axes.get_lines()}


def texts(axes):
    return [text.get_text() for text in axes.texts]


def routes(axes):
    return [line for line in axes.get_lines() if line.get_zorder() == 3]


def test_the_frame_is_that_of_the_tour_and_the_homes_and_not_of_a_far_unused_stop():
    axes = drawn(VILLAGE, [0, 1, 2, 3])
    assert np.ptp(routes(axes)[0].get_xydata()[:, 0]) > 0.6 * axes.get_xlim()[1]
    assert "Unused stop" not in marks(axes)
    assert {"Clinic", "=Mill", "id 3", "Pond", "1", "2", "3", "4"} <= set(texts(axes))


def test_a_stray_address_is_counted_and_does_not_set_the_frame():
    points = VILLAGE.coordinates.copy()
    points[8] = 5000, 5000
    assert "Out of reach (1 off the map)" in marks(
        drawn(replace(VILLAGE, coordinates=points), [0, 1, 2, 3])
    )


@pytest.mark.parametrize("tour", [[0, 1, 2, 3], [0, 2, 1, 3]])
def test_a_path_has_an_arrow_along_each_leg_and_none_back(tour):
    axes = drawn(PATH, tour)
    legs = np.diff(routes(axes)[0].get_xydata(), axis=0)
    arrows = np.array([path.vertices for path in axes.collections[-1].get_paths()])
    headings = arrows[:, 0] - arrows[:, 2]
    assert np.arctan2(*headings.T) == pytest.approx(np.arctan2(*legs.T))
    assert len(legs) == 3


def test_each_served_home_is_joined_to_its_stop_and_the_others_are_marked():
    axes = drawn(BUDGET, [0, 1, 2])
    ends = [walk[1].tolist() for walk in axes.collections[0].get_segments()]
    assert ends == routes(axes)[0].get_xydata()[1:3].tolist()
    assert (len(marks(axes)["Beyond the budget"]), len(marks(axes)["Out of reach"])) == (1, 1)
    assert "cost 5 of a budget of 5 min\nServes 2 of 4 homes, of weight 6.5" in texts(axes)[-1]


def test_each_round_has_a_line_and_a_colour():
    first, second = routes(drawn(ROUNDS, [0, 1, 0, 2, 3]))
    assert first.get_color() != second.get_color()
    assert second.get_label() == "Round 2: 2 stops, 5 min"


@pytest.mark.parametrize("stops", [40, 70])
def test_in_a_crowd_no_text_covers_another_and_every_name_is_on_the_map_or_in_its_key(stops):
    points = np.random.default_rng(0).normal(size=(stops, 2)) ** 3
    names = [f"Stop at corner {number}" for number in range(stops)]
    instance = Instance.from_coordinates(points, k=0, labels=names, depot=names[0])
    axes = drawn(instance, list(range(stops)))
    axes.figure.draw_without_rendering()
    boxes = [text.get_window_extent().padded(-1) for text in axes.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert set(names) <= set(texts(axes))


def test_the_depot_alone_can_be_drawn():
    assert "Clinic" in texts(drawn(replace(BUDGET, budget=0, open=True), [0]))


def test_an_early_record_is_drawn_with_its_circles():
    axes = Figure().subplots()
    drawing = replace(SQUARE, tour=[1, 0], radii=[1, 1], stops=3, depot=1)
    draw_tour(axes, replace(record().result, n=9, tour=["$x", "b"]), drawing)
    assert len(axes.collections[0].get_paths()) == len(marks(axes)["Home"]) == 2
    assert {"$x", "b"} <= set(texts(axes))
