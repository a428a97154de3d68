from dataclasses import replace
from pathlib import Path

import pytest

from cspbench.records.store import read_record
from cspbench.report.model.experiments import read_experiment
from cspbench.report.model.grid import contradictions_in
from cspbench.report.tables.layout import build_table
from tests.report.samples import cell, headed, heuristic, record, store

RUNS = Path(__file__).parents[2] / "promises" / "release-97cbfe2" / "kept" / "runs"


def early(name):
    return read_record(next(RUNS.glob(f"{name}_Eager_*.json")))


def edited(run):
    return replace(
        run, result=replace(run.result, ub=run.result.ub - 1, lb=None, status="feasible")
    )


def report(folder, *records):
    grid = read_experiment(store(folder, records))
    return build_table(grid), contradictions_in([grid])


@pytest.mark.parametrize("run", [heuristic("town", 100), early("eil51_k4")])
def test_an_edited_value_is_no_best_tour(tmp_path, run):
    table, lines = report(tmp_path / "sound", run)
    assert (cell(table, "BestUB"), lines) == ([str(run.result.ub), "ours"], [])
    assert "ours: a checked tour from these runs." in table.notes
    table, (line,) = report(tmp_path / "edited", edited(run))
    assert cell(table, "BestUB") == ["-", "-"]
    assert "error" in cell(table, run.result.method)
    assert "has a record that was changed" in line


def test_an_early_tour_of_an_instance_that_is_not_here_is_not_called_checked(tmp_path):
    table, lines = report(tmp_path, early("coast_k1"))
    assert (cell(table, "BestUB")[1], lines) == ("stored", [])
    assert not any("checked" in note for note in table.notes)


def test_the_zero_that_an_early_release_stored_is_no_bound(tmp_path):
    run = record(method="Mine", lb=0, ub=49, total=51, status="feasible", version="1.0")
    table, _ = report(tmp_path, replace(run, seal=None))
    assert list(headed(table, "Mine")) == ["Served", "Excess", "Time to best", "Time"]
