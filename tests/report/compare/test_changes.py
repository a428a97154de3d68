import pytest

from cspbench.errors import InputError
from cspbench.report.compare.changes import compare_folders
from cspbench.report.model.grid import arrange
from tests.report.samples import record, series


def compare(before, after):
    return compare_folders(
        [arrange("old", [record(**before)])], [arrange("new", [record(**after)])]
    )


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        ({}, {"seconds": 3}, ["slower", "1.00 s", "3.00 s"]),
        ({}, {"lb": 90}, ["no longer proved", "100", "90"]),
        ({}, {"status": "error"}, ["ends in an error", "100", "error"]),
        ({"lb": 90}, {"lb": 80}, ["weaker lower bound", "90", "80"]),
        ({"lb": 90}, {"lb": 90, "ub": 110}, ["longer tour", "100", "110"]),
    ],
)
def test_a_loss_is_listed_and_the_reverse_is_a_gain(before, after, change):
    assert compare(before, after)[1].rows == [["town, k = 7", "CSP-I", *change]]
    assert compare(after, before)[1].title.endswith("second: 0. Faster or better: 1.")


@pytest.mark.parametrize(("before", "after"), [(0.1, 0.5), (40, 49)])
def test_noise_is_not_a_change(before, after):
    assert compare({"seconds": before}, {"seconds": after})[1].rows == []


def test_other_conditions_are_said():
    summary, *_ = compare({}, {"solver": "gurobi", "time_limit": 5, "parameters": {"ci": True}})
    assert summary.rows[0][0] == "CSP-I (other parameters)"
    assert "limits differ" in summary.notes[0]
    assert "Gurobi" in summary.notes[2]


def test_the_second_folder_meets_the_first():
    before, after = arrange("old", series("a", 8)), arrange("new", series("a", 2, threads=2))
    summary, _, answers, _ = compare_folders([before], [after])
    assert summary.rows[0][0] == "a (other threads)"
    assert answers.rows[0][:3] == ["a (second)", "a (first)", "A is faster [1]"]


def test_instances_are_matched_by_content():
    assert compare({}, {"instance": "renamed", "content": "town"})[0].rows[0][1] == "1"
    with pytest.raises(InputError, match="no method on the same instance"):
        compare({}, {"content": "edited"})


def test_experiments_are_paired_by_label():
    small, quick = arrange("small", [record()]), arrange("quick", [record(seconds=9)])
    _, changes, *_, alone = compare_folders([small], [quick, arrange("small", [record()])])
    assert changes.rows == []
    assert alone.notes == ["quick, in the second folder"]
