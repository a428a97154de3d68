import pytest

from cspbench.report.compare.against_paper import compare_with_paper
from cspbench.report.compare.questions import compare_experiments
from cspbench.report.model.grid import arrange
from tests.report.samples import paper_records, record


def compare(*records):
    return compare_with_paper(arrange("trial", records))


def at_limit(result, limit):
    return record(result.instance, result.method, 1, None, k=result.k, time_limit=limit)


def test_the_papers_runs_equal_the_paper():
    summary, closed = compare(*paper_records("medium"))
    assert [row[2] for row in summary.rows] == ["2", "7", "10", "8", "11"]
    assert [row[4] for row in summary.rows] == ["6.12", "1.98", "0.31", "0.86", "0.11"]
    assert all(row[2::2] == row[3::2] for row in summary.rows)
    assert "machines and solvers differ" in summary.notes[0]
    assert closed.notes == ["None."]


def test_the_papers_count_within_each_runs_own_limit():
    grids = [
        arrange(which, [at_limit(run.result, limit) for run in paper_records(which)])
        for which, limit in (("small", 60), ("medium", 300))
    ]
    total = compare_experiments(grids)[-1]
    assert total.title.startswith("all experiments")
    assert total.rows[0][:5] == ["CSP-I", "48", "0", "22", "35"]


def test_the_paper_is_cut_to_our_limit_only_where_that_left_a_run_open():
    summary, _ = compare(record("kroA200", "CSP-I&Fh-X", 11708, 11708, k=9, time_limit=10))
    assert summary.headings[2:4] == ["Proved, ours", "Proved, paper in 1 h"]
    assert not any("in our limit" in note for note in summary.notes)
    summary, _ = compare(record("kroA200", "CSP-I&Fh-X", 1, None, k=9, time_limit=10))
    assert dict(zip(summary.headings[2:5], summary.rows[0][2:5], strict=True)) == {
        "Proved, ours": "0",
        "Proved, paper in our limit": "0",
        "Proved, paper in 1 h": "1",
    }
    assert any("in our limit" in note for note in summary.notes)


def test_both_sides_cover_the_same_instances():
    summary, _, beyond = compare(
        record("eil51", lb=164, ub=164, seconds=3),
        record("eil51", k=9, lb=None, ub=None, status="error", seconds=0.1, time_limit=15),
        record("eil51", k=11, lb=1, ub=None, status="interrupted"),
        record(lb=80),
    )
    # Ours is sqrt(4 * 16) - 1, with the error at its limit. The paper took 2 s and 1 s.
    assert summary.rows == [["CSP-I", "2", "1", "2", "0.00 (of 1)", "0.00 (of 1)", "7.00", "1.45"]]
    assert beyond.rows == [["CSP-I", "1", "0", "25.00", "60.0"]]


def test_our_limit_is_that_of_the_papers_instances():
    summary, *_ = compare(record("eil51", lb=164, ub=164, time_limit=60), record(time_limit=30))
    assert "; time limit 60 s;" in summary.notes[0]


def test_our_own_method_stands_beside_the_papers_best():
    summary, closed = compare(record("kroA200", "CSP-Priced", 13285, 13285))
    assert summary.rows == [["CSP-Priced", "1", "1", "0", "0.00", "1.35", "1.00", "3600"]]
    assert "CSP-I&Fh-X" in summary.notes[-1]
    assert closed.notes == [
        "kroA200, k = 7, open in the paper from 13108 to 13285: closed at 13285 by CSP-Priced."
    ]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"lb": 13200, "ub": 13300}, "still open, with the lower bound 13200"),
        ({"lb": 13285, "ub": 13285, "status": "error"}, "None."),
        ({"lb": 13290, "ub": 13290}, "None."),
        ({"lb": 13000, "ub": 13000}, "None."),
    ],
)
def test_only_a_sound_proof_closes_an_instance(fields, said):
    assert said in compare(record("kroA200", **fields))[1].notes[0]
