import contextlib
from dataclasses import replace

import psutil

from cspbench.execution.local.slot import Slot
from cspbench.execution.local.watchdog import GRACE_SECONDS
from tests.lab import alive, job_for, wait_until


def test_a_stuck_run_is_killed_with_its_children_and_keeps_its_bounds(lab):
    before, started = set(psutil.Process().children(recursive=True)), set()

    def note_processes(result):
        started.update(set(psutil.Process().children(recursive=True)) - before)

    with contextlib.closing(Slot()) as slot:
        ending = slot.run(job_for("hangs", time_limit=0.1), note_processes, lambda: False)
    result = ending.record.result
    assert (result.status, result.lb, result.ub) == ("time_limit", 7, 92)
    assert result.seconds > GRACE_SECONDS
    assert result.statistics == {"killed": True}
    assert len(started) == 3  # the server, the run and its child
    wait_until(lambda: not alive(started))


def test_the_memory_limit_ends_a_run_until_it_is_raised(lab):
    lab.config(methodologies="[greedy_for_memory, exact]", memory_limit="150MB")
    assert lab.run().exit_code == 0
    result = lab.results()["greedy_for_memory"]
    assert (result.status, result.lb, result.ub) == ("memory_limit", 7, 92)
    assert lab.results()["exact"].status == "optimal"
    assert lab.to_do() == []
    assert lab.to_do("--memory-limit", "1GB") == ["five k=0 greedy_for_memory"]


def test_a_run_at_its_memory_limit_still_writes_its_certificate(lab):
    job = replace(job_for("proves_when_out_of_memory", certify=True), memory_limit_mb=200)
    with contextlib.closing(Slot()) as slot:
        result = slot.run(job, lambda result: None, lambda: False).record.result
    assert (result.status, result.lb, result.certificate) == ("memory_limit", 7, b"the proof")


def test_a_stuck_run_is_not_waited_for_because_it_owes_a_certificate(lab):
    bounds = []
    with contextlib.closing(Slot()) as slot:
        ending = slot.run(
            job_for("ignores_signals", certify=True),
            bounds.append,
            lambda: any(result.lb for result in bounds),
        )
    result = ending.record.result
    assert (result.status, result.lb, result.certificate) == ("interrupted", 7, None)
