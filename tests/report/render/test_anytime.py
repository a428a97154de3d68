import numpy as np
import pytest
from matplotlib.figure import Figure

from cspbench.errors import InputError
from cspbench.report.model.grid import arrange
from cspbench.report.render.anytime import draw_excess, draw_target
from tests.report.samples import heuristic

RECORDS = [
    heuristic("a", 100, history=[(1, None, 120), (4, None, 100)], seconds=8),
    heuristic("a", 101, history=[(2, None, 140), (6, None, 101)], seconds=8, seed=1),
    heuristic("a", None, "Idle", status="time_limit"),
    heuristic("only one ran this", 7),
]


def heights(draw, moments, **options):
    axes = Figure().subplots()
    draw(axes, arrange("trial", RECORDS), **options)
    places, values = axes.lines[1].get_data()
    legend = [text.get_text().strip() for text in axes.get_legend().get_texts()]
    return values[np.searchsorted(places, moments) - 1].tolist(), legend


def test_the_mean_excess_starts_once_every_run_has_a_tour():
    found, legend = heights(draw_excess, [1.5, 3, 5, 7])
    assert found == pytest.approx([np.nan, 30, 20, 0.5], nan_ok=True)
    assert legend == ["Idle (without 1 run with no tour)", "ILS"]


def test_the_share_of_runs_that_have_reached_the_target():
    assert heights(draw_target, [3, 5, 7]) == ([0, 0.5, 0.5], ["Idle: 0 of 1", "ILS: 1 of 2"])
    assert heights(draw_target, [3, 5, 7], target=1)[0] == [0, 0.5, 1]


def test_nothing_to_draw():
    with pytest.raises(InputError, match="no run has a tour"):
        draw_excess(Figure().subplots(), arrange("trial", RECORDS[2:3]))
