import time

import psutil
import pytest

from tests.lab import PATIENCE, wait_until

LIMIT = 0.6


def wait_out_a_paused_run(lab):
    """Return the next run that has stopped, once its limit has passed."""
    (run,) = lab.wait_at_gate()
    (lab.folder / f"{run.pid}.waiting").unlink()
    wait_until(lambda: run.status() == psutil.STATUS_STOPPED)
    time.sleep(LIMIT)
    return run


@pytest.mark.parametrize("with_its_watchdog", [False, True])
def test_a_run_that_is_paused_past_its_limit_is_made_again(lab, monkeypatch, with_its_watchdog):
    if with_its_watchdog:
        monkeypatch.setenv("PAUSE_WATCHDOG", "1")
    lab.config(methodologies="gets_paused", time_limit=LIMIT)
    process = lab.start("run", "trial.yaml")
    run = wait_out_a_paused_run(lab)
    lab.open_gate()
    for each in (run, run.parent()):
        each.resume()
    messages = process.communicate(timeout=PATIENCE)[1]
    assert "it was paused for" in messages
    assert "so it is run again" in messages
    (record,) = lab.records()
    assert (process.returncode, record.result.status) == (0, "time_limit")
    assert list(lab.folder.glob("*.waiting"))  # the mark of another run
    assert lab.to_do() == []


def test_a_run_that_never_gets_its_time_is_left_to_do(lab):
    lab.config(methodologies="gets_paused", time_limit=LIMIT)
    process = lab.start("run", "trial.yaml")
    for _ in range(3):
        wait_out_a_paused_run(lab).resume()
    process.communicate(timeout=PATIENCE)
    (record,) = lab.records()
    assert (process.returncode, record.result.status) == (1, "interrupted")
    assert "paused" in record.error
    assert len(lab.to_do()) == 1
