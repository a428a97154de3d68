import json
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest

import cspbench
from cspbench.report.outputs import write_outputs

ROOT = Path(__file__).parent.parent
SHIPPED = ROOT / "results" / "shipped"
RUNS = {
    "small": 36 * 6,
    "medium": 12 * 6,
    "tree": 14 * 4 * 3,
    "baseline": 36,
    "large": 27,
    "uniform": 500,
}


@pytest.mark.parametrize("name", RUNS)
def test_the_tables_follow_from_the_records(name, tmp_path):
    shutil.copytree(SHIPPED / name / "runs", tmp_path / name / "runs")
    assert write_outputs(tmp_path / name) == []
    for file in ("results.csv", "table.csv", "table.tex", "table-standalone.tex"):
        assert (tmp_path / name / file).read_bytes() == (SHIPPED / name / file).read_bytes()
    runs = pd.read_csv(tmp_path / name / "results.csv")
    assert len(runs) == RUNS[name]
    assert set(runs["status"]) <= {"optimal", "time_limit"}


def test_an_installed_copy_knows_the_shipped_bounds():
    script = runpy.run_path(str(ROOT / "scripts" / "best_known.py"))
    assert script["best_known"]() == script["BEST_KNOWN"].read_text(encoding="utf-8")


def test_records_without_their_certificates_are_resumed_and_reported(lab):
    without = shutil.ignore_patterns("*.cert")
    shutil.copytree(SHIPPED / "large", "results/large", ignore=without)
    one_case = ["run", "large", "--time-limit", "300", "--instance", "u574", "--k", "11"]
    assert "1 done, 0 to do" in lab.call(*one_case, "--dry-run").stderr
    assert "0 done, 1 to do" in lab.call(*one_case, "--dry-run", "--certify").stderr
    for command in ("table", "report"):
        outcome = lab.call(command, "results")
        assert (outcome.exit_code, "warning" in outcome.stderr) == (0, False)


@pytest.fixture
def remake(tmp_path):
    """Prove again a shipped record whose optimum is 9674, with any of its fields changed."""
    (path,) = SHIPPED.glob("small/runs/kroA100_k7_CSP-Priced_*.json")
    script = runpy.run_path(str(ROOT / "scripts" / "remake_certificate.py"))

    def call(time_limit=None, **changes):
        record = tmp_path / path.name
        record.write_text(json.dumps({**json.loads(path.read_text()), **changes}))
        return script["remake"](record, tmp_path / "new.cert", time_limit)

    return call


def test_a_certificate_is_made_again_up_to_the_records_bound(remake, tmp_path):
    def proved():
        return cspbench.verify(cspbench.load("kroA100", k=7), tmp_path / "new.cert").lb

    assert remake().endswith("bounds of 9674 and 9674 hold")
    assert proved() == 9674
    assert remake(status="time_limit", lb=100).endswith("bounds of 100 and 9674 hold")
    assert 100 <= proved() < 9674


def test_a_record_that_is_not_borne_out_fails(remake):
    with pytest.raises(cspbench.CheckError, match="9674 needs more time"):
        remake(time_limit=1e-9)
    with pytest.raises(cspbench.CheckError, match="has length 9674, not 9675"):
        remake(lb=9675, ub=9675)
    instance = cspbench.load("kroA100", k=7)
    length = int(sum(instance.costs[v - 1, v] for v in range(100)))
    with pytest.raises(cspbench.CheckError, match="against the record's"):
        remake(lb=length, ub=length, tour=instance.labels)
