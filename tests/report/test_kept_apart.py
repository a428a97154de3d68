"""Runs that differ only in their sites or their threads."""

from dataclasses import replace

import numpy as np
import pytest

from cspbench.errors import InputError
from cspbench.report.compare.changes import compare_folders
from cspbench.report.compare.questions import compare_experiments, within
from cspbench.report.model.grid import arrange
from cspbench.report.model.rows import contradictions
from cspbench.report.model.selection import select, shortest_tour
from tests.report.samples import bundled, record, store, table_of

SITES = [
    {"required": (0,)},
    {"demands": np.full(51, 2)},
    {"visit_costs": np.full(51, 5)},
]


def plain(**fields):
    return record("eil51", lb=164, ub=164, **fields)


def general(sites, length, **fields):
    run = record("eil51", lb=length, ub=length, **fields)
    fingerprint = replace(bundled("eil51", 7), **sites).fingerprint
    return replace(run, fingerprint=fingerprint, identity=fingerprint[:16], seal=None)


@pytest.mark.parametrize("sites", SITES)
def test_sites_give_a_row_and_a_best_tour_of_their_own(sites):
    runs = [plain(), general(sites, 300, method="Compact")]
    grid = arrange("trial", runs)
    assert [(case.best_ub, bool(case.published)) for case in grid.cases] == [
        (164, True),
        (300, False),
    ]
    assert len({case.name for case in grid.cases}) == 2
    assert (contradictions(runs), within(grid)) == ([], [])
    with pytest.raises(InputError):
        compare_folders([arrange("a", [plain()])], [arrange("a", [general(sites, 300)])])


@pytest.mark.parametrize("length", [100, 300])
def test_a_general_namesake_never_meets_the_papers_figures(length):
    run = general(SITES[0], length)
    (listing,) = compare_experiments([arrange("trial", [run])])
    table = table_of(run)
    assert "not in the paper" in listing.title
    assert [group.title for group in table.methods] == ["CSP-I"]
    assert any("without its figures: eil51, k = 7" in note for note in table.notes)
    assert contradictions([run]) == []


def test_a_rows_name_chooses_one_namesake(tmp_path):
    runs = [plain(), general(SITES[0], 300)]
    name = arrange("trial", runs).cases[1].name
    grid = select(store(tmp_path, runs), instances=[name], ks=[], methods=[], seeds=[])
    assert shortest_tour(grid).result.ub == 300


def test_namesakes_whose_fingerprints_start_alike_get_different_names():
    runs = [replace(record(), fingerprint=f"abcdef0{digit}") for digit in "12"]
    assert [case.name for case in arrange("a", runs).cases] == ["town #abcdef01", "town #abcdef02"]


def test_threads_give_a_column_of_their_own():
    grid = arrange("trial", [record(), record(threads=4), record(method="Compact")])
    titles = [column.title for column in grid.columns]
    assert titles == ["CSP-I (1 thread)", "CSP-I (4 threads)", "Compact"]
    assert len(grid.standing) == 3
    assert grid.conditions.endswith("1 and 4 threads")
    assert arrange("trial", [record(threads=4)]).conditions.endswith("; 4 threads")
