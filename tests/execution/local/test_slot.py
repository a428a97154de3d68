import contextlib
import getpass
import platform
import re
import threading
import tomllib
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import cspbench
from cspbench.execution.local.slot import Slot
from cspbench.execution.local.watchdog import GRACE_SECONDS
from cspbench.execution.provenance import anonymous, provenance
from cspbench.execution.recording import make_record
from cspbench.experiment.job import Job, MethodChoice
from cspbench.methods.run import Settings
from tests.lab import alive, wait_until


def job_for(method, **settings):
    return Job(
        experiment="trial",
        instance=cspbench.load("five.tsp", k=0),
        method=MethodChoice(name=method),
        parameters={},
        settings=Settings(solver="faults", **settings),
    )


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


def test_a_stored_message_names_no_host_user_or_folder():
    message = f"{getpass.getuser()} at {platform.node()} lacks '/home/A B/g.lic' or 1/2"
    assert anonymous(message) == "<user> at <host> lacks 'g.lic' or 1/2"


def test_a_stuck_run_is_killed_with_its_children_and_keeps_its_bounds(lab):
    before, started = set(psutil.Process().children(recursive=True)), set()

    def note_processes(result):
        started.update(set(psutil.Process().children(recursive=True)) - before)

    with contextlib.closing(Slot()) as slot:
        ending = slot.run(job_for("hangs", time_limit=0.1), note_processes, lambda: False)
    result = ending.record.result
    assert (result.status, result.lb, result.ub) == ("time_limit", 7, 92)
    assert GRACE_SECONDS < result.seconds < 60
    assert len(started) == 3  # the server, the run and its child
    wait_until(lambda: not alive(started), seconds=10)


def test_the_memory_limit_ends_a_run_until_it_is_raised(lab):
    lab.config(methodologies="[greedy_for_memory, exact]", memory_limit="150MB")
    assert lab.run().exit_code == 0
    result = lab.results()["greedy_for_memory"]
    assert (result.status, result.lb, result.ub) == ("memory_limit", 7, 92)
    assert lab.results()["exact"].status == "optimal"
    assert lab.to_do() == []
    assert lab.to_do("--memory-limit", "1GB") == ["five k=0 greedy_for_memory"]


def test_a_killed_server_costs_one_run(lab):
    def kill_server():
        runs.extend(lab.wait_at_gate())
        runs[0].parent().kill()

    runs, killer = [], threading.Thread(target=kill_server)
    killer.start()
    lab.config(methodologies="[gated, exact]")
    assert lab.run().exit_code == 1
    killer.join()
    results = lab.results()
    assert (results["gated"].status, results["gated"].lb) == ("error", 7)
    assert results["exact"].status == "optimal"
    wait_until(lambda: not alive(runs), seconds=10)


@pytest.mark.parametrize(("tour", "ub"), [([1, 2, 3, 4, 5], 80), ([1, 2, 3], 40), ([1, 9], 0)])
def test_the_runner_checks_a_tour_again_before_it_is_stored(lab, tour, ub):
    job = job_for("exact")
    claim = replace(job.empty_result("optimal"), tour=tour, lb=ub, ub=ub)
    record = make_record(job, claim, provenance("1.0", None), None)
    assert (record.result.status, record.result.lb, record.result.tour) == ("error", None, None)
    assert record.error


def test_the_documented_plugin_gets_a_column(lab):
    page = (Path(__file__).parents[3] / "docs" / "own-methods.md").read_text()
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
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
