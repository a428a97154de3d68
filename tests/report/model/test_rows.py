import pytest

from cspbench.report.model.rows import contradictions, result_row
from tests.report.samples import record


def row_of(run):
    return result_row(run.result, run.fingerprint)


def test_gaps_are_against_the_best_known_tour():
    row = row_of(record("kroA200", lb=13108, ub=14000))
    assert (row["ub"], row["best_ub"]) == (14000, 13285)
    assert row["gap"] == pytest.approx(100 * 177 / 13108)
    assert row["gap_ub"] == pytest.approx(100 * 177 / 13285)


@pytest.mark.parametrize(
    ("lb", "ub", "gaps"),
    [(0, 0, (0, 0)), (0, 5, (None, 100)), (None, 5, (None, None)), (5, None, (None, None))],
)
def test_a_gap_is_finite_or_missing(lb, ub, gaps):
    row = row_of(record(lb=lb, ub=ub))
    assert (row["gap"], row["gap_ub"]) == gaps


def test_a_bound_above_the_literatures_tour():
    assert contradictions([record("eil51", lb=165, ub=170)]) == [
        "eil51, k = 7: CSP-I (SCIP, seed 0) gives the lower bound 165, "
        "above the tour of length 164 from the literature"
    ]


def test_a_tour_below_the_papers_bound():
    (line,) = contradictions([record("eil51", lb=100, ub=163)])
    assert "163, below the lower bound 164 from the paper" in line


def test_two_optima_of_one_instance_under_any_names():
    (line,) = contradictions([record(), record("alias", "Compact", 99, 99, content="town")])
    assert "gives the optimum 100, above the tour of length 99 from Compact" in line


def test_what_is_no_contradiction():
    as_known = record("d657", lb=22961, ub=22961)
    namesake = record(lb=50, ub=50, content="another town")
    assert contradictions([as_known, record(), namesake, record(lb=90, ub=110)]) == []
