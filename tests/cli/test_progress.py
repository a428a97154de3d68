import os
import pty
import select

import pytest

from cspbench.cli.progress import longest_time
from tests.lab import wait_until


@pytest.mark.parametrize(
    ("runs", "slots", "ages", "seconds"),
    [(0, 2, [], 0), (5, 1, [], 50), (5, 2, [], 30), (2, 2, [4, 12], 6), (3, 2, [4, 1], 16)],
)
def test_the_longest_that_the_rest_can_take(runs, slots, ages, seconds):
    assert longest_time(runs, 10, slots, ages) == seconds


def test_a_terminal_shows_the_bar_and_live_bounds_and_may_be_closed(lab):
    lab.config(instances="{path: five.tsp, name: '[red]x'}", methodologies="[gated, exact]")
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    runner = lab.start("run", "trial.yaml", stderr=terminal, env=environment)
    os.close(terminal)
    shown = bytearray()

    def shows_the_bounds():
        while select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 4096))
        return b"lb 7, ub 92, gap" in shown

    wait_until(shows_the_bounds)
    assert b"0/2 runs, at most 2 h 0 min left" in shown
    assert b"[red]x k=0 gated " in shown
    os.close(screen)
    lab.open_gate()
    runner.wait(timeout=60)
    assert [row["status"] for row in lab.rows()] == ["optimal"] * 2


def test_a_log_gets_plain_lines_and_a_warning_about_too_many_jobs(lab):
    lab.config()
    warning, plan, run, summary = lab.run("--jobs", "9999").stderr.splitlines()
    assert warning.startswith("warning: --jobs 9999 exceeds")
    assert plan.startswith("trial: 0 done, 1 to do")
    assert run.startswith("[1/1] five k=0 exact: optimal, ")
    assert summary == "results/trial: 1 optimal"
