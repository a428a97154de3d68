import shutil
from pathlib import Path

import pandas as pd
import pytest

from cspbench.report.outputs import write_outputs

SHIPPED = Path(__file__).parent.parent / "results" / "shipped"
RUNS = {"small": 36 * 6, "medium": 12 * 6, "tree": 14 * 4 * 3, "baseline": 36, "large": 27}


@pytest.mark.parametrize("name", RUNS)
def test_the_tables_follow_from_the_records(name, tmp_path):
    shutil.copytree(SHIPPED / name / "runs", tmp_path / name / "runs")
    assert write_outputs(tmp_path / name) == []
    for file in ("results.csv", "table.csv", "table.tex", "table-standalone.tex"):
        assert (tmp_path / name / file).read_bytes() == (SHIPPED / name / file).read_bytes()
    runs = pd.read_csv(tmp_path / name / "results.csv")
    assert len(runs) == RUNS[name]
    assert set(runs["status"]) <= {"optimal", "time_limit"}
