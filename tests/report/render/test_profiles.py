import pytest
from matplotlib.figure import Figure

from cspbench.errors import InputError
from cspbench.report.model.grid import arrange
from cspbench.report.render.profiles import draw_profile, draw_proved, performance_ratios
from tests.report.samples import record

RECORDS = [
    record("a", "_first", seconds=1),
    record("a", "second", seconds=4),
    record("b", "_first", seconds=6),
    record("b", "second", seconds=2),
    record("c", "_first", status="error", seconds=0.1),
    record("c", "second", seconds=9),
    record("d", "_first", lb=90),
    record("d", "second", lb=90),
    record("e", "_first", seconds=5),
    record("a", "heuristic", lb=None, status="feasible", seconds=0.1),
]


def drawn(draw, records=RECORDS):
    axes = Figure().subplots()
    draw(axes, arrange("trial", records))
    return axes


def test_ratios_are_of_proofs_on_the_instances_that_all_ran():
    ratios = performance_ratios(arrange("trial", RECORDS))
    assert ratios == ({"_first": [1, 3], "second": [1, 1, 4]}, 4)


def test_a_profile_rises_from_the_share_won_to_the_share_proved():
    curves = [line.get_ydata() for line in drawn(draw_profile).lines]
    assert [(curve[0], curve[-1]) for curve in curves] == [(0.25, 0.5), (0.5, 0.75)]


def test_proofs_against_time():
    axes = drawn(draw_proved)
    heights = dict(axes.lines[0].get_xydata().tolist())
    assert [heights[seconds] for seconds in (1, 5, 6)] == [1, 2, 3]
    legend = [text.get_text().strip() for text in axes.get_legend().get_texts()]
    assert legend == ["_first: 3 of 5", "second: 3 of 4"]


def test_curves_differ_without_colour():
    lines = drawn(draw_proved, [record(method=name) for name in "abcdefg"]).lines
    assert len({line.get_marker() for line in lines}) == 7


@pytest.mark.parametrize(
    ("records", "cause"),
    [([RECORDS[0], RECORDS[3]], "by every method"), (RECORDS[-1:], "no exact method")],
)
def test_nothing_to_profile(records, cause):
    with pytest.raises(InputError, match=cause):
        drawn(draw_profile, records)
