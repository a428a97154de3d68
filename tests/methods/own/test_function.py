import pytest

from cspbench.execution.local import slot
from tests.lab import assert_refused

SCRIPT = """
from pathlib import Path

import cspbench
from orders import ORDERS

Path("imported").touch()


def solve(instance, context):
    print("with", context.parameters)
    return cspbench.Outcome(tour=ORDERS[context.parameters["kicks"]])


solve.general = True
"""
GRID = "[{name: ILS, function: 'ils.py:solve', with: {kicks: [1, 5], rate: 0.5, tag: '7'}}]"


def test_a_function_gets_its_values_and_is_imported_by_its_runs_alone(lab):
    lab.write("ils.py", SCRIPT)
    lab.write("orders.py", "ORDERS = {1: [0, 1, 2, 3, 4], 5: [0, 2, 1, 3, 4]}")
    lab.config(methodologies=GRID, depot=1)
    assert len(lab.to_do()) == 2
    assert not (lab.folder / "imported").exists()
    assert lab.run().exit_code == 0
    assert {(r.result.method, r.result.ub, r.result.lb) for r in lab.records()} == {
        ("ILS kicks=1", 92, None),
        ("ILS kicks=5", 80, None),
    }
    log = next(lab.experiment.glob("runs/*kicks-5*.log")).read_text()
    assert log == "with {'kicks': 5, 'rate': 0.5, 'tag': '7'}\n"
    assert lab.to_do() == []
    lab.write("orders.py", "ORDERS = {}")
    assert len(lab.to_do()) == 2


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ("import absent_package", "No module named 'absent_package'"),
        ("raise SystemExit(2)", "SystemExit: 2"),
        ("import time; time.sleep(3600)", "still being imported"),
        ("", "must return a cspbench.Outcome, not list"),
    ],
)
def test_a_faulty_module_costs_only_its_own_runs(lab, monkeypatch, start, cause):
    limit = 0.1 if "sleep" in start else 600
    monkeypatch.setattr(slot, "SECONDS_TO_LOAD", limit)
    lab.write("ils.py", f"{start}\ndef solve(instance, context):\n    return [0, 1, 2, 3, 4]\n")
    lab.config(methodologies="[{name: ILS, function: 'ils.py:solve'}]", time_limit=limit)
    assert lab.run().exit_code == 1
    (record,) = lab.records()
    assert cause in record.error


def test_so_does_a_module_of_cuts_that_hangs(lab, monkeypatch):
    monkeypatch.setattr(slot, "SECONDS_TO_LOAD", 0.02)
    lab.write("cuts.py", "import time\ntime.sleep(3600)\ndef separate(instance, x, y): pass\n")
    method = "{name: Cuts, root: exact, nodes: exact, cuts: 'cuts.py:separate'}"
    lab.config(methodologies=f"[{method}]", time_limit=0.1)
    assert lab.run().exit_code == 1
    assert "still being imported" in lab.records()[0].error


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        ("ils.py", "write a file and a function"),
        ("absent.py:solve", "no file 'absent.py'"),
        ("ils.py:slove", "unknown function 'slove'; did you mean 'solve'?"),
        ("broken.py:solve", "broken.py, line 2: "),
    ],
)
def test_a_wrong_function_is_refused_before_any_run(lab, function, cause):
    lab.write("ils.py", SCRIPT)
    lab.write("broken.py", "\ndef solve(:\n")
    lab.config(methodologies=f"[{{name: ILS, function: '{function}'}}]")
    assert_refused(lab.run(), "trial.yaml, line 3", cause)
