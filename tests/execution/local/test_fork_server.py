import contextlib
from dataclasses import replace

from cspbench.execution.local.slot import Slot
from cspbench.methods.run import Settings
from tests.faulty_methods import warmed_up_for_a_day
from tests.lab import POINTS, alive, job_for, wait_until


def test_a_killed_server_costs_one_run(lab):
    def kill_server(result):
        if result.lb and not runs:
            runs.extend(lab.wait_at_gate())
            runs[0].parent().kill()

    runs = []
    with contextlib.closing(Slot()) as slot:
        lost = slot.run(job_for("gated"), kill_server, lambda: False).record
        after = slot.run(job_for("exact"), lambda result: None, lambda: False).record
    assert (lost.result.status, lost.result.lb) == ("error", 7)
    assert "fork server was ended by signal 9" in lost.error
    assert after.result.status == "optimal"
    wait_until(lambda: not alive(runs))


def test_a_worker_with_another_gurobi_env_than_the_runners_makes_no_run(lab):
    job = replace(job_for("exact"), settings=Settings(solver="gurobi"), solver_parameters="")
    (lab.folder / "gurobi.env").write_text("Cuts 0\n")
    with contextlib.closing(Slot()) as slot:
        record = slot.run(job, lambda result: None, lambda: False).record
    assert record.result.status == "error"
    assert "gurobi.env sets Cuts=0 here, and nothing in the runner" in record.error


def test_every_job_is_warmed_up_for_its_own_size_off_the_clock(lab):
    lab.alter_methods(warmed_up_for_a_day)
    lab.instance("six", [*POINTS, (5, 5)])
    lab.config(instances="[five.tsp, six.tsp]", methodologies="everything", time_limit="1h")
    assert lab.run().exit_code == 0
    assert (lab.folder / "warmed").read_text().split() == ["5", "6"]
    assert [row["status"] for row in lab.rows()] == ["feasible", "feasible"]
