import pytest

from cspbench.errors import InputError
from cspbench.report.compare.questions import compare_experiments, compare_named, within
from cspbench.report.model.grid import arrange
from tests.report.samples import record, series


def grid(*methods, label="trial", **fields):
    return arrange(label, [run for method in methods for run in series(method, 2, **fields)])


def pairs(listing):
    return [tuple(row[:2]) for row in listing.rows]


def test_each_pair_meets_once_with_the_later_as_a():
    assert pairs(within(grid("CSP-I&Fh", "CSP-I", "CSP-I&Fvp"))[0]) == [
        ("CSP-I&Fvp", "CSP-I"),
        ("CSP-I&Fh", "CSP-I"),
        ("CSP-I&Fh", "CSP-I&Fvp"),
    ]
    assert within(grid("CSP-I")) == []


def test_of_many_methods_each_meets_the_first():
    answers = within(grid(*"abcdefghijk"))[0]
    assert pairs(answers) == [(method, "a") for method in "bcdefghijk"]
    assert "--method" in answers.notes[-1]


def test_methods_of_different_experiments_meet_too():
    listings = compare_experiments([grid("a", "b", label="one"), grid("c", label="two")])
    across = next(part for part in listings if part.title.startswith("across"))
    assert pairs(across) == [("c", "a"), ("c", "b")]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["i", "MINE"], [("CSP-I", "mine")]),
        (["mine", "csp-i"], [("mine", "CSP-I")]),
        (["mine"], [("mine", "CSP-I"), ("mine", "other")]),
    ],
)
def test_named_methods_are_found_in_any_experiment(names, expected):
    grids = [grid("CSP-I", "other"), grid("mine")]
    assert pairs(compare_named(grids, [], names)[0]) == expected


def test_a_title_names_one_column_of_a_method():
    grids = [grid("a"), grid("a", threads=4)]
    answers = compare_named(grids, [], ["a (4 threads)", "a (1 thread)"])[0]
    assert pairs(answers) == [("a (4 threads)", "a (1 thread)")]


def test_with_two_folders_a_is_from_the_first():
    answers = compare_named([grid("a", "b")], [grid("a", "b")], ["b", "a"])[0]
    assert pairs(answers) == [("b (first)", "a (second)")]


@pytest.mark.parametrize(
    ("names", "cause"),
    [(["mien", "far"], "did you mean 'mine'"), (["mine", "far"], "no case in common")],
)
def test_names_that_cannot_meet(names, cause):
    with pytest.raises(InputError, match=cause):
        compare_named([grid("mine"), arrange("far", [record(method="far")])], [], names)
