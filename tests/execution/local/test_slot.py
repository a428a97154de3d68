import re
import tomllib
from pathlib import Path

import cspbench


def test_each_fault_is_one_error_row_and_the_other_runs_go_on(lab):
    faults = {
        "raises": "FileNotFoundError",
        "segfaults": "signal 11",
        "exits": "exited with code 0",
        "bad_tour": "uncovered vertices",
        "bad_bound": "above a checked tour",
        "bad_statistics": "cannot be stored as JSON",
    }
    lab.config(methodologies=", ".join([*faults, "exact"]))
    outcome = lab.run()
    assert (outcome.exit_code, outcome.stdout) == (1, "")
    assert "noise" not in outcome.stderr
    statuses = {row["method"]: row["status"] for row in lab.rows()}
    assert statuses == {**dict.fromkeys(faults, "error"), "exact": "optimal"}
    for method, cause in faults.items():
        log = re.search(f"failed: five k=0 {method}: .*{cause}.*; see (.*)", outcome.stderr)[1]
        assert cause in Path(log).read_text()
    assert "in segfaults" in next(lab.experiment.glob("runs/*segfaults*.log")).read_text()
    results = lab.results()
    assert (results["segfaults"].lb, results["segfaults"].ub) == (7, 92)
    assert results["bad_bound"].lb is results["bad_tour"].ub is None
    assert len(lab.to_do()) == len(faults)
    for path in lab.experiment.glob("runs/*.json"):
        private = [str(Path.home()), str(lab.folder), "no such folder"]
        assert not any(text in path.read_text() for text in private)


def test_each_run_has_its_own_process_and_its_provenance(lab):
    lab.config(seeds="[0, 1]")
    lab.run()
    first, second = lab.records()
    assert first.result.statistics["pid"] != second.result.statistics["pid"]
    assert (first.result.statistics["counts"], first.result.statistics["ratio"]) == ([0, 1], None)
    assert (second.result.seed, second.result.history[-1][1:]) == (1, (80, 80))
    origin = first.provenance
    assert (origin.cspbench_version, origin.solver_version) == (cspbench.__version__, "1.0")
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", origin.date)
    assert origin.cpu
    assert 5 < origin.peak_memory_mb < 200


def test_the_documented_plugin_gets_a_column(lab):
    page = (Path(__file__).parents[3] / "docs" / "method-reference.md").read_text()
    blocks = dict(
        reversed(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    )  # the first of each kind
    (lab.folder / "site" / "greedy.py").write_text(blocks["python"])
    lab.install(
        "greedy", tomllib.loads(blocks["toml"])["project"]["entry-points"]["cspbench.methods"]
    )
    assert lab.call("run", "quick", "--method", "greedy").exit_code == 0
    row = lab.rows(lab.folder / "results" / "quick")[0]
    assert (row["instance"], row["method"], row["status"]) == ("eil51", "Greedy", "feasible")
    assert row["lb"] == ""
    assert int(row["ub"]) >= 164
    assert "Greedy" in lab.call("table", "results").stdout
