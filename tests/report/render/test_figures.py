import numpy as np
import pytest
from matplotlib.figure import Figure

from cspbench.errors import InputError
from cspbench.report.render.bounds import draw_bounds
from cspbench.report.render.maps.tour import draw_tour, plot_tour
from tests.report.samples import SQUARE, record


def test_a_tour_is_closed_and_has_a_circle_at_each_stop():
    axes = Figure().subplots()
    draw_tour(axes, record(lb=90).result, SQUARE)
    vertices, tour, _ = axes.lines
    widths = [path.get_extents().width for path in axes.collections[0].get_paths()]
    assert len(vertices.get_xydata()) == 5
    assert tour.get_xydata().tolist() == [[0, 0], [10, 0], [10, 10], [0, 10], [0, 0]]
    assert widths == pytest.approx([6, 2, 2, 4])
    assert axes.get_title().endswith("4 of 5 vertices visited, stopped by the time limit")


def test_bounds_run_to_the_end_and_a_bad_first_tour_is_cropped():
    axes = Figure().subplots()
    draw_bounds(axes, record(lb=90, history=[(1, None, 900), (2, 80, 100), (3, 90, 100)]).result)
    upper, lower = (line.get_xydata() for line in axes.lines)
    assert upper.tolist() == [[1, 900], [2, 100], [3, 100], [60, 100]]
    np.testing.assert_equal(lower[:, 1], [np.nan, 80, 90, 90])
    assert axes.get_ylim() == (75, 150)


@pytest.mark.parametrize(
    ("name", "start"), [("a.pdf", b"%PDF"), ("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG")]
)
def test_each_format_is_reproducible(tmp_path, monkeypatch, name, start):
    files = []
    for day in (1, 2):  # matplotlib takes this for the time
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(day * 86400))
        plot_tour(tmp_path / name, record().result, SQUARE)
        files.append((tmp_path / name).read_bytes())
    assert files[0].startswith(start)
    assert files[0] == files[1]


@pytest.mark.parametrize(
    ("name", "ub", "drawing", "cause"),
    [
        ("a.jpg", 100, SQUARE, r"\.pdf, \.svg or \.png"),
        ("a.svg", 100, None, "no coordinates"),
        ("a.svg", None, None, "no tour"),
    ],
)
def test_refusals_leave_no_file(tmp_path, name, ub, drawing, cause):
    with pytest.raises(InputError, match=cause):
        plot_tour(tmp_path / name, record(ub=ub).result, drawing)
    assert not list(tmp_path.iterdir())


def test_bounds_under_a_budget_are_drawn_as_the_weight_served():
    run = record(
        lb=0, ub=2.5, objective="unserved", served=7.6, served_bound=10.1, history=[(1, None, 9)]
    )
    axes = Figure().subplots()
    draw_bounds(axes, run.result)
    tours, bounds = (line.get_ydata() for line in axes.lines)
    assert (tours.tolist(), bounds[-1], axes.get_ylabel()) == ([1.1, 7.6], 10.1, "Served")
