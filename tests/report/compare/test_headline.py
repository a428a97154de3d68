from cspbench.report.compare.headline import headline
from cspbench.report.model.grid import arrange, pool
from tests.report.samples import paper_records, record


def lead(*experiments):
    grids = [arrange("trial", records) for records in experiments]
    return headline(grids, pool(grids))


def test_each_case_is_proved_open_or_disputed():
    found = lead(
        [record("a"), record("a", "Compact", lb=50), record("b", lb=80, ub=110)],
        [record("a", status="error"), record("b", "Compact", lb=60), record("alias", content="a")],
        [record("c"), record("c", "Compact", 90, 90)],
    )
    assert (found.cases, found.proved, found.disputed) == (3, 1, 1)
    assert found.open.rows == [["b, k = 7", "80", "100", "25.00"]]
    assert (found.failed, found.paper) == ([("error", 1)], None)


def test_bounds_that_met_too_late_are_no_proof():
    assert lead([record(status="time_limit")]).proved == 0


def test_the_papers_own_runs_equal_the_paper():
    paper = lead(paper_records("small"), paper_records("medium")).paper
    assert (paper.cases, paper.ours, paper.paper_in_our_limit, paper.paper) == (48, 47, 47, 47)


def test_the_paper_gets_our_limit():
    paper = lead([record("kroA200", k=9, lb=1, ub=None, time_limit=1)]).paper
    assert (paper.ours, paper.paper_in_our_limit, paper.paper) == (0, 0, 1)
