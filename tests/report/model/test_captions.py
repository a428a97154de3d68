from dataclasses import replace

from cspbench.report.model.captions import about_the_tour
from tests.report.samples import SQUARE, record


def test_the_drive_is_told_apart_from_the_cost_with_the_walks():
    drawing = replace(SQUARE, costs=[0.1, 0.2, 0, 0], unit="min")
    caption = about_the_tour(record(objective="cost_and_walks").result, drawing)
    assert caption == "4 of 5 stops, drive 0.3 min, cost with the walks 100"
