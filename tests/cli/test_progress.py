import pytest

from cspbench.cli.progress import longest_time
from tests.lab import PATIENCE


@pytest.mark.parametrize(
    ("runs", "slots", "ages", "seconds"),
    [(0, 2, [], 0), (5, 1, [], 50), (5, 2, [], 30), (2, 2, [4, 12], 6), (3, 2, [4, 1], 16)],
)
def test_the_longest_that_the_rest_can_take(runs, slots, ages, seconds):
    assert longest_time(runs, 10, slots, ages) == seconds


def test_a_terminal_shows_the_bar_and_live_bounds_and_may_be_closed(lab):
    lab.config(instances="{path: five.tsp, name: '[red]x'}", methodologies="[gated, exact]")
    runner, screen = lab.start_on_terminal("run", "trial.yaml")
    for text in ("lb 7, ub 92, gap", "0/2 runs, at most 2 h 0 min left", "[red]x k=0 gated "):
        screen.wait_for(text)
    screen.close()
    lab.open_gate()
    runner.wait(timeout=PATIENCE)
    assert [row["status"] for row in lab.rows()] == ["optimal"] * 2


def test_a_log_gets_plain_lines_and_a_warning_about_too_many_jobs(lab):
    lab.config()
    warning, plan, run, summary = lab.run("--jobs", "9999").stderr.splitlines()
    assert warning.startswith("warning: --jobs 9999 exceeds")
    assert plan.startswith("trial: 0 done, 1 to do")
    assert run.startswith("[1/1] five k=0 exact: optimal, ")
    assert summary == "results/trial: 1 optimal"
