import math

import pytest

from cspbench.report.render.sketches import bounds_chart
from tests.report.samples import record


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
