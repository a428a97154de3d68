import pytest

from cspbench.report.model.quality import excess, primal_integral, seconds_to_best, within_limit
from tests.report.samples import heuristic

HISTORY = [(1, None, 200), (3, None, 125), (4, 50, 125)]


@pytest.mark.parametrize(
    ("ub", "best", "total", "per_cent"),
    [(110, 100, None, 10), (49, 37, 51, 100 * 12 / 14), (0, 0, None, 0), (1, 0, None, None)],
)
def test_excess(ub, best, total, per_cent):
    assert excess(ub, best, total) == pytest.approx(per_cent)


def test_the_time_of_the_best_tour_is_not_that_of_a_later_bound():
    assert seconds_to_best(heuristic("a", 125, history=HISTORY, seconds=9).result) == 3
    assert seconds_to_best(heuristic("a", 120, history=HISTORY, seconds=9).result) == 9
    assert seconds_to_best(heuristic("a", None).result) is None


@pytest.mark.parametrize(
    ("fields", "integral"),
    [
        ({"time_limit": 10}, 1 + 2 * 0.5 + 7 * 0.2),
        ({"time_limit": 2}, 1 + 0.5),
        ({"time_limit": None}, 1 + 2 * 0.5 + 2 * 0.2),
        ({"time_limit": 10, "total": 300}, 1 + 2 * 100 / 200 + 7 * 25 / 200),
    ],
)
def test_the_primal_integral_goes_up_to_the_limit(fields, integral):
    result = heuristic("a", 125, history=HISTORY, seconds=5, **fields).result
    assert primal_integral(result, 100) == pytest.approx(integral)


def test_with_no_tour_the_primal_integral_is_the_limit():
    assert primal_integral(heuristic("a", None, time_limit=10).result, 100) == 10


def test_an_early_record_counts_for_what_it_had_at_its_limit():
    def counted(limit):
        run = heuristic("a", 125, history=HISTORY, seconds=4, status="time_limit", time_limit=limit)
        return within_limit(run.result).ub, within_limit(run.result).late_ub

    assert [counted(limit) for limit in (0.5, 1, 2.9)] == [(None, 125), (200, 125), (125, None)]
