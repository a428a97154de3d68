"""Records of paths, budgets and rounds, from their files to each report."""

import csv
import json
from dataclasses import replace

import pytest

from cspbench.errors import InputError
from cspbench.execution.drawing import drawing_with_homes
from cspbench.records.json_format import decode_record, encode_record
from cspbench.records.record import NO_TOUR, seal_of
from cspbench.report.compare.changes import compare_folders
from cspbench.report.model.grid import arrange
from cspbench.report.outputs import write_outputs
from cspbench.report.render.page import report_page
from tests.report.samples import record, store
from tests.village import BUDGET, PATH, ROUNDS, VILLAGE, result_of


def run(name, instance, tour):
    result = replace(result_of(instance, tour), instance=name)
    stored = replace(record(name), result=result, drawing=drawing_with_homes(instance, tour))
    return replace(stored, seal=seal_of(stored.fingerprint, result))


RECORDS = [
    run("budget", BUDGET, [0, 1, 2]),
    run("path", PATH, [0, 1, 2, 3]),
    run("roads", VILLAGE, [0, 1, 2, 3]),
    run("rounds", ROUNDS, [0, 1, 0, 2, 3]),
]


@pytest.mark.parametrize(
    "damage", [{"served_by": [4] * 9}, {"served_by": []}, {"names": ["a"]}, {"costs": [5]}]
)
def test_a_drawing_whose_parts_do_not_fit_is_refused(damage):
    fields = json.loads(encode_record(RECORDS[-1]))
    fields["drawing"] |= damage
    with pytest.raises(InputError, match="inconsistent"):
        decode_record(json.dumps(fields))


def test_the_tables_have_the_served_and_the_rounds(tmp_path):
    def columns(file, *headings):
        rows = csv.DictReader((tmp_path / file).read_text().splitlines())
        return [tuple(row[heading] for heading in headings) for row in rows]

    assert write_outputs(store(tmp_path, RECORDS)) == []
    found = columns("results.csv", "gap", "served", "served_bound", "rounds")
    assert (found[0], found[3]) == (("", "6.5", "8.0", ""), ("", "", "", "2"))
    found = columns(
        "table.csv", *(f"given {name}" for name in ("Gap", "Served", "Bound", "Rounds"))
    )
    assert (found[0], found[3]) == (("18.75", "6.5", "8", "-"), ("-", "-", "-", "2"))


def test_the_page_speaks_of_both():
    page = report_page([arrange("trial", RECORDS)])
    for words in ("serves at most 8", "Served bound", "Round 2: 1, 3, 4", "Serves 2 of 4 homes"):
        assert words in page


def test_a_tour_that_serves_less_is_not_called_longer():
    grids = ([arrange("trial", [run("budget", BUDGET, t)])] for t in ([0, 1, 2, 3], [0, 1, 2]))
    assert compare_folders(*grids)[1].rows[0][2:] == ["serves less", "7.5", "6.5"]


def test_a_case_that_is_proved_to_have_no_tour_is_not_open():
    none = record(lb=None, ub=None, status="error", statistics={NO_TOUR: True})
    assert "Open cases" not in report_page([arrange("trial", [none])])
