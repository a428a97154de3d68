"""The runner as a real process, which gets signals and meets a failing disk."""

import os
import resource
import signal

import psutil
import pytest

from tests.lab import PATIENCE, alive, assert_refused, wait_until


def start_and_reach_gate(lab):
    """Return a runner that has finished two runs and is in two more, and all its processes."""
    lab.config(methodologies="[exact, gated, everything]", seeds="[0, 1]")
    runner = lab.start("run", "trial.yaml", "--jobs", "2")
    lab.wait_at_gate(2)
    wait_until(lambda: len(lab.records()) == 2)
    return runner, psutil.Process(runner.pid).children(recursive=True)


@pytest.mark.parametrize("how", ["Ctrl-C", "SIGTERM", "SIGTERM to every process"])
def test_an_interruption_keeps_all_and_leaves_no_process(lab, how):
    runner, processes = start_and_reach_gate(lab)
    if how == "Ctrl-C":
        os.killpg(runner.pid, signal.SIGINT)
    else:
        for process in [runner, *(processes if "every" in how else [])]:
            process.terminate()
    _, messages = runner.communicate(timeout=PATIENCE)
    assert runner.returncode == 130
    assert not alive(processes)
    assert "2 optimal, 2 interrupted, 2 not run" in messages
    assert "Traceback" not in messages
    bounds = {(row["method"], row["status"], row["lb"], row["ub"]) for row in lab.rows()}
    assert bounds == {("exact", "optimal", "80", "80"), ("gated", "interrupted", "7", "92")}
    assert len(lab.to_do()) == 4


def test_after_kill_9_the_runs_end_and_the_next_run_resumes(lab):
    runner, processes = start_and_reach_gate(lab)
    runner.kill()
    wait_until(lambda: not alive(processes))
    lab.open_gate()
    outcome = lab.run("--jobs", "2")
    assert "2 done, 4 to do" in outcome.stderr
    assert (outcome.exit_code, len(lab.rows())) == (0, 6)


def test_two_runners_on_one_folder_corrupt_nothing(lab):
    lab.config(methodologies="[gated, exact]", seeds="[0]", k="[0, 1]")
    runners = [lab.start("run", "trial.yaml"), lab.start("run", "trial.yaml", "-k", "0", "-k", "2")]
    lab.wait_at_gate(2)
    lab.open_gate()
    for runner in runners:
        assert "warning" not in runner.communicate(timeout=PATIENCE)[1]
        assert runner.returncode == 0
    assert [row["status"] for row in lab.rows()] == ["optimal"] * 6
    assert len(list((lab.experiment / "runs").iterdir())) == 6


def test_a_full_disk_is_one_line_and_harms_no_record(lab):
    def limit_files():  # A write then stops half-way, as on a full disk.
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    lab.config()
    lab.run()
    before = {path: path.read_bytes() for path in lab.experiment.glob("runs/*")}
    quiet = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    runner = lab.start("run", "trial.yaml", "--force", preexec_fn=limit_files, env=quiet)
    *_, bounds, error = runner.communicate(timeout=PATIENCE)[1].splitlines()
    assert runner.returncode == 1
    assert "lb 80, ub 80" in bounds
    assert error.startswith("error: results/trial/runs/five_k0_exact")
    assert {path: path.read_bytes() for path in lab.experiment.glob("runs/*")} == before


def test_a_folder_that_cannot_be_made_is_found_before_any_run(lab):
    lab.config()
    assert_refused(lab.run("--out", "five.tsp"), "five.tsp")
    outcome = lab.run("--out", "five.tsp/below")
    assert outcome.exit_code == 2
    error = "error: five.tsp/below/trial/config.yaml: Not a directory"
    assert outcome.stderr.splitlines()[1:] == [error]
