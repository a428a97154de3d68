import time

import psutil
import pytest

from tests.lab import wait_until


def pause(processes, seconds):
    for process in processes:
        process.suspend()
    time.sleep(seconds)
    for process in processes:
        process.resume()


@pytest.mark.parametrize("paused", ["the run", "every process"])
def test_a_run_that_is_paused_past_its_limit_is_made_again(lab, paused):
    lab.config(methodologies="waits_for_the_limit", time_limit=1)
    runner = psutil.Process((process := lab.start("run", "trial.yaml")).pid)
    runs = lab.wait_at_gate()
    pause(runs if paused == "the run" else [runner, *runner.children(recursive=True)], 1.6)
    messages = process.communicate(timeout=60)[1]
    assert "it was paused for" in messages
    assert "so it is run again" in messages
    (record,) = lab.records()
    assert (process.returncode, record.result.status) == (0, "time_limit")
    assert len(list(lab.folder.glob("*.waiting"))) >= 2
    assert lab.to_do() == []


def test_a_run_that_never_gets_its_time_is_left_to_do(lab):
    lab.config(methodologies="waits_for_the_limit", time_limit=0.6)
    process = lab.start("run", "trial.yaml")
    for _ in range(3):
        (run,) = lab.wait_at_gate()
        (lab.folder / f"{run.pid}.waiting").unlink()
        pause([run], 0.6)
    wait_until(lambda: process.poll() is not None)
    (record,) = lab.records()
    assert (process.returncode, record.result.status) == (1, "interrupted")
    assert "paused" in record.error
    assert len(lab.to_do()) == 1
