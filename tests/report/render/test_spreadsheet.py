import csv
import io
import json

import pytest

from cspbench.report.model.grid import arrange
from cspbench.report.render.spreadsheet import results_csv, tables_csv
from tests.report.samples import heuristic, record, table_of

PROMISED = (
    "instance,n,k,method,solver,seed,status,lb,ub,best_ub,gap,gap_ub,seconds,time_limit,nodes,"
    "root_lb,root_lp,threads,peak_memory_mb,in_table,fingerprint,identity,error,served,"
    "served_bound,rounds,excess,seconds_to_best,primal_integral,parameters,method_version,family,"
    "late_ub"
)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_results_have_a_row_for_each_run_unrounded():
    records = [
        record(lb=97, ub=120, nodes=3, seconds=60.123456),
        record(lb=None, ub=None, status="error", error="it\nbroke", time_limit=5),
        record(method="Compact"),
    ]
    text = results_csv(arrange("trial", records))
    failed, stopped, _ = rows(text)
    assert text.splitlines()[0] == PROMISED
    assert [stopped[key] for key in ("lb", "ub", "best_ub", "nodes")] == ["97", "120", "100", "3"]
    assert (float(stopped["gap"]), float(stopped["gap_ub"])) == (300 / 97, 3)
    assert (stopped["seconds"], stopped["in_table"]) == ("60.123456", "True")
    assert (failed["lb"], failed["in_table"], failed["error"]) == ("", "False", r"it\nbroke")


def test_results_say_how_good_and_how_soon():
    values = {"size": 10, "rule": "a;=b"}
    run = heuristic("town", 125, parameters=values, history=[(1.5, None, 125)], time_limit=10)
    _, row = rows(results_csv(arrange("trial", [record(), run])))
    figures = [float(row[key]) for key in ("excess", "seconds_to_best", "primal_integral")]
    assert figures == pytest.approx([25, 1.5, 1.5 + 8.5 * 0.2])
    assert (row["lb"], row["gap"], json.loads(row["parameters"])) == ("", "", values)


def test_an_interval_is_not_called_a_deviation():
    runs = [record(f"u-{ub}", lb=ub, ub=ub, family="u") for ub in (4, 6)]
    row, _ = rows(tables_csv([table_of(*runs)]))
    assert (row["UB"], row["UB CI"], "UB SD" in row) == ("5.000", "12.706", False)


def test_several_tables_share_one_header():
    seeds = table_of(record(), record(seed=1, seconds=3), label="one")
    broken = table_of(record(method="Compact", lb=90, status="interrupted"), label="two")
    first, _, second, average = rows(tables_csv([seeds, broken]))
    assert (first["CSP-I Time"], first["CSP-I Time SD"]) == ("2.00", "1.41")
    assert (first["Experiment"], first["Compact LB"]) == ("one", "")
    assert second["Conditions"] == "time limit 60 s; solver SCIP"
    assert second["Notes"].startswith("Compact: a run was interrupted")
    assert (average["Instance"], average["Experiment"]) == ("Avg", "two")


@pytest.mark.parametrize("name", ["=1+1", "+1+1", "-1+1", "@SUM(1+1)", " =1+1", "\t=1+1", "a;=1+1"])
@pytest.mark.parametrize("delimiter", ",;")
def test_no_name_becomes_a_formula(name, delimiter):
    run = record(name, name, solver=name, status="interrupted", error=name)
    text = results_csv(arrange(name, [run])) + tables_csv([table_of(run, label=name)])
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    named = [cell for cell in cells if "1+1" in cell]
    assert named
    assert not [cell for cell in named if cell.lstrip()[0] in "=+-@"]
